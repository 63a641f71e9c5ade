package io.offhook.input.plan;

import static io.offhook.testing.Texts.chunk;
import static io.offhook.testing.Texts.damaged;
import static io.offhook.testing.Texts.oneOf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Configuration;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.testing.Networks;
import io.offhook.testing.Transcript;
import io.offhook.testing.VariedCells;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A plan reads sound records as {@link PlainCalls} does. It also reads every record, sound or damaged, as a new plan does
 * that has seen no other, and so has nothing to remember.
 */
class PlanTest {
    private static final int ROWS = 4000;
    private static final String DAMAGE = "~~0~1~9~ ~\"~,~|~:~/~x~é~\r~\0~\\~+~.";
    private static final String NUMBERS =
            "6025550101~+13035550102~12125550103~(602) 555-0104~5550105~011442075550106~anonymous~~911"
                    + "~sip:+16025550107@switch.example~<sip:6025550108@switch.example;user=phone>~tel:+16025550109;rn=+13035550100"
                    + "~+1 266 696 687~2562533~1010288602555 0110~11676025550111~+160255501129~NULL~6.03E+09~*676025550113"
                    + "~*6025550114~602,555,0115~602;5550116~5550117#123~602@5550118";
    private static final String CLOCKS = "MM/dd/uuuu hh:mm:ss a~M/d/uu H:mm:ss~uuuuMMddHHmmss.SSS~uuuuMMdd'T'HHmmss'Z'"
            + "~'*'HH:mm:ss.SSS 'MST' EEE MMM d uuuu~HH:mm:ss EEE MMM dd uuuu~EEE MMM ppd HH:mm:ss uuuu~MMM d uuuu HH:mm:ss 'GMT-7'"
            + "~EEE MMM d hh:mm:ss a uuuu~d MMM uuuu h:mm:ss a 'PDT'~uuuu-MM-dd'T'HH:mm~dd-MM-uuuu HH:mm:ss,SSS '+0530'";

    private static final Configuration NETWORK = Networks.small()
            .with("mappings/asterisk.yaml", """
                    extends: asterisk
                    fields:
                      end_office: {value: PHX}
                      trunk_group:
                        - {when: {direction: terminating}, column: 6, pattern: '^SIP/(\\d+)-'}
                        - {column: 7, pattern: '^SIP/(\\d+)-'}
                      direction: {column: 4, map: {from-carrier: terminating, to-carrier: originating}}
                    """)
            .with("mappings/vendor.yaml", """
                    delimiter: '|'
                    time_zone: America/Denver
                    ignore: {column: Type, is: TEST, and: {column: Absent, is: '', optional: yes}}
                    refuse: {column: Type, is_not: CALL|TEST, message: no call}
                    fields:
                      id: {column: [Date, Time], format: 'dd.MM.uuuu HH:mm:ss'}
                      end_office: {column: Switch}
                      trunk_group: {column: Route, pattern: '^(?:IN|OUT)-(.*)'}
                      direction: {column: Route, pattern: '^(IN|OUT)', map: {IN: terminating, OUT: originating}}
                      calling: {column: From}
                      called: [{column: Absent, optional: yes}, {column: To}]
                      seized: {column: [Date, Time], format: 'dd.MM.uuuu HH:mm:ss'}
                      answered: {column: Ring, after: seized, unit: s}
                      released:
                        - {column: Talk, after: answered, unit: 'h:mm:ss', only_checks: yes}
                        - {column: End, format: epoch-s}
                    """)
            .with("mappings/cisco.yaml", "extends: cisco\nfields:\n  end_office: {value: DEN}\n")
            .with("mappings/kamailio.yaml", "extends: kamailio\nfields:\n  end_office: {value: DEN}\n")
            .read();

    private final Random random = new Random(1);

    @ParameterizedTest
    @CsvSource({"',', '', false", ";, '\"', false", "'\t', '', true", "|, ' ', false"})
    void shouldReadOurOwnColumns(char delimiter, String quote, boolean dayFirst) {
        Layout layout = new Layout(Format.CSV, delimiter, true, String.join("" + delimiter, VariedCells.COLUMNS), "");
        check(
                dayFirst ? layout.withDayFirst() : layout,
                () -> VariedCells.row(VariedCells.COLUMNS, random).stream()
                        .collect(joining(quote + delimiter + quote, quote, quote)),
                record -> PlainCalls.ofOwnColumns(
                        PlainCalls.named(VariedCells.COLUMNS, PlainCalls.csv(record, delimiter)), List.of()));
    }

    @ParameterizedTest
    @CsvSource({"false", "true"})
    void shouldReadTimesAndNumbersInEveryForm(boolean dayFirst) {
        Layout layout = new Layout(
                Format.CSV, '|', true, "end_office|trunk_group|direction|calling|called|seized|released", "");
        check(
                dayFirst ? layout.withDayFirst() : layout,
                () -> String.join(
                        "|",
                        "DEN|1|Originating",
                        oneOf(NUMBERS, random),
                        oneOf(NUMBERS, random),
                        format(time(), oneOf(CLOCKS, random)),
                        oneOf(
                                "1793500000~1793500000123~1793500000.5~0~none~00:00:00.000 UTC Thu Jan 1 1970~46000.5~"
                                        + format(time(), oneOf(CLOCKS, random)),
                                random)),
                record -> PlainCalls.ofOwnColumns(
                        PlainCalls.named(List.of(layout.header().split("\\|")), PlainCalls.csv(record, '|')),
                        List.of(
                                dayFirst ? "dd/MM/uuuu hh:mm:ss a" : "MM/dd/uuuu hh:mm:ss a",
                                dayFirst ? "d/M/uu H:mm:ss" : "M/d/uu H:mm:ss",
                                "uuuuMMddHHmmss.SSS",
                                "uuuuMMdd'T'HHmmssX",
                                "HH:mm:ss EEE MMM dd uuuu",
                                "EEE MMM ppd HH:mm:ss uuuu",
                                "MMM d uuuu HH:mm:ss O",
                                "EEE MMM d hh:mm:ss a uuuu",
                                "uuuu-MM-dd'T'HH:mm")));
    }

    @Test
    void shouldReadJsonLines() {
        check(
                Layout.of(Format.JSONL),
                () -> {
                    List<String> row = VariedCells.row(VariedCells.COLUMNS, random);
                    return IntStream.range(0, row.size())
                            .filter(at -> !row.get(at).isEmpty() || random.nextBoolean())
                            .mapToObj(at -> '"' + VariedCells.COLUMNS.get(at) + "\":"
                                    + (row.get(at).matches("[1-9]\\d*") ? row.get(at) : '"' + row.get(at) + '"'))
                            .collect(joining(",", "{", "}"));
                },
                record -> PlainCalls.ofOwnColumns(PlainCalls.json(record), List.of()));
    }

    @Test
    void shouldReadAsterisk() {
        check(
                new Layout(Format.MAPPED, ',', true, "", "asterisk"),
                () -> {
                    LocalDateTime start = time();
                    String sql = "uuuu-MM-dd HH:mm:ss";
                    return "\"\",\"%s\",\"%s\",\"%s\",\"\"\"A\"\" <1>\",\"%s\",\"%s\",\"Dial\",\"x,60\",\"%s\",%s,\"%s\",65,%s,\"ANSWERED\",\"BILLING\"%s"
                            .formatted(
                                    oneOf(NUMBERS, random),
                                    oneOf(NUMBERS, random),
                                    oneOf("from-carrier~To-Carrier~internal", random),
                                    channel(),
                                    channel(),
                                    format(start, sql),
                                    oneOf("~\"" + format(start.plusSeconds(5), sql) + '"', random),
                                    format(start.plusSeconds(65), sql),
                                    oneOf("60~60~61~70~NULL", random),
                                    oneOf("~,\"1772467200.17\",\"\"", random));
                },
                record -> PlainCalls.ofAsterisk(PlainCalls.csv(record, ',')));
    }

    @Test
    void shouldReadAVendorsFile() {
        check(
                new Layout(Format.MAPPED, '|', true, "Type|Switch|Route|From|To|Date|Time|Ring|Talk|End|", "vendor"),
                () -> {
                    LocalDateTime start = time();
                    return String.join(
                                    "|",
                                    oneOf("CALL~CALL~CALL~call~TEST~X", random),
                                    oneOf("PHX~DEN~den", random),
                                    oneOf("IN-1~OUT-2~IN- 01~OUT-9", random),
                                    oneOf(NUMBERS, random),
                                    oneOf(NUMBERS, random),
                                    format(start, "dd.MM.uuuu'|'HH:mm:ss"),
                                    oneOf("5~5.0~5,5~~\\N", random),
                                    oneOf("0:01:00~1:00~~0.00069", random),
                                    oneOf(
                                            "0~~%1$d~%1$d~%1$d"
                                                    .formatted(start.atZone(ZoneId.of("America/Denver"))
                                                                    .toEpochSecond()
                                                            + 65),
                                            random))
                            + oneOf("|~|~~||", random);
                },
                record -> PlainCalls.ofVendor(PlainCalls.csv(record, '|')));
    }

    @Test
    void shouldReadCiscosAccounting() {
        check(new Layout(Format.MAPPED, ',', false, "", "cisco"), () -> {
            LocalDateTime start = time();
            String form = oneOf("~'h323-setup-time='", random) + "HH:mm:ss.SSS 'MST' EEE MMM d uuuu";
            return ("{\"Acct-Session-Id\":\"%08X\",\"Acct-Status-Type\":\"%s\",\"Calling-Station-Id\":\"%s\",\"h323-call-origin\":\"%s\","
                            + "\"Cisco-AVPair\":%s,\"h323-setup-time\":\"%s\",\"h323-connect-time\":\"%s\",\"h323-disconnect-time\":\"%s\",\"Acct-Session-Time\":60}")
                    .formatted(
                            random.nextInt(),
                            oneOf("Stop~Stop~Start~Accounting-On", random),
                            oneOf(NUMBERS, random),
                            oneOf("answer~h323-call-origin=originate", random),
                            oneOf(
                                    "\"in-trunkgroup-label=1\"~[\"a=b\",\"out-trunkgroup-label=2\",\"in-trunkgroup-label=1 \",\"\"]",
                                    random),
                            format(start, form),
                            format(start.plusSeconds(random.nextBoolean() ? 5 : 65), form),
                            format(start.plusSeconds(65), form));
        });
    }

    @Test
    void shouldReadKamailiosAccounting() {
        check(
                new Layout(Format.MAPPED, ',', false, "", "kamailio"),
                () ->
                        "{\"Acct-Session-Id\":\"a@b\",\"Acct-Status-Type\":\"%s\",\"NAS-Port-Id\":\"%s\",\"Connect-Info\":\"%s\",\"Sip-From-Tag\":\"t%d\",%s\"Event-Timestamp\":%d}"
                                .formatted(
                                        oneOf("Start~Stop~Failed~Alive", random),
                                        oneOf("1~2~~77", random),
                                        oneOf("terminating~Originating~", random),
                                        random.nextInt(100),
                                        oneOf("~\"SIP-AVP\":\"1793400000\",", random),
                                        time().toEpochSecond(ZoneOffset.UTC)));
    }

    private String channel() {
        return oneOf("DAHDI/1-1~SIP/1-%1$08x~SIP/2-%1$08x~SIP/1-%1$08x", random).formatted(random.nextInt());
    }

    /** In the night that clocks go back, or the one in which they go forward. */
    private LocalDateTime time() {
        return LocalDateTime.parse(oneOf("2026-11-01T00:00~2026-03-08T00:00", random))
                .plusSeconds(random.nextInt(14 * 3600));
    }

    private static String format(LocalDateTime time, String pattern) {
        return DateTimeFormatter.ofPattern(pattern, Locale.US).format(time);
    }

    private void check(Layout layout, Supplier<String> rows, Function<String, PlainCalls.Call> model) {
        int compared = 0;
        for (Read read : check(layout, rows)) {
            String record = new String(read.alone.bytes(), UTF_8);
            try {
                PlainCalls.Call expected = model.apply(record);
                assertThat(read.call).as(record).isNotNull();
                assertThat(read.call)
                        .as(record)
                        .usingRecursiveComparison()
                        .withEqualsForFields(
                                (String found, String plain) -> plain.isEmpty() || plain.equals(found),
                                "calling",
                                "called")
                        .isEqualTo(expected);
                compared++;
            } catch (PlainCalls.Odd odd) {
                // The model has no opinion of it.
            }
        }
        assertThat(compared).isGreaterThan(ROWS / 200);
    }

    private List<Read> check(Layout layout, Supplier<String> rows) {
        ByteArrayOutputStream lines = new ByteArrayOutputStream();
        for (int row = 0; row < ROWS; row++) {
            String line = random.nextInt(3) == 0 ? damaged(rows.get(), DAMAGE, random) : rows.get();
            lines.writeBytes((line + oneOf("\n~\n~\r\n~\n\n", random)).getBytes(row % 2 == 0 ? UTF_8 : ISO_8859_1));
        }
        Chunk chunk = chunk(layout, lines.toByteArray());

        List<String> planned = Transcript.of(NETWORK.newDecoders(), chunk);
        List<Read> records = Read.all(chunk);

        assertThat(planned).hasSameSizeAs(records);
        for (int record = 0; record < planned.size(); record++) {
            assertThat(Transcript.of(NETWORK.newDecoders(), records.get(record).alone))
                    .containsExactly(planned.get(record));
        }
        assertThat(planned.stream().filter(line -> line.startsWith("call")).count())
                .isGreaterThan(ROWS / 20);
        assertThat(planned.stream().filter(line -> line.startsWith("refused")).count())
                .isGreaterThan(ROWS / 20);
        return records;
    }

    /** A record as a chunk of its own, and the call that it made among all the others; null if it made none. */
    private record Read(Chunk alone, PlainCalls.Call call) {
        static List<Read> all(Chunk chunk) {
            List<Read> all = new ArrayList<>();
            NETWORK.newDecoders().decode(chunk, new RecordSink() {
                @Override
                public void at(long line, int from, int to) {
                    all.add(new Read(chunk.holding(line, Arrays.copyOfRange(chunk.bytes(), from, to)), null));
                }

                @Override
                public void onCall(TrunkGroup group, CallRecord call) {
                    all.add(new Read(
                            all.remove(all.size() - 1).alone,
                            new PlainCalls.Call(
                                    (group.office().name() + " " + group.name() + " " + call.setup.direction)
                                            .toLowerCase(Locale.ROOT),
                                    PhoneNumber.format(call.setup.calling),
                                    PhoneNumber.format(call.setup.called),
                                    Instant.ofEpochMilli(call.seizedMs),
                                    call.answeredMs == Times.NONE ? null : Instant.ofEpochMilli(call.answeredMs),
                                    Instant.ofEpochMilli(call.releasedMs))));
                }

                @Override
                public void onEvent(TrunkGroup group, SupervisionEvent event) {}

                @Override
                public void onIgnored(String why) {}

                @Override
                public void onRefused(Refusal refusal) {}
            });
            return all;
        }
    }
}
