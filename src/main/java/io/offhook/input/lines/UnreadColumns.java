package io.offhook.input.lines;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.row.Column;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Names the columns that are passed over, and refuses one that is plainly a missing column under another name. */
public final class UnreadColumns {
    private static final String TIME = "(time|at|date|datetime|timestamp|stamp|ts|utc|timeutc)";
    private static final String NUMBER = "(number|num|no|nbr|party|partynumber|id|tn)";
    private static final Map<Column, Pattern> OTHER_NAMES = new EnumMap<>(Map.of(
            Column.ANSWERED,
                    Pattern.compile("answer|(answer|answered|ans|connect|connected)" + TIME + "|time(of)?answer(ed)?"),
            Column.ACKNOWLEDGED, Pattern.compile("(ack|acknowledge|acknowledged|acknowledgement|wink)" + TIME),
            Column.CALLING, Pattern.compile("ani|caller|(calling|caller|from|originating)" + NUMBER),
            Column.CALLED, Pattern.compile("callee|(called|callee|to|terminating|destination)" + NUMBER),
            Column.DIALED, Pattern.compile("diall?ed(digits|" + NUMBER + ")"),
            Column.CARRIER, Pattern.compile("carrier(code|id|identificationcode)")));

    private static final JsonFactory JSON = new JsonFactory();

    private UnreadColumns() {}

    public static Optional<String> misnamed(List<String> names) {
        Set<Column> present =
                names.stream().map(Column::named).filter(Objects::nonNull).collect(Collectors.toSet());
        return OTHER_NAMES.entrySet().stream()
                .filter(other -> !present.contains(other.getKey())
                        && !(present.contains(Column.EVENT) && Column.CALL_TIMES.contains(other.getKey())))
                .flatMap(other -> names.stream()
                        .filter(name ->
                                other.getValue().matcher(Labels.fold(name)).matches())
                        .map(name ->
                                "column " + Labels.quote(name) + " would not be read, and the bill needs it: rename it "
                                        + other.getKey() + ", or describe the file with a mapping"))
                .findFirst();
    }

    public static void check(String source, long line, List<String> names, ChunkSink output) {
        misnamed(names).ifPresent(problem -> {
            throw new Mistake(source, line, problem);
        });
        List<String> unread = names.stream()
                .filter(name -> !name.isEmpty() && Column.named(name) == null)
                .toList();
        if (!unread.isEmpty()) {
            output.remark(
                    source,
                    "these columns are not read: "
                            + unread.stream().limit(30).map(Labels::quote).collect(joining(", ")));
        }
    }

    /** For JSON Lines, by the first record. */
    public static void checkJson(String source, long line, String text, ChunkSink output) {
        List<String> names = List.copyOf(members(text).keySet());
        if (names.stream().anyMatch(name -> Column.named(name) != null)) {
            check(source, line, names, output);
        }
    }

    /** A JSON record's names and values; none if it is not valid. */
    static Map<String, String> members(String text) {
        Map<String, String> members = new LinkedHashMap<>();
        try (JsonParser json = JSON.createParser(text)) {
            for (json.nextToken(); json.nextToken() == JsonToken.FIELD_NAME; json.skipChildren()) {
                String name = json.currentName();
                json.nextToken();
                members.put(name, json.getValueAsString(""));
            }
        } catch (IOException invalid) {
            return Map.of();
        }
        return members;
    }
}
