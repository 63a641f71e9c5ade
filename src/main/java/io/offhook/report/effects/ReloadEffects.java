package io.offhook.report.effects;

import static java.util.stream.Collectors.joining;

import io.offhook.config.Configuration;
import io.offhook.core.ledger.DailyTally;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Load;
import io.offhook.input.record.Outcome;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Rules;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a new configuration changes, and whether it would have read the stored calls differently. */
public final class ReloadEffects {
    private static final int MOST_NAMED = 5;

    /** The trunk groups on which an end office had calls on one day, whether access or not. */
    private record OfficeDay(String endOffice, int day, List<String> trunkGroups) {}

    private final Books books;
    private final Configuration old;
    private final Configuration next;
    private @Nullable List<String> others;

    public ReloadEffects(Books books, Configuration next) {
        this.books = books;
        this.old = books.configuration();
        this.next = next;
    }

    /** Each file that differs, with the number of its lines that came and went. */
    public String changes() {
        return changedFiles().stream().map(this::describe).collect(joining("; "));
    }

    private List<String> changedFiles() {
        return Stream.concat(old.files().files().keySet().stream(), next.files().files().keySet().stream())
                .distinct()
                .sorted()
                .filter(name -> !Arrays.equals(
                        old.files().files().get(name), next.files().files().get(name)))
                .toList();
    }

    private String describe(String name) {
        byte[] before = old.files().files().get(name);
        byte[] after = next.files().files().get(name);
        if (before == null || after == null) {
            return name + (before == null ? " added" : " removed");
        }
        if (name.toLowerCase(Locale.ROOT).endsWith(".xlsx") || name.startsWith("built-in/")) {
            return name + " changed";
        }
        return name + ":" + difference(before, after, " -") + difference(after, before, " +");
    }

    private static String difference(byte[] one, byte[] other, String sign) {
        Set<String> others = SavedText.decode(other).lines().collect(Collectors.toSet());
        List<String> own = SavedText.decode(one)
                .lines()
                .filter(line -> !others.contains(line))
                .toList();
        return own.stream()
                        .limit(MOST_NAMED)
                        .map(line -> sign + Labels.quote(line))
                        .collect(joining())
                + (own.size() > MOST_NAMED ? sign + (own.size() - MOST_NAMED) + " more lines" : "");
    }

    public List<String> warnings() {
        SortedMap<String, YearMonth> causes = new TreeMap<>();
        for (YearMonth period : mayDiffer() ? UsageIndex.periods(books.store()) : List.<YearMonth>of()) {
            if (!books.periods().isExpired(books.periods().firstDay(period))) {
                taken(period)
                        .forEach(day -> differences(day)
                                .forEach(cause -> causes.merge(
                                        cause,
                                        books.periods().cycle().periodOf(day.day()),
                                        BinaryOperator.minBy(Comparator.naturalOrder()))));
            }
        }
        List<String> warnings = new ArrayList<>(newlyBilledSwitches());
        if (!causes.isEmpty()) {
            warnings.add("calls already taken would now be read differently ("
                    + causes.keySet().stream().limit(MOST_NAMED).collect(joining("; "))
                    + (causes.size() > MOST_NAMED ? "; and more" : "")
                    + "). They keep their old reading until you run 'offhook reprocess --from "
                    + Collections.min(causes.values()) + "'. Do not send them again");
        }
        return warnings;
    }

    /** The calls of an office that only resells have left no trace in the books, so nothing says from when they would count. */
    private List<String> newlyBilledSwitches() {
        boolean anyIgnored = Balance.total(books.store()).count(Outcome.IGNORED) > 0;
        return old.network().offices().stream()
                .filter(before -> anyIgnored && before.tariff() == null)
                .filter(before -> {
                    EndOffice after = next.network().office(before.name());
                    return after != null
                            && (after.tariff() != null
                                    || !hostedBeside(before, old).equals(hostedBeside(after, next)));
                })
                .map(
                        office -> "calls of end office " + Labels.quote(office.name())
                                + " that were ignored may now be access. They stay ignored until you run 'offhook reprocess --from' their first period")
                .toList();
    }

    private Stream<OfficeDay> taken(YearMonth period) {
        return Stream.concat(
                books.offices(period, Filter.ALL).stream()
                        .flatMap(office -> DailyUsage.read(books.store(), period, office).stream())
                        .map(daily -> new OfficeDay(
                                daily.endOffice(),
                                daily.day(),
                                daily.cells().stream()
                                        .map(cell -> cell.line().trunkGroup())
                                        .distinct()
                                        .toList())),
                DailyTally.read(books.store(), period).stream()
                        .map(daily -> new OfficeDay(
                                daily.endOffice(),
                                daily.day(),
                                daily.nonAccess().keySet().stream()
                                        .map(DailyTally.Line::trunkGroup)
                                        .distinct()
                                        .toList())));
    }

    private boolean mayDiffer() {
        return changedFiles().stream()
                .anyMatch(name -> !Labels.fold(name).matches("(factors|offhook|carriers|adjustments).*"));
    }

    private Stream<String> differences(OfficeDay daily) {
        EndOffice before = old.network().office(daily.endOffice());
        EndOffice after = next.network().office(daily.endOffice());
        Stream<String> groups = daily.trunkGroups().stream()
                .filter(name -> !measuredBy(old, daily, name).equals(measuredBy(next, daily, name)))
                .map(name -> "trunk group " + Labels.quote(name) + " of " + Labels.quote(daily.endOffice()));
        boolean moved = before != null
                && after != null
                && !(measuredBy(before, daily.day()).equals(measuredBy(after, daily.day()))
                        && hostedBeside(before, old).equals(hostedBeside(after, next)));
        return Stream.of(
                        groups,
                        moved ? Stream.of("end office " + Labels.quote(daily.endOffice())) : Stream.<String>empty(),
                        others().stream())
                .flatMap(each -> each);
    }

    /** The files that bear on any call, and the mappings that a load was read by. */
    private List<String> others() {
        if (others == null) {
            Set<String> formats = Load.all(books.store()).stream()
                    .filter(load -> load.balance.count(Outcome.MEDIATED) > 0)
                    .map(load -> Labels.fold(load.format()))
                    .collect(Collectors.toSet());
            others = changedFiles().stream()
                    .filter(name -> {
                        String stem = Labels.fold(name.replaceFirst("\\.\\w+$", ""));
                        return stem.equals("npareport")
                                || stem.equals("accounts")
                                || stem.equals("numbering")
                                || (stem.startsWith("mappings")
                                        && (formats.contains("")
                                                || formats.contains(stem.substring("mappings".length()))));
                    })
                    .toList();
        }
        return others;
    }

    /** Which exchanges go to which of the end offices that share an office's switch. */
    private static Set<List<?>> hostedBeside(EndOffice office, Configuration configuration) {
        Network network = configuration.network();
        List<EndOffice> hosted = network.hosted(network.switchOf(office));
        // A block of the host's own comes before a hosted office's whole exchange.
        return Stream.concat(hosted.stream(), hosted.stream().limit(1).map(network::switchOf))
                .map(each -> List.of(Network.canonical(each.name()), Set.copyOf(each.exchanges())))
                .collect(Collectors.toSet());
    }

    private static List<?> measuredBy(EndOffice office, int day) {
        Rules rules =
                office.tariff() == null ? Rules.WHERE_SILENT : office.tariff().rulesOn(day);
        return List.of(
                office.zone(),
                office.state(),
                office.tariff() == null,
                rules.timing().ss7Start(),
                rules.places().origin(),
                rules.places().destination());
    }

    private static List<?> measuredBy(Configuration configuration, OfficeDay daily, String name) {
        TrunkGroup any = configuration.network().trunkGroup(daily.endOffice(), name);
        TrunkGroup row = any == null ? null : any.on(daily.day());
        return row == null || !row.days().has(daily.day())
                ? List.of()
                : List.of(
                        row.carrier(),
                        row.access(),
                        row.mixed(),
                        row.routing(),
                        row.signaling(),
                        row.farPointCode(),
                        row.firstCircuit(),
                        row.lastCircuit());
    }
}
