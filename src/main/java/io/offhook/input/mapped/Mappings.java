package io.offhook.input.mapped;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.YamlMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The mappings of a configuration: those shipped, and the user's own, which may extend or replace them. */
public final class Mappings {
    private final Map<String, Mapping> byName = new TreeMap<>();

    /** Takes each kind of file by its mapping's name. */
    public Mappings(Map<String, YamlMap> shipped, Map<String, YamlMap> own) {
        shipped.forEach((name, file) -> byName.put(name, MappingReader.read(name, file, null, true)));
        Map<String, Mapping> bases = Map.copyOf(byName);
        own.forEach((name, file) -> {
            if (Format.NAMES.contains(name)) {
                throw file.mistake("fields", "a mapping cannot be called " + name + ": rename the file");
            }
            Mapping base = file.choice(
                            "extends", bases.keySet().stream().sorted().toArray(String[]::new))
                    .map(bases::get)
                    .orElse(null);
            byName.put(name, MappingReader.read(name, file, base, false));
        });
    }

    public Mapping named(String name) {
        return find(name)
                .orElseThrow(() -> new Mistake("unknown format " + Labels.quote(name) + ": use one of "
                        + String.join(", ", Format.NAMES) + ", " + String.join(", ", byName.keySet())));
    }

    /** The user's own first. */
    public List<Mapping> ofKind(Mapping.Kind kind) {
        return byName.values().stream()
                .filter(mapping -> mapping.kind() == kind)
                .sorted(comparing(Mapping::shipped))
                .toList();
    }

    public Optional<Mapping> find(String name) {
        return Optional.ofNullable(byName.get(name.toLowerCase(Locale.ROOT)));
    }

    /** The one mapping that fits a line. Two of the user's own that fit are a doubt, which is not guessed at. */
    public Optional<Layout> recognise(String source, String line, boolean multiLine) {
        for (boolean shipped : new boolean[] {false, true}) {
            List<Layout> fitting = byName.values().stream()
                    .filter(mapping -> mapping.shipped() == shipped)
                    .flatMap(mapping -> mapping.layoutFor(line, multiLine, false).stream())
                    .toList();
            if (fitting.size() > 1) {
                throw new Mistake(source + ": it fits the mappings "
                        + fitting.stream().map(Layout::mapping).collect(joining(" and ")) + "; name the format");
            }
            if (fitting.size() == 1) {
                return Optional.of(fitting.get(0));
            }
        }
        return Optional.empty();
    }
}
