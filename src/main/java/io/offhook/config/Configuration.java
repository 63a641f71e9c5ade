package io.offhook.config;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNull;

import io.offhook.input.Decoders;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.mapped.Mappings;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.network.Factors;
import io.offhook.model.network.Network;
import io.offhook.model.network.NetworkReader;
import io.offhook.model.network.Numbering;
import io.offhook.model.tariff.TariffKind;
import io.offhook.model.tariff.Tariffs;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.Table;
import io.offhook.text.YamlMap;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A configuration directory, read and checked. It never changes; a reload makes another. */
public record Configuration(
        ConfigurationFiles files,
        String fingerprint,
        Settings settings,
        Tariffs tariffs,
        Network network,
        Factors factors,
        AreaCodes areaCodes,
        Mappings mappings,
        Accounts accounts,
        Carriers carriers,
        Numbering numbering,
        Adjustments adjustments) {
    private static final int MOST_CACHED = 16;
    private static final Map<String, Configuration> CACHE = new ConcurrentHashMap<>();

    /** Throws a {@link Mistake} that names the file, the line and the remedy. */
    public static Configuration read(Path directory) {
        return read(directory, warning -> {});
    }

    /** Also passes on word of what is not read, and of what is legal but implausible. */
    public static Configuration read(Path directory, Consumer<String> onWarning) {
        ConfigurationFiles files = ConfigurationFiles.read(directory);
        Configuration configuration = of(files);
        Oversights.check(directory, files).forEach(onWarning);
        Implausibilities.find(configuration, LocalDate.now(ZoneOffset.UTC)).forEach(onWarning);

        return configuration;
    }

    /** The names in a table's header, as the user has them in order, folded. */
    public List<String> headerOf(String stem) {
        Table.Columns columns = requireNonNull(Oversights.TABLES.get(stem));
        return files.find(stem).stream()
                .flatMap(name -> Table.read(name, files.content(name), columns).stream())
                .<List<String>>map(row -> List.copyOf(row.cells().keySet()))
                .max(comparingInt(List::size))
                .orElseGet(() -> columns.required().stream().map(Labels::fold).toList());
    }

    public static Configuration of(ConfigurationFiles files) {
        return cached(files.fingerprint(), () -> files);
    }

    /** Every shard asks for the same one, so it is read once. */
    public static Configuration cached(String fingerprint, Supplier<ConfigurationFiles> files) {
        if (CACHE.size() > MOST_CACHED) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(fingerprint, key -> parse(files.get(), key));
    }

    public BillingScope scope() {
        return new BillingScope(network, areaCodes, !accounts.isEmpty());
    }

    public Decoders newDecoders() {
        return new Decoders(scope(), mappings);
    }

    private static Configuration parse(ConfigurationFiles files, String fingerprint) {
        Collection<YamlMap> tariffFiles = tariffFiles(files);
        Tariffs tariffs = Tariffs.read(tariffFiles);
        List<TollTariff> toll = tariffFiles.stream()
                .filter(file -> TariffKind.of(file) == TariffKind.TOLL)
                .map(TollTariff::read)
                .toList();
        String offices = required(files, "end-offices");
        String groups = required(files, "trunk-groups");
        Network network =
                new NetworkReader(tariffs).read(offices, files.content(offices), groups, files.content(groups));
        return new Configuration(
                files,
                fingerprint,
                Settings.read(files.find("offhook")
                        .map(name -> YamlMap.read(name, files.content(name)))
                        .orElseGet(() -> YamlMap.read("offhook.yaml", new byte[0]))),
                tariffs,
                network,
                files.find("factors")
                        .map(name -> Factors.read(name, files.content(name), network))
                        .orElse(new Factors(List.of())),
                files.find("npa-report")
                        .map(name -> AreaCodes.nanpaReport(name, files.content(name)))
                        .orElseGet(
                                () -> AreaCodes.builtIn(files.content(ConfigurationFiles.BUILT_IN + "area-codes.txt"))),
                new Mappings(files.folder(ConfigurationFiles.BUILT_IN + "mappings"), files.folder("mappings")),
                files.find("accounts")
                        .map(name -> Accounts.read(name, files.content(name), toll))
                        .orElse(Accounts.NONE),
                files.find("carriers")
                        .map(name -> Carriers.read(name, files.content(name)))
                        .orElse(Carriers.NONE),
                files.find("numbering")
                        .map(name -> Numbering.read(name, files.content(name)))
                        .orElse(Numbering.NONE),
                Adjustments.in(files));
    }

    /** A user's tariff replaces the built-in one with its id. */
    private static Collection<YamlMap> tariffFiles(ConfigurationFiles files) {
        Map<String, YamlMap> byId = new TreeMap<>();
        for (YamlMap file : files.folder("tariffs").values()) {
            if (byId.put(Labels.fold(file.required("id")), file) != null) {
                throw file.mistake("id", "another file under tariffs/ has this id: change one");
            }
        }
        files.folder(ConfigurationFiles.BUILT_IN + "tariffs")
                .values()
                .forEach(file -> byId.putIfAbsent(Labels.fold(file.required("id")), file));
        return byId.values();
    }

    private static String required(ConfigurationFiles files, String stem) {
        return files.find(stem)
                .orElseThrow(() -> new Mistake(stem
                        + ".csv is missing from the configuration directory: add it, or start from 'offhook init'"));
    }

    /** Two that were read from the same files are equal. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Configuration that && fingerprint.equals(that.fingerprint);
    }

    @Override
    public int hashCode() {
        return fingerprint.hashCode();
    }
}
