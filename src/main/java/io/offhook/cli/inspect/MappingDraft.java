package io.offhook.cli.inspect;

import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.joining;

import io.offhook.input.row.SwitchTimes;
import io.offhook.text.Delimited;
import io.offhook.text.Labels;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Drafts a mapping for a delimited file from its headers and values. Every guess is marked, for the user to confirm. */
public final class MappingDraft {
    private static final Pattern TIME =
            Pattern.compile(".*\\d[-/.]\\d.*\\d:\\d\\d.*|1\\d{9}(\\.\\d+|\\d{3}|\\d{6})?|20\\d{12}(\\.\\d+)?");
    private static final Pattern NUMBER = Pattern.compile(".*(?<!\\d)1?[2-9]\\d\\d\\W{0,2}\\d{3}\\W?\\d{4}(?!\\d).*");
    private static final Pattern ANYTHING = Pattern.compile(".*");
    private static final Pattern DURATION = Pattern.compile("\\d{1,6}(\\.\\d+)?|\\d+:\\d\\d(:\\d\\d)?");

    private final char delimiter;
    private final boolean headed;
    private final List<String> names;
    private final List<List<String>> rows;
    private final BitSet taken = new BitSet();
    private final List<String> lines = new ArrayList<>();

    private MappingDraft(char delimiter, List<List<String>> all) {
        this.delimiter = delimiter;
        this.headed = all.get(0).stream()
                .noneMatch(cell ->
                        TIME.matcher(cell).matches() || NUMBER.matcher(cell).matches());
        this.names = headed
                ? all.get(0)
                : IntStream.rangeClosed(1, all.get(0).size())
                        .mapToObj(Integer::toString)
                        .toList();
        this.rows = all.subList(headed ? 1 : 0, all.size());
    }

    /** Empty if the text does not look like a delimited file. */
    public static List<String> of(String head) {
        List<String> lines =
                head.lines().filter(line -> !line.isBlank()).limit(200).toList();
        char delimiter = Delimited.DELIMITERS.stream()
                .max(comparingInt(each -> width(lines, each)))
                .orElseThrow();
        int width = width(lines, delimiter);
        List<List<String>> rows = lines.stream()
                .map(line -> Delimited.splitLeniently(line, delimiter))
                .filter(cells -> cells.size() == width)
                .toList();
        return width < 3 ? List.of() : new MappingDraft(delimiter, rows).draft();
    }

    private static int width(List<String> lines, char delimiter) {
        return lines.stream()
                .mapToInt(line -> Delimited.splitLeniently(line, delimiter).size())
                .sorted()
                .skip(lines.size() / 2)
                .findFirst()
                .orElse(0);
    }

    private List<String> draft() {
        lines.addAll(List.of(
                "# A draft. Confirm each GUESS, fill each TODO, and save it as mappings/NAME.yaml in the configuration.",
                "delimiter: " + (delimiter == '\t' ? "tab" : "'" + delimiter + "'"),
                "header: " + (headed ? "yes" : "no") + "  # GUESS",
                "fields:"));
        fieldOr(
                "end_office",
                find("endoffice|office|switch.*|clli|node|gateway", ANYTHING, false),
                "",
                "the end office's name");
        fieldOr(
                "trunk_group",
                find(".*trunk.*|tg.*|route.*", ANYTHING, false),
                "",
                "the trunk group's name, or a column that gives it");
        int direction = find(".*direction.*|dir|calltype", ANYTHING, false);
        fieldOr(
                "direction",
                direction,
                direction < 0
                        ? ""
                        : ", map: {"
                                + values(direction)
                                        .distinct()
                                        .limit(6)
                                        .map(value -> quote(value) + ": "
                                                + (value.matches("(?i)(o|e).*|.*out.*")
                                                        ? "originating"
                                                        : "terminating"))
                                        .collect(joining(", "))
                                + "}",
                "originating or terminating, or a column with a map");
        field("id", find("id|.*callid|uuid|uniqueid|.*sessionid|recordid", ANYTHING, false), "");
        field("carrier", find("carrier.*|ixc", Pattern.compile("\\d{1,4}"), false), "");
        draftTimes();
        int called = find(".*called.*|callee.*|dst|dest.*|to.*|dnis|bnum.*|diall?ed.*", NUMBER, false);
        field("calling", find(".*calling.*|caller.*|src|source.*|from.*|ani|anum.*", NUMBER, true), "");
        field("called", called < 0 ? find("", NUMBER, true) : called, "");
        List<String> left = IntStream.range(0, names.size())
                .filter(column -> !taken.get(column))
                .mapToObj(names::get)
                .toList();
        if (!left.isEmpty()) {
            lines.add("# Not used: " + String.join(", ", left));
        }
        return lines;
    }

    /** Times with no telling name are taken in their order. */
    private void draftTimes() {
        int answered = find(".*answer.*|connect.*", TIME, false);
        int released = find(".*(end|stop|release|disconnect|hangup).*", TIME, false);
        fieldOr(
                "seized",
                find(".*(start|setup|seiz|begin|calldate).*", TIME, true),
                "",
                "a column with the time of the seizure");
        int next = answered < 0 || released < 0 ? find("", TIME, true) : -1;
        int last = answered < 0 && released < 0 ? find("", TIME, true) : -1;
        answered = answered < 0 && (released >= 0 || last >= 0) ? next : answered;
        released = released >= 0 ? released : last >= 0 ? last : next;
        int talk =
                answered < 0 || released < 0 ? find(".*(billsec|talk|conversation|duration).*", DURATION, false) : -1;
        String unit = talk >= 0 && values(talk).anyMatch(value -> value.contains(":")) ? "'h:mm:ss'" : "s";
        if (answered < 0 && released >= 0 && talk >= 0) {
            field("answered", talk, ", before: released, unit: " + unit);
        } else if (answered >= 0) {
            field("answered", answered, "");
        } else {
            lines.add("  # TODO answered: without it no terminating call has any time");
        }
        fieldOr(
                "released",
                released < 0 ? talk : released,
                released < 0 ? ", after: " + (answered < 0 ? "seized" : "answered") + ", unit: " + unit : "",
                "a column with the time of the release");
    }

    /** The first free column with such a name and such values; failing that, if allowed, with such values alone. */
    private int find(String name, Pattern value, boolean orByValue) {
        IntPredicate fits = column -> !taken.get(column)
                && 2
                                * values(column)
                                        .filter(cell -> value.matcher(cell).matches())
                                        .count()
                        > values(column).count();
        int found = IntStream.concat(
                        IntStream.range(0, names.size())
                                .filter(column -> Labels.fold(names.get(column)).matches(name)),
                        IntStream.range(0, orByValue ? names.size() : 0))
                .filter(fits)
                .findFirst()
                .orElse(-1);
        if (found >= 0) {
            taken.set(found);
        }
        return found;
    }

    private Stream<String> values(int column) {
        return rows.stream().map(row -> row.get(column)).filter(cell -> !cell.isEmpty() && !SwitchTimes.isNever(cell));
    }

    private void field(String field, int column, String more) {
        if (column >= 0) {
            lines.add("  %s: {column: %s%s}  # GUESS, as in %s"
                    .formatted(
                            field,
                            quote(names.get(column)),
                            more,
                            Labels.quote(values(column).findFirst().orElse(""))));
        }
    }

    private void fieldOr(String field, int column, String more, String wanted) {
        if (column < 0) {
            lines.add("  " + field + ": {value: TODO}  # TODO: " + wanted);
        }
        field(field, column, more);
    }

    private static String quote(String text) {
        return "'" + text.replace("'", "''") + "'";
    }
}
