package io.offhook.report.calls;

import io.offhook.core.mediation.Receipt;
import io.offhook.core.usage.DaySet;
import io.offhook.core.usage.KeyKind;
import io.offhook.core.usage.LineKey;
import io.offhook.core.usage.Periods;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.CallRecord;
import io.offhook.report.Books;
import io.offhook.report.Filter;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the receipts of some days say was billed: a bit for each plain call record, and the wanted ones among the other calls. */
final class BilledCalls {
    /** @param ms what it has added to its line */
    record Billed(String endOffice, LineKey line, CallRecord call, long ms, YearMonth period, YearMonth usagePeriod) {}

    /** Plain call records of one entry that went on one bill. */
    record Rows(BitSet rows, String configuration, YearMonth period, YearMonth usagePeriod) {}

    private record Place(String source, long position, long called) {}

    private final Map<Long, List<Rows>> rowsByEntry = new HashMap<>();
    private final Map<Place, List<Billed>> written = new HashMap<>();
    private int count;

    /** Whether more calls were wanted than it may hold. */
    boolean overflowed;

    BilledCalls(Books books, CallQuery query, int most) {
        DaySet days = query.days().widened(KeyKind.MOST_DAYS_FILED_TOGETHER);
        for (YearMonth period : books.periods(Filter.ALL)) {
            for (YearMonth usage : usagePeriods(books, period)) {
                if (days.overlaps(DaySet.of(usage, books.periods()))) {
                    books.store().forEach(Receipt.prefix(period, usage), (key, value) -> {
                        Receipt receipt = Receipt.fromBytes(value);
                        if (!receipt.rows().isEmpty()) {
                            rowsByEntry
                                    .computeIfAbsent(Receipt.entry(key), any -> new ArrayList<>())
                                    .add(new Rows(receipt.rows(), receipt.configuration(), period, usage));
                        }
                        receipt.calls().stream()
                                .filter(call -> isWanted(books, query, call))
                                .forEach(call -> add(call, period, usage, most));
                    });
                }
            }
        }
    }

    /** A bill may have its own usage, and late usage of any closed period before it. */
    private static List<YearMonth> usagePeriods(Books books, YearMonth period) {
        return Stream.concat(
                        books.periods().closures().stream()
                                .map(Periods.Closure::period)
                                .filter(period::isAfter),
                        Stream.of(period))
                .toList();
    }

    private static boolean isWanted(Books books, CallQuery query, Receipt.Call call) {
        return query.hasNumber(call.call().setup)
                && query.has(
                        books.biller()
                                .group(
                                        books.configuration(),
                                        call.endOffice(),
                                        call.line().trunkGroup()),
                        call.line().direction(),
                        call.line().carrier(),
                        call.call().seizedMs);
    }

    private void add(Receipt.Call call, YearMonth period, YearMonth usage, int most) {
        overflowed |= ++count > most;
        if (!overflowed && call.calls() >= 0) {
            written.computeIfAbsent(
                            new Place(call.source(), call.position(), call.call().setup.called),
                            any -> new ArrayList<>(1))
                    .add(new Billed(call.endOffice(), call.line(), call.call(), call.ms(), period, usage));
        }
    }

    List<Rows> rowsOf(long entry) {
        return rowsByEntry.getOrDefault(entry, List.of());
    }

    /** The call that a record was billed as, if it was one of those written out. Each is given once, so a later copy gets none. */
    @Nullable
    Billed take(Origin origin, CallRecord record) {
        List<Billed> there =
                written.getOrDefault(new Place(origin.source(), origin.position(), record.setup.called), List.of());
        for (int i = 0; i < there.size(); i++) {
            if (there.get(i).call.seizedMs == record.seizedMs || record.part == CallRecord.Part.ROW) {
                return there.remove(i);
            }
        }
        return null;
    }
}
