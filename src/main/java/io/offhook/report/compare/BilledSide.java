package io.offhook.report.compare;

import io.offhook.core.book.BookRow;
import io.offhook.core.book.CallBook;
import io.offhook.core.book.Place;
import io.offhook.core.identity.Identity;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Periods;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Hashing;
import io.offhook.report.books.Books;
import io.offhook.report.calls.BookedCalls;
import io.offhook.text.Fields;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Our side of a comparison with bills: the calls that now stand whose usage lies in a period, on whatever bill. With them come
 * those that the other side might have though they are not asked about: calls near the period, and calls moved to another carrier.
 *
 * @param carrier the one that is asked about, or {@link Carrier#NONE} for all
 * @param from with {@code to}, the days that the other side spans
 */
public record BilledSide(YearMonth period, int carrier, LocalDate from, LocalDate to) {
    public static final List<String> NAMES = List.of("period", "carrier", "from", "to");

    /** Their days are by another clock and in UTC, and ours are the end offices' own. */
    private static final int MARGIN_DAYS = 2;

    private static final BitSet NO_ROWS = new BitSet();

    public static BilledSide facing(CallSet theirs, YearMonth period, int carrier) {
        LocalDate inPeriod = period.atEndOfMonth();
        return new BilledSide(
                period,
                carrier,
                theirs.firstDay().orElse(inPeriod),
                theirs.lastDay().orElse(inPeriod));
    }

    public static BilledSide of(Fields query) {
        return new BilledSide(
                query.required("period", TypedValues::period),
                query.optional("carrier", Carrier::parse).orElse(Carrier.NONE),
                query.required("from", TypedValues::date),
                query.required("to", TypedValues::date));
    }

    public Map<String, String> asQuery() {
        return Map.of(
                "period",
                period.toString(),
                "carrier",
                Carrier.label(carrier),
                "from",
                from.toString(),
                "to",
                to.toString());
    }

    /** It goes no further than the periods before and after, so that a stray date does not have all history read. */
    public void read(Books books, Consumer<Call> visitor) {
        Periods periods = books.periods();
        YearMonth before = period.minusMonths(1);
        YearMonth after = period.plusMonths(1);
        int firstDay = (int)
                Math.max(periods.firstDay(before), Math.min(periods.firstDay(period), from.toEpochDay()) - MARGIN_DAYS);
        int lastDay = (int)
                Math.min(periods.lastDay(after), Math.max(periods.lastDay(period), to.toEpochDay()) + MARGIN_DAYS);
        LinePrices prices = new LinePrices(books, before, after);
        BookedCalls calls = new BookedCalls(books);
        CallBook book = new CallBook(books.store());
        if (prices.hasRecordedTime(period) && !holdsCalls(book, periods)) {
            throw new Mistake("the call book no longer holds the calls of " + period + ": look in a backup");
        }
        for (int day = firstDay; day <= lastDay; day++) {
            Predicate<Place> wasTakenBack = takenBack(book, day);
            calls.forEach(DaySet.of(day, day), booked -> {
                BookRow row = booked.row();
                if (row.isPosting() && (isAsked(row) || wasTakenBack.test(row.place))) {
                    visitor.accept(call(booked, prices));
                }
            });
        }
    }

    private boolean isAsked(BookRow row) {
        return carrier == Carrier.NONE || row.carrier == carrier;
    }

    private boolean holdsCalls(CallBook book, Periods periods) {
        return IntStream.rangeClosed(periods.firstDay(period), periods.lastDay(period))
                .anyMatch(day -> book.blocks(day).stream()
                        .anyMatch(
                                block -> block.lastEntry() > 0 && !block.shelf().isSetAside()));
    }

    /** Tells the records of a day that a correction has taken off the carrier's lines. It takes a bit for each. */
    private Predicate<Place> takenBack(CallBook book, int day) {
        Map<Long, BitSet> rowsByEntry = new HashMap<>();
        if (carrier != Carrier.NONE) {
            book.blocks(day).stream()
                    .filter(block -> block.reversals() > 0)
                    .forEach(block -> book.forEachWritten(List.of(block), (shelf, row) -> {
                        if (row.isReversal && row.isPosting() && isAsked(row)) {
                            rowsByEntry
                                    .computeIfAbsent(row.place.entry(), entry -> new BitSet())
                                    .set(row.place.row());
                        }
                    }));
        }
        return place -> rowsByEntry.getOrDefault(place.entry(), NO_ROWS).get(place.row());
    }

    /** Every row is given as a part, since a call that came in several records has a row for each. */
    private Call call(BookedCalls.Booked booked, LinePrices prices) {
        BookRow row = booked.row();
        Call.Scope scope = !isAsked(row)
                ? Call.Scope.OTHER_CARRIER
                : booked.usagePeriod().equals(period) ? Call.Scope.ASKED : Call.Scope.OTHER_PERIOD;
        long identity = Hashing.high(Identity.high(booked.group(), row.call), Hashing.high(row.call.id()));
        return Call.of(row.call, identity, true, row.ms, scope, prices.of(booked));
    }
}
