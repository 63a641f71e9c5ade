package io.offhook.cli.inspect;

import static java.util.stream.Collectors.joining;

import io.offhook.input.mapped.Mapping;
import io.offhook.input.time.TimeForms;
import io.offhook.model.call.Times;
import io.offhook.text.Labels;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Drafts a mapping for a file from its names and values. Every guess is marked, for the user to confirm. */
public final class MappingDraft {
    /** A time of this century, in a form that is read as it is or that a {@code format} could describe. */
    static final Predicate<String> TIME = matching(
                    ".*\\d[-/.]\\d.*\\d:\\d\\d.*|1\\d{9}(\\.\\d+|\\d{3}|\\d{6})?|20\\d{12}(\\.\\d+)?")
            .or(value -> value.contains(":") && TimeForms.readAsUtc(value) != Times.NONE);

    static final Predicate<String> NUMBER = matching(".*(?<!\\d)1?[2-9]\\d\\d\\W{0,2}\\d{3}\\W?\\d{4}(?!\\d).*");
    private static final Predicate<String> ANYTHING = matching("(?s).*");
    private static final Predicate<String> DURATION = matching("\\d{1,6}(\\.\\d+)?|\\d+:\\d\\d(:\\d\\d)?");
    private static final int MOST_NAMES_LISTED = 60;

    private final List<String> names;
    private final List<List<String>> rows;
    private final BitSet taken = new BitSet();
    private final List<String> lines = new ArrayList<>();

    private MappingDraft(Sample sample) {
        this.names = sample.names();
        this.rows = sample.rows();
        lines.add(
                "# A draft. Confirm each GUESS, fill each TODO, and save it as mappings/NAME.yaml in the configuration.");
        lines.addAll(sample.shape());
    }

    /** Empty if the file holds nothing like records. */
    public static List<String> of(Mapping.Kind kind, String start) {
        return Sample.of(kind, start)
                .map(sample -> new MappingDraft(sample).draft())
                .orElse(List.of());
    }

    private static Predicate<String> matching(String pattern) {
        return Pattern.compile(pattern).asMatchPredicate();
    }

    private List<String> draft() {
        int status = find("acctstatustype", ANYTHING, false);
        if (status >= 0) {
            lines.add("ignore: [{column: " + quote(names.get(status)) + ", is_not: Stop}]  # GUESS");
        }
        lines.add("fields:");
        fieldOr(
                "end_office",
                find("endoffice|office|switch.*|clli|node|gateway|nas(identifier|ipaddress)", ANYTHING, false),
                "",
                "the end office's name");
        fieldOr(
                "trunk_group",
                find(".*trunk.*|tg.*|route.*", ANYTHING, false),
                "",
                "the trunk group's name, or a column that gives it");
        int direction = find(".*direction.*|dir|way|.*callorigin|calltype", ANYTHING, false);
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
        field("carrier", find("carrier.*|ixc", matching("\\d{1,4}"), false), "");
        draftTimes();
        int called = find(".*called.*|callee.*|dst|dest.*|to.*|dnis|bnum.*|diall?ed.*", NUMBER, false);
        field("calling", find(".*calling.*|caller.*|src|source.*|from.*|ani|anum.*", NUMBER, true), "");
        field("called", called < 0 ? find("", NUMBER, true) : called, "");
        List<String> left = IntStream.range(0, names.size())
                .filter(column -> !taken.get(column))
                .mapToObj(names::get)
                .toList();
        if (!left.isEmpty()) {
            lines.add("# Not used: "
                    + Labels.printable(left.stream().limit(MOST_NAMES_LISTED).collect(joining(", ")))
                    + (left.size() > MOST_NAMES_LISTED ? " and more" : ""));
        }
        return lines;
    }

    /** Times with no telling name are taken in their order. */
    private void draftTimes() {
        int answered = find(".*answer.*|connect.*|.*(?<!dis)connecttime", TIME, false);
        int released = find(".*(end|stop|release|disconnect|hangup).*", TIME, false);
        int seized = find(".*(start|setup|seiz|begin|calldate).*", TIME, false);
        int session = seized < 0 && answered < 0 ? find("acctsessiontime", DURATION, false) : -1;
        if (session >= 0) {
            // A plain RADIUS Stop has only its own time and the call's length.
            field("seized", session, ", before: released, unit: s");
            field("answered", session, ", before: released, unit: s");
            timeOr(
                    "released",
                    released < 0 ? find("eventtimestamp", TIME, true) : released,
                    "a column with the time of the release");
            return;
        }
        timeOr("seized", seized < 0 ? find("", TIME, true) : seized, "a column with the time of the seizure");
        int next = answered < 0 || released < 0 ? find("", TIME, true) : -1;
        int last = answered < 0 && released < 0 ? find("", TIME, true) : -1;
        answered = answered < 0 && (released >= 0 || last >= 0) ? next : answered;
        released = released >= 0 ? released : last >= 0 ? last : next;
        int talk = answered < 0 || released < 0 ? talkTime() : -1;
        String unit = talk >= 0 && values(talk).anyMatch(value -> value.contains(":")) ? "'h:mm:ss'" : "s";
        if (answered < 0 && released >= 0 && talk >= 0) {
            field("answered", talk, ", before: released, unit: " + unit);
        } else if (answered >= 0) {
            field("answered", answered, format(answered));
        } else {
            lines.add("  # TODO answered: without it no terminating call has any time");
        }
        fieldOr(
                "released",
                released < 0 ? talk : released,
                released < 0
                        ? ", after: " + (answered < 0 ? "seized" : "answered") + ", unit: " + unit
                        : format(released),
                "a column with the time of the release");
    }

    /** A column called duration often takes in the ringing, so it is the last choice. */
    private int talkTime() {
        int talk = find(".*(billsec|billable|talk|conversation|sessiontime).*", DURATION, false);
        return talk >= 0 ? talk : find(".*duration.*", DURATION, false);
    }

    private void timeOr(String field, int column, String wanted) {
        fieldOr(field, column, column < 0 ? "" : format(column), wanted);
    }

    private String format(int column) {
        return values(column).limit(1).anyMatch(value -> TimeForms.readAsUtc(value) == Times.NONE)
                ? ", format: TODO"
                : "";
    }

    /** The first free column with such a name and such values; failing that, if allowed, with such values alone. */
    private int find(String name, Predicate<String> value, boolean orByValue) {
        IntPredicate fits = column -> !taken.get(column)
                && 2 * values(column).filter(value).count() > values(column).count();
        int found = IntStream.concat(
                        IntStream.range(0, names.size()).filter(column -> isNamed(column, name)),
                        IntStream.range(0, orByValue ? names.size() : 0))
                .filter(fits)
                .findFirst()
                .orElse(-1);
        if (found >= 0) {
            taken.set(found);
        }
        return found;
    }

    /** In a document, the last step of a path may be all that tells. */
    private boolean isNamed(int column, String pattern) {
        String name = names.get(column);
        return Labels.fold(name).matches(pattern)
                || Labels.fold(name.substring(name.lastIndexOf('.') + 1)).matches(pattern);
    }

    private Stream<String> values(int column) {
        return rows.stream().map(row -> row.get(column)).filter(cell -> !cell.isEmpty() && !TimeForms.isNever(cell));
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

    static String quote(String text) {
        return "'" + text.replace("'", "''") + "'";
    }
}
