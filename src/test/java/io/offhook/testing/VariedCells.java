package io.offhook.testing;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;

/** Rows for {@link Networks#small} whose cells are mostly in their usual forms, and now and then in another. */
public final class VariedCells {
    private static final String TIMES = "2026-03-02T09:00:00.123Z~2026-12-31T23:59:59.999Z~2026-03-02T09:00:01Z"
            + "~2026-03-02 09:00:02~2026-03-02T09:00:03.5-07:00~2026-03-02T09:00:04.123456Z";
    private static final String ODD_TIMES = "~2026-11-01T01:30:00~2026-03-08T02:30:00~2026-02-30T09:00:00.000Z"
            + "~2026-03-02T24:00:00.000Z~2026-03-02T09:00:00.12xZ~3/2/2026 9:00:00~2026-03-02T09:00:00.123z~0~ ";
    private static final String NUMBERS = "~~6025550101~3035550102~+16025550103~602555~911";
    private static final String ODD_NUMBERS = "1025550101~602555010~60255501011~anonymous~602-555-0104~6.02E+09"
            + "~9999999999~7378742833~6025550105.0~06025550106~NULL~602555010x~ 6025550107~5550108~٦٠٢";

    /** For each column, its usual values and its odd ones. */
    private static final Map<String, List<String>> VALUES = Map.ofEntries(
            Map.entry("end_office", List.of("PHX~DEN", "~phx~XYZ~PHX ~PHXPHXPHXPHXPHXPHXPHX~é")),
            Map.entry("trunk_group", List.of("1~2~3", "~9~01~7~1.0")),
            Map.entry("direction", List.of("originating~terminating~terminating~", "O~originatinx~Terminating~orig")),
            Map.entry("id", List.of("~17~0017~a-rather-long-id@switch.example", "1.23E+15~0~a b~x+12")),
            Map.entry("circuit", List.of("1~24~16383~1234567~007", "~12345678~T1-3~-1~1e3~NULL~1 ")),
            Map.entry("carrier", List.of("~0288~222", "10000~0~x~-1~NULL")),
            Map.entry("oli", List.of("~0~24~255", "256~x")),
            Map.entry("features", List.of("", "pots-translation~x")),
            Map.entry("event", List.of("~~~~~~iam~iam~acm~rlc~seize~disconnect", "IAM~ia~iamm~disconnecx~ucic")),
            Map.entry("sender", List.of("~~office~carrier", "Office~offic~unknown")),
            Map.entry("remark", List.of("~text", "two words~é")),
            Map.entry("seized", List.of(TIMES, ODD_TIMES)),
            Map.entry("acknowledged", List.of("~~" + TIMES, ODD_TIMES)),
            Map.entry("answered", List.of("~" + TIMES, ODD_TIMES)),
            Map.entry("released", List.of(TIMES, ODD_TIMES)),
            Map.entry("time", List.of(TIMES, ODD_TIMES)),
            Map.entry("calling", List.of(NUMBERS, ODD_NUMBERS)),
            Map.entry("called", List.of(NUMBERS, ODD_NUMBERS)),
            Map.entry("charge_number", List.of(NUMBERS, ODD_NUMBERS)),
            Map.entry("jip", List.of(NUMBERS, ODD_NUMBERS)),
            Map.entry("dialed", List.of(NUMBERS, ODD_NUMBERS)),
            Map.entry("lrn", List.of(NUMBERS, ODD_NUMBERS)));

    public static final List<String> COLUMNS = List.copyOf(new TreeSet<>(VALUES.keySet()));

    private VariedCells() {}

    public static List<String> row(List<String> header, Random random) {
        return header.stream()
                .map(column ->
                        VALUES.get(column).get(random.nextInt(30) == 0 ? 1 : 0).split("~", -1))
                .map(values -> values[random.nextInt(values.length)])
                .toList();
    }
}
