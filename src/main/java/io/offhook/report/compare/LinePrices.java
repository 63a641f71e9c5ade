package io.offhook.report.compare;

import static java.util.Objects.requireNonNull;

import io.offhook.core.billing.PricedQuantity;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.book.BookRow;
import io.offhook.core.measure.LineKey;
import io.offhook.model.network.Network;
import io.offhook.model.tariff.Element;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.calls.BookedCalls;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.Map;

/**
 * Shares each line's charges among its calls: those for minutes by time, and those for calls and queries equally. A line is taken as
 * it now stands, so its late usage and corrections on later bills are added in.
 */
final class LinePrices {
    private record LineId(YearMonth usagePeriod, String endOffice, LineKey line) {
        LineId canonical() {
            return new LineId(usagePeriod, Network.canonical(endOffice), line.canonical());
        }
    }

    private record Price(Billing.Rated rated, double nanodollarsPerMs, double nanodollarsPerCall) {}

    private static final class Line {
        long calls;
        long ms;
        BigDecimal forTime = BigDecimal.ZERO;
        BigDecimal forCalls = BigDecimal.ZERO;
        BigDecimal ratedQuantity = BigDecimal.ZERO;
        BigDecimal unratedQuantity = BigDecimal.ZERO;

        void add(UsageLine usage) {
            calls += usage.sums().calls();
            ms += usage.sums().ms();
            usage.prices().forEach(this::add);
        }

        private void add(PricedQuantity priced) {
            BigDecimal rate = priced.rate();
            if (rate == null) {
                unratedQuantity = unratedQuantity.add(priced.quantity());
                return;
            }
            ratedQuantity = ratedQuantity.add(priced.quantity());
            if (priced.unit() == Element.Unit.MINUTE || priced.unit() == Element.Unit.MINUTE_MILE) {
                forTime = forTime.add(rate.multiply(priced.quantity()));
            } else {
                forCalls = forCalls.add(rate.multiply(priced.quantity()));
            }
        }

        /** A line that was rounded to no minutes has no rate to go by. */
        Price price() {
            Billing.Rated rated = ratedQuantity.signum() == 0
                    ? Billing.Rated.NO
                    : unratedQuantity.signum() == 0 ? Billing.Rated.FULLY : Billing.Rated.PARTLY;
            return new Price(rated, each(forTime, ms), each(forCalls, calls));
        }

        private static double each(BigDecimal dollars, long count) {
            return count == 0 ? 0 : dollars.movePointRight(9).doubleValue() / count;
        }
    }

    private final Map<LineId, Line> lines = new HashMap<>();
    private final Map<YearMonth, Long> recordedMs = new HashMap<>();

    /** By the names as the calls spell them. */
    private final Map<LineId, Price> prices = new HashMap<>();

    /** For the usage of the periods from one to another. */
    LinePrices(Books books, YearMonth first, YearMonth last) {
        for (YearMonth bill : books.periods(Filter.ALL)) {
            if (!bill.isBefore(first)) {
                books.bills(bill, Filter.ALL, true)
                        .forEach(own -> own.lines().forEach(usage -> add(usage, first, last)));
            }
        }
    }

    private void add(UsageLine usage, YearMonth first, YearMonth last) {
        YearMonth usagePeriod = TypedValues.period(usage.usagePeriod());
        if (!usagePeriod.isBefore(first) && !usagePeriod.isAfter(last)) {
            LineId id = new LineId(usagePeriod, usage.endOffice(), usage.line());
            lines.computeIfAbsent(id.canonical(), any -> new Line()).add(usage);
            recordedMs.merge(usagePeriod, usage.recordedMs(), Long::sum);
        }
    }

    boolean hasRecordedTime(YearMonth usagePeriod) {
        return recordedMs.getOrDefault(usagePeriod, 0L) > 0;
    }

    /** For a row that is a posting. */
    Billing of(BookedCalls.Booked booked) {
        Price price = prices.computeIfAbsent(
                new LineId(booked.usagePeriod(), booked.group().office().name(), booked.line()),
                id -> lines.getOrDefault(id.canonical(), new Line()).price());
        BookRow row = booked.row();
        return new Billing(
                row.carrier,
                booked.usagePeriod(),
                requireNonNull(booked.bill()),
                price.rated,
                Math.round(price.nanodollarsPerMs * row.ms + price.nanodollarsPerCall * row.calls),
                price.nanodollarsPerMs);
    }
}
