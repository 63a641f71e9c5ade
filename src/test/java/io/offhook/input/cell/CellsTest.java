package io.offhook.input.cell;

import static io.offhook.testing.Texts.damaged;
import static io.offhook.testing.Texts.loaded;
import static io.offhook.testing.Texts.oneOf;
import static io.offhook.testing.Texts.someOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.text.Delimited;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cells that are found in place are those that the libraries find. */
class CellsTest {
    private static final int ROUNDS = 8000;
    private static final String LETTERS = "a~7~0288~a longer run of text~ ~ ~é~\u00A0~=~,~;~\t~|";

    private final RowText text = new RowText();

    @ParameterizedTest
    @ValueSource(chars = {',', ';', '\t', '|', ' ', ':'})
    void shouldSplitRowsAsFastCsvDoes(char delimiter) {
        Random random = new Random(delimiter);
        Cells cells = new DelimitedCells(text, new Layout(Format.MAPPED, delimiter, false, "", "any"), false);
        int[] read = {1, 3, 4};
        IntStream.of(read).forEach(position -> cells.column("" + position));
        int inPlace = 0;
        for (int round = 0; round < ROUNDS; round++) {
            String row = Stream.generate(() -> cell(random))
                    .limit(1 + random.nextInt(6))
                    .collect(joining(String.valueOf(delimiter)));
            row = (random.nextInt(5) == 0 ? damaged(row, "\"~\r~\0~=\"", random) : row) + oneOf("~\r", random);
            List<String> expected = Delimited.splitLeniently(row, delimiter);

            assertThat(find(cells, row)).isEqualTo(text.chunkEnd() - 1);

            assertThat(cells.problem() != null).as(row).isEqualTo(expected.isEmpty());
            for (int position : read) {
                long cell = cells.column("" + position)[0];
                assertThat(cell == Cells.MISSING ? null : text.text(cell))
                        .as(row)
                        .isEqualTo(
                                position > expected.size()
                                        ? null
                                        : expected.get(position - 1).strip());
            }
            inPlace += !expected.isEmpty() && Span.from(cells.column("1")[0]) < text.chunkEnd() ? 1 : 0;
        }
        assertThat(inPlace).isBetween(ROUNDS / 10, ROUNDS * 9 / 10);
    }

    private int find(Cells cells, String record) {
        loaded(text, record + "\n");
        cells.startBlock();
        return cells.find(0, 0);
    }

    private static String cell(Random random) {
        return switch (random.nextInt(8)) {
            case 0, 1 -> '"' + someOf(LETTERS, 3, random) + '"';
            case 2 -> '"' + someOf("\"\"~a~ ", 4, random) + '"';
            default -> someOf(LETTERS, 2, random);
        };
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void shouldFindMembersAsJacksonDoes(boolean nested) {
        Random random = new Random(1);
        Cells cells = new JsonCells(text, nested);
        List<String> columns = List.of("id", "ab", "features", "alongernamethanmost");
        columns.forEach(cells::column);
        Map<String, String> spellings =
                Map.of("id", "id", "ab", "ab", "features", "features", columns.get(3), columns.get(3));
        int inPlace = 0;
        for (int round = 0; round < ROUNDS; round++) {
            String sound = object(random, 0);
            String line = random.nextInt(4) == 0 ? damaged(sound, "~\"~,~}~]~\\~0~e~ ~\1~:~-", random) : sound;
            byte[] bytes = (line + "\n").getBytes(UTF_8);
            List<String> expected = outcome(() -> {
                Map<String, String> members =
                        nested ? Flattener.cells(line) : OwnMembers.read(bytes, 0, bytes.length, spellings);
                return columns.stream()
                        .map(column -> members.getOrDefault(column, ""))
                        .toList();
            });

            assertThat(find(cells, line)).isEqualTo(bytes.length - 1);

            List<String> found = new ArrayList<>();
            columns.forEach(column -> found.add(text.text(cells.column(column)[0])));
            assertThat(cells.problem() == null ? found : List.of(cells.problem()))
                    .as(line)
                    .isEqualTo(expected);
            inPlace += cells.areReady() ? 1 : 0;
        }
        assertThat(inPlace).isBetween(ROUNDS / 10, ROUNDS * 9 / 10);
    }

    @Test
    void shouldJoinTheMembersOfALongListInRoomThatGrowsOnlyWithTheList() {
        Cells cells = new JsonCells(text, true);
        long[] callers = cells.column("legs.from");
        long[] called = cells.column("legs.to");
        String record = "{\"legs\":[" + "{\"from\":\"6025550101\",\"to\":911},".repeat(2000) + "{}]}";

        find(cells, record);

        assertThat(text.text(callers[0]) + "\n").isEqualTo("6025550101\n".repeat(2000));
        assertThat(text.text(called[0]) + "\n").isEqualTo("911\n".repeat(2000));
        assertThat(text.bytes().length).isLessThan(3 * record.length());
    }

    private static List<String> outcome(Supplier<List<String>> library) {
        try {
            return library.get();
        } catch (IllegalArgumentException refused) {
            return List.of(refused.getMessage());
        }
    }

    private static String object(Random random, int depth) {
        return Stream.generate(() -> '"'
                        + oneOf("id~ID~a~b~a.b~features~x~~A_longer_name_than_most~é", random)
                        + oneOf("\":~\":~\" : ", random)
                        + value(random, depth))
                .limit(random.nextInt(4))
                .collect(joining(oneOf(",~, ", random), "{", "}"));
    }

    private static String value(Random random, int depth) {
        return switch (random.nextInt(depth > 2 ? 6 : 8)) {
            case 0, 1, 2, 3 -> '"' + someOf("a~a~7~7~ ~some more text~é~\\n~\\\"~\\u0041", 3, random) + '"';
            case 4, 5 -> oneOf("null~true~false~0~-0~17~-3~1.50~0.0~1e3~6025550101", random);
            case 6 -> object(random, depth + 1);
            default ->
                Stream.generate(() -> value(random, depth + 1))
                        .limit(random.nextInt(4))
                        .collect(joining(",", "[", "]"));
        };
    }

    @Test
    void shouldCountFixedColumnsInCharacters() {
        FixedCells cells = new FixedCells(text);
        for (String line : List.of("ab 12 x\n", "éb 12 x\r\n", "ab\t12 x\n")) {
            cells.find(loaded(text, line).chunkStart());

            assertThat(Stream.of(cells.cell(3, 6), cells.cell(7, 9), cells.cell(20, 30))
                            .map(text::text))
                    .containsExactly("12", "x", "");
        }
    }

    @Test
    void shouldRememberOnlyWhatItWasTold() {
        Random random = new Random(1);
        Memo memo = new Memo(300);
        int hits = 0;
        for (int round = 0; round < ROUNDS; round++) {
            String key = someOf("a~b~\0~eight by", 5, random);
            int context = random.nextInt(2);
            long span = loaded(text, oneOf("~x", random)).add(key);
            long answer = memo.get(context, text.bytes(), span);
            if (answer == Memo.UNKNOWN) {
                memo.put(context, text.bytes(), span, (context + key).hashCode());
            } else {
                assertThat(answer).isEqualTo((context + key).hashCode());
                hits++;
            }
        }
        assertThat(hits).isGreaterThan(ROUNDS / 4);
    }
}
