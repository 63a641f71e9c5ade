package io.offhook.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.report.table.Report;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.text.Mistake;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SavedFilesTest {
    private static final Networks WORKED = Networks.copyOf(Networks.WORKED_MONTH.resolve("config"));

    private static Stream<Arguments> ways() {
        Map<String, Function<String, byte[]>> ways = new LinkedHashMap<>();
        ways.put("byte-order mark", text -> ("\uFEFF" + text).getBytes(UTF_8));
        ways.put("UTF-16", text -> ("\uFEFF" + text).getBytes(UTF_16LE));
        ways.put("UTF-16 with no mark", text -> text.getBytes(UTF_16BE));
        ways.put("Windows-1252", text -> ("Relev\u00E9\n" + text.replace(",", "\u00A0,")).getBytes(ISO_8859_1));
        Map<String, UnaryOperator<String>> edits = new LinkedHashMap<>();
        edits.put("semicolons", text -> "sep=;\n" + text.replace(',', ';'));
        edits.put("tabs", text -> text.replace(',', '\t'));
        edits.put("CRLF", text -> text.replace("\n", "\r\n"));
        edits.put("CR", text -> text.replace('\n', '\r'));
        edits.put("no last line end", String::strip);
        edits.put("a title", text -> "March, as exported,,\n\n" + text);
        edits.put("empty rows", text -> text.replace("\n", "\n\n,,,\n"));
        edits.put("upper case", text -> text.toUpperCase(Locale.ROOT));
        edits.put("spaced headers", text -> text.replace('_', ' ').replace(",", " , "));
        edits.put(
                "all quoted",
                text -> text.lines()
                        .map(line -> '"' + line.replace(",", "\",\"") + '"')
                        .collect(joining("\n")));
        edits.put(
                "a note with a line end",
                text -> text.replace("\n", ",\"a\nb\"\n").replaceFirst("\"a\nb\"", "note"));
        edits.put("a repeated header", text -> text + text.lines().findFirst().orElseThrow());
        edits.put(
                "typed values",
                text -> text.replace("0288", "288")
                        .replace(",40,", ",40%,")
                        .replaceAll("(\\d{3})555(\\d{4})", "($1) 555-$2"));
        edits.put(
                "US dates",
                text -> text.replaceAll("(\\d{4})-0?(\\d+)-0?(\\d+)T?", "$2/$3/$1 ")
                        .replaceAll(" (0\\d|1[01])(:\\d\\d:\\d\\d)(?=[,\n])", " $1$2 AM")
                        .replaceAll(" 12(:\\d\\d:\\d\\d)", " 12$1 pm"));
        edits.forEach((name, edit) -> ways.put(name, text -> edit.apply(text).getBytes(UTF_8)));
        return ways.entrySet().stream().map(way -> Arguments.of(way.getKey(), way.getValue()));
    }

    private static String worked(String name) throws IOException {
        return Files.readString(Networks.WORKED_MONTH.resolve(name));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("ways")
    void shouldGiveTheCleanResultHoweverRecordsAndTablesAreSaved(String name, Function<String, byte[]> save)
            throws IOException {
        Networks saved = new Networks();
        Stream.of("end-offices.csv", "trunk-groups.csv", "factors.csv")
                .forEach(file -> saved.with(file, save.apply(WORKED.text(file))));
        byte[] calls = save.apply(worked("calls.csv"));
        for (Core core : List.of(
                new Core(saved).send(calls),
                new Core(saved).send(calls, "", 1),
                new Core(saved).send(Samples.gzip(calls), "", 3))) {
            assertThat(core.usage()).isEqualTo(worked("usage.csv"));
            assertThat(core.balance()).contains(entry("read", 14L), entry("suspended", 1L));
        }
    }

    @Test
    void shouldReadATableFromAWorkbookAsItsCellsShow() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
            workbook.newWorksheet("Notes").value(0, 0, "Kept by billing");
            Worksheet sheet = workbook.newWorksheet("Factors");
            List.of("Factor", "Percent", "Received", "Carrier")
                    .forEach(name -> sheet.value(2, "FPRC".indexOf(name.charAt(0)), name));
            sheet.value(4, 0, "piu-reported");
            sheet.value(4, 1, 0.57);
            sheet.style(4, 1).format("0%").set();
            sheet.value(4, 2, LocalDate.of(2026, 1, 15));
            sheet.style(4, 2).format("m/d/yyyy").set();
            sheet.value(4, 3, 288);
        }
        assertThat(Networks.small()
                        .with("factors.xlsx", bytes.toByteArray())
                        .read()
                        .factors()
                        .all())
                .singleElement()
                .satisfies(factor -> assertThat(
                                factor.citation() + " " + factor.scope().carrier())
                        .isEqualTo("factors.xlsx, line 5: piu-reported 57%, received 2026-01-15 288"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "6.03E+09,2026-03-02T10:00:00|a spreadsheet has rounded it",
                ",2026-03-08T02:30:00|never existed",
                ",3/2/2026 10:00|no seconds",
                ",46083.41667|a spreadsheet has replaced the time",
                ",13/13/2026 10:00:00|month first"
            })
    void shouldNameTheCauseOfDamage(String cells, String cause) {
        Core core = new Core(Networks.small())
                .send("end_office,trunk_group,direction,calling,seized,released\nDEN,1,originating," + cells
                        + ",2026-03-08T04:00:00");
        assertThat(core.suspense("message")).singleElement().asString().contains(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "01:10:00, 01:20:00, 600",
        "01:55:00, 01:05:00, 600",
        "01:55:00, 02:05:00, 600",
        "00:55:00, 01:05:00, 600",
        "00:55:00, 02:05:00, 7800"
    })
    void shouldTakeTheShortestReadingInTheHourThatRepeats(String seized, String released, String seconds) {
        Core core = new Core(Networks.small())
                .send(Samples.HEADER + "DEN,1,originating,,,2026-11-01T" + seized + ",,2026-11-01T" + released);
        assertThat(core.usage("seconds")).containsExactly(seconds);
    }

    @Test
    void shouldFollowANewHeaderWhereFilesAreJoined() {
        Core core = new Core(Networks.small())
                .send(Samples.join(
                        Samples.gzip(Samples.CALLS.getBytes(UTF_8)),
                        Samples.gzip(
                                "released;seized;direction;trunk_group;end_office\n2026-03-02T10:00:07;2026-03-02T10:00:00;originating;1;DEN\nDEN\n"
                                        .getBytes(UTF_8))));
        assertThat(core.usage("seconds")).containsExactly("7", "60", "90.5");
        assertThat(core.suspense("position")).containsExactly("6");
    }

    @Test
    void shouldSuspendOneBadJsonLineAndNoOther() {
        String good =
                "{\"end_office\":\"PHX\",\"Trunk Group\":1,\"direction\":\"originating\",\"x\":{\"y\":[1]},\"carrier\":null,\"seized\":\"2026-03-02T10:00:0%d\",\"released\":\"2026-03-02T10:01:00\"}\n";
        Core core = new Core(Networks.small())
                .send(good.formatted(0) + "{\"end_office\":\n\n" + good.formatted(1) + "{\"a\":" + "[".repeat(5000)
                        + "\n" + good.formatted(2).strip() + "{}\n7\n" + good.formatted(3));
        assertThat(core.usage("calls,seconds")).containsExactly("3 176");
        assertThat(core.suspense("position")).containsExactly("2", "5", "6", "7");
    }

    @Test
    void shouldSuspendAnOverlongLineAndGoOn() {
        Core core = new Core(Networks.small())
                .send(Samples.HEADER + "x".repeat(1_000_000) + "\noops\n"
                        + Samples.CALLS.substring(Samples.HEADER.length()));
        assertThat(core.suspense("reason,position")).containsExactly("bad-record 3", "too-large 2");
        assertThat(core.usage("seconds")).containsExactly("60", "90.5");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "end_office,trunk_group,direction,seized|test, line 1: the header lacks released",
                "end_office,trunk_group,direction,seized,released,anwsered|looks like a misspelling of answered",
                "[{}]|no mapping fits it",
                "hello|the format is not recognised"
            })
    void shouldRefuseAStreamItCannotRead(String content, String message) {
        assertThatThrownBy(() -> new Core(Networks.small()).send(content))
                .isInstanceOf(Mistake.class)
                .hasMessageContaining(message);
    }

    @Test
    void shouldRefuseGzipThatIsCutShort() {
        byte[] whole = Samples.gzip(Samples.CALLS.getBytes(UTF_8));
        assertThatThrownBy(() -> new Core(Networks.small()).send(Arrays.copyOf(whole, whole.length - 3)))
                .hasMessageContaining("cut short");
    }

    @ParameterizedTest
    @ValueSource(strings = {"=1+1", "+1", "-1", "@SUM(A1)", " =1"})
    void shouldWriteNoTextThatASpreadsheetWouldRun(String text) {
        assertThat(Core.csv(Report.of("text,number", row -> row.add(text, -1))))
                .isEqualTo("text,number\n'" + text + ",-1\n");
    }
}
