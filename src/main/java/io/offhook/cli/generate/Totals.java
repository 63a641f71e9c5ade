package io.offhook.cli.generate;

import static java.util.Comparator.comparing;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.tariff.Rules;
import io.offhook.model.tariff.Ss7Start;
import io.offhook.model.tariff.Tariff;
import io.offhook.text.Decimals;
import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.io.IOException;
import java.io.Writer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** What made-up calls must come to, by period, carrier and end office. It shares no code with the core, so it can check it. */
public final class Totals {
    public static final String HEADER = "period,carrier,end_office,calls,seconds,minutes";

    public record Key(String period, String carrier, String endOffice) {}

    public record Total(long calls, long ms) {
        public Total plus(Total other) {
            return new Total(calls + other.calls, ms + other.ms);
        }
    }

    /** The period that an office's calls now fall in, with its calls and milliseconds by carrier. */
    private record Window(String period, long fromMs, long toMs, Map<Integer, long[]> byCarrier) {}

    private final int billDay;
    private final Map<String, List<Window>> windows = new HashMap<>();

    Totals(int billDay) {
        this.billDay = billDay;
    }

    void add(MadeUpCall call) {
        Tariff tariff = call.billedOn().office().tariff();
        if (tariff == null || !call.billedOn().access() || call.carrier() == Carrier.NONE) {
            return;
        }
        long startMs = call.originating() ? call.acknowledgedMs(ss7Start(call)) : call.answeredMs();
        long datedMs = startMs == Times.NONE ? call.seizedMs() : startMs;
        if (datedMs / Times.DAY_MS > tariff.versions().get(0).fromDay() + 1L
                || tariff.isInForce(localDay(call, datedMs))) {
            long[] sums = window(call.billedOn().office(), datedMs)
                    .byCarrier()
                    .computeIfAbsent(call.carrier(), carrier -> new long[2]);
            sums[0]++;
            sums[1] += startMs == Times.NONE ? 0 : call.releasedMs() - startMs;
        }
    }

    static Ss7Start ss7Start(MadeUpCall call) {
        Tariff tariff = call.billedOn().office().tariff();
        if (tariff == null) {
            return Ss7Start.IAM;
        }
        Rules latest = tariff.versions().get(tariff.versions().size() - 1);
        return (call.seizedMs() / Times.DAY_MS > latest.fromDay() + 1L
                        ? latest
                        : tariff.rulesOn(localDay(call, call.seizedMs())))
                .timing()
                .ss7Start();
    }

    private static int localDay(MadeUpCall call, long timeMs) {
        return (int) LocalDate.ofInstant(
                        Instant.ofEpochMilli(timeMs), call.billedOn().office().zone())
                .toEpochDay();
    }

    private Window window(EndOffice office, long timeMs) {
        List<Window> known = windows.computeIfAbsent(office.name(), name -> new ArrayList<>());
        for (int i = known.size() - 1; i >= 0; i--) {
            if (timeMs >= known.get(i).fromMs() && timeMs < known.get(i).toMs()) {
                return known.get(i);
            }
        }
        LocalDate day = LocalDate.ofInstant(Instant.ofEpochMilli(timeMs), office.zone());
        LocalDate first = (day.getDayOfMonth() < billDay ? day.minusMonths(1) : day).withDayOfMonth(billDay);
        known.add(new Window(
                YearMonth.from(first).toString(),
                first.atStartOfDay(office.zone()).toEpochSecond() * 1000,
                first.plusMonths(1).atStartOfDay(office.zone()).toEpochSecond() * 1000,
                new HashMap<>()));
        return known.get(known.size() - 1);
    }

    public SortedMap<Key, Total> byKey() {
        SortedMap<Key, Total> totals = empty();
        windows.forEach((office, known) -> known.forEach(window -> window.byCarrier()
                .forEach((carrier, sums) -> totals.put(
                        new Key(window.period(), "%04d".formatted(carrier), office), new Total(sums[0], sums[1])))));
        return totals;
    }

    public void write(Writer out) throws IOException {
        CsvWriter csv =
                CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out).writeRecord(HEADER.split(","));
        byKey().forEach((key, total) -> csv.writeRecord(
                key.period(),
                key.carrier(),
                key.endOffice(),
                Long.toString(total.calls()),
                Decimals.seconds(total.ms()),
                Long.toString((total.ms() + 59_999) / 60_000)));
        csv.flush();
    }

    /** Adds up a totals file, or a usage report, which has the same columns among its own. */
    public static SortedMap<Key, Total> read(String name, byte[] csv) {
        SortedMap<Key, Total> totals = empty();
        for (Table.Row row :
                Table.read(name, csv, List.of("period", "carrier", "end_office", "calls", "seconds"), List.of())) {
            Key key = new Key(
                    row.text("usage_period").isEmpty() ? row.text("period") : row.text("usage_period"),
                    Carrier.label(row.required("carrier", Carrier::parse)),
                    row.text("end_office"));
            totals.merge(
                    key,
                    new Total(
                            row.required("calls", Long::parseLong),
                            row.required("seconds", TypedValues::decimal)
                                    .movePointRight(3)
                                    .longValue()),
                    Total::plus);
        }
        return totals;
    }

    private static SortedMap<Key, Total> empty() {
        return new TreeMap<>(comparing(Key::period).thenComparing(Key::carrier).thenComparing(Key::endOffice));
    }
}
