package io.offhook.config;

import static java.util.Objects.requireNonNull;

import io.offhook.model.call.Hashing;
import io.offhook.store.Gzip;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import io.offhook.text.YamlMap;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The bytes of a configuration directory, with the built-in files it relies on. The journal keeps these, so a replay
 * sees what the first run saw, even after an upgrade.
 */
public record ConfigurationFiles(SortedMap<String, byte[]> files) {
    static final String BUILT_IN = "built-in/";

    /** Ends the stored name of a file that is stored compressed. No file that is read has such a name. */
    private static final String COMPRESSED = ".gz";

    private static final long LARGEST_FILE = 64 << 20;
    private static final Pattern WANTED = Pattern.compile(
            "(end-offices|trunk-groups|factors|carriers|accounts|adjustments|numbering|npa-report)\\.(csv|xlsx)|(offhook|(tariffs|mappings)/[^.~][^/]*)\\.ya?ml");
    private static final List<String> SHIPPED = List.of(
            "area-codes.txt",
            "tariffs/zayo-az.yaml",
            "tariffs/zayo-co.yaml",
            "tariffs/zayo-id.yaml",
            "tariffs/zayo-id-2013.yaml",
            "tariffs/zayo-id-toll.yaml",
            "tariffs/zayo-ok-toll.yaml",
            "mappings/asterisk.yaml",
            "mappings/cisco.yaml",
            "mappings/freeswitch.yaml",
            "mappings/kamailio.yaml",
            "mappings/ribbon.yaml");

    public static ConfigurationFiles read(Path directory) {
        if (!Files.isDirectory(directory)) {
            throw new Mistake(directory
                    + " is not a directory: name the one that holds end-offices.csv, or make one with 'offhook init'");
        }
        Map<String, byte[]> own = new HashMap<>();
        try (Stream<Path> paths = Files.walk(directory, 2, FileVisitOption.FOLLOW_LINKS)) {
            for (Path path : paths.toList()) {
                String name = directory.relativize(path).toString().replace(File.separatorChar, '/');
                if (WANTED.matcher(plain(name)).matches()) {
                    if (Files.size(path) > LARGEST_FILE) {
                        throw new Mistake(
                                name + " is larger than " + LARGEST_FILE + " bytes: check that it is the right file");
                    }
                    own.put(name, Files.readAllBytes(path));
                }
            }
        } catch (IOException | UncheckedIOException unreadable) {
            throw new Mistake("cannot read the configuration: " + unreadable);
        }
        return of(own);
    }

    /** A user's files by their paths in the directory. */
    public static ConfigurationFiles of(Map<String, byte[]> own) {
        SortedMap<String, byte[]> files = new TreeMap<>(own);
        files.keySet().removeIf(name -> !WANTED.matcher(plain(name)).matches());
        SHIPPED.forEach(name -> files.put(BUILT_IN + name, Resources.read(BUILT_IN + name)));
        return new ConfigurationFiles(files);
    }

    /** The user's files alone. */
    public Map<String, byte[]> own() {
        Map<String, byte[]> own = new TreeMap<>(files);
        own.keySet().removeIf(name -> name.startsWith(BUILT_IN));
        return own;
    }

    /** File names match whatever their case, and with spaces or underscores for hyphens. */
    static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replace('_', '-').replace(' ', '-');
    }

    /** The one file with a name, whatever its ending. */
    public Optional<String> find(String stem) {
        List<String> found = files.keySet().stream()
                .filter(name -> plain(name).startsWith(stem + "."))
                .toList();
        if (found.size() > 1) {
            throw new Mistake("both " + String.join(" and ", found) + " are present: remove one");
        }
        return found.stream().findFirst();
    }

    byte[] content(String name) {
        return requireNonNull(files.get(name));
    }

    /** The YAML files of a folder, by their names without the ending. */
    Map<String, YamlMap> folder(String folder) {
        Map<String, YamlMap> found = new TreeMap<>();
        files.forEach((name, content) -> {
            if (plain(name).startsWith(folder + "/")) {
                String stem = name.substring(folder.length() + 1, name.lastIndexOf('.'))
                        .toLowerCase(Locale.ROOT);
                if (found.put(stem, YamlMap.read(name, content)) != null) {
                    throw new Mistake(name + " has the same name as another file in its folder: remove one");
                }
            }
        });
        return found;
    }

    public String fingerprint() {
        byte[] packed = pack(name -> false);
        return Store.step(Hashing.high(packed, 0, packed.length));
    }

    /** A table of the whole country's exchanges would not fit in a journal entry as it is. */
    public byte[] toBytes() {
        return pack(name -> plain(name).startsWith("numbering."));
    }

    private byte[] pack(Predicate<String> compresses) {
        return new Packer()
                .list(files.entrySet(), (file, out) -> {
                    if (compresses.test(file.getKey())) {
                        out.text(file.getKey() + COMPRESSED).bytes(Gzip.compressed(file.getValue()));
                    } else {
                        out.text(file.getKey()).bytes(file.getValue());
                    }
                })
                .toBytes();
    }

    public static ConfigurationFiles fromBytes(byte[] packed) {
        SortedMap<String, byte[]> files = new TreeMap<>();
        new Unpacker(packed).list(in -> Map.entry(in.text(), in.bytes())).forEach(file -> {
            String name = file.getKey();
            if (name.endsWith(COMPRESSED)) {
                files.put(name.substring(0, name.length() - COMPRESSED.length()), Gzip.expanded(file.getValue()));
            } else {
                files.put(name, file.getValue());
            }
        });
        return new ConfigurationFiles(files);
    }
}
