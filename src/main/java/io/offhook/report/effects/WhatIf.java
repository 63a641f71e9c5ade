package io.offhook.report.effects;

import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Configuration;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Biller;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.PricedQuantity;
import io.offhook.core.billing.UsageLine;
import io.offhook.model.call.Carrier;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Buckets;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** A period's usage and charges under another configuration, beside the current ones. It changes nothing. */
public final class WhatIf {
    private record Measure(String carrier, String endOffice, String name) {}

    public enum Shown {
        SUMMARY,
        USAGE,
        CHARGES;

        @Override
        public String toString() {
            return Labels.of(this);
        }
    }

    private static final List<String> MEASURES =
            List.of("minutes", "interstate", "intrastate_voip", "intrastate", "unrated_minutes", "amount");

    private WhatIf() {}

    public static Report of(Books books, Configuration other, YearMonth period, Filter filter, Shown report) {
        if (!other.settings().cycle().equals(books.periods().cycle())) {
            throw new Mistake("offhook.yaml: a what-if cannot change bill_day; set it to "
                    + books.periods().cycle().billDay());
        }
        Biller biller = new Biller(books.storeOf(period), books.shared(), other);
        List<Bill> current = books.bills(period, filter, true);
        List<Bill> tried = books.offices(period, filter).stream()
                .map(office -> biller.compute(period, office, true))
                .toList();
        return switch (report) {
            case USAGE ->
                sideBySide(
                        Reports.usage(Books.lines(current, filter)::forEach),
                        Reports.usage(Books.lines(tried, filter)::forEach));
            case CHARGES ->
                sideBySide(
                        Reports.charges(false, Books.charges(current, filter)::forEach),
                        Reports.charges(false, Books.charges(tried, filter)::forEach));
            case SUMMARY -> summary(period, measure(current, filter), measure(tried, filter));
        };
    }

    private static Report sideBySide(Report current, Report tried) {
        return Report.of("scenario," + String.join(",", current.columns()), row -> {
            current.rows()
                    .writeTo(cells -> row.add(Stream.concat(Stream.of("current"), Arrays.stream(cells))
                            .toArray()));
            tried.rows()
                    .writeTo(cells -> row.add(Stream.concat(Stream.of("what-if"), Arrays.stream(cells))
                            .toArray()));
        });
    }

    private static Report summary(YearMonth period, Map<Measure, BigDecimal> current, Map<Measure, BigDecimal> tried) {
        return Report.of(
                "period,carrier,end_office,measure,current,what_if,difference",
                row -> current.forEach((key, now) -> {
                    BigDecimal then = tried.getOrDefault(key, BigDecimal.ZERO);
                    Function<BigDecimal, Object> shown =
                            value -> key.name.equals("amount") ? new Report.Money(value) : value;
                    row.add(
                            period,
                            key.carrier,
                            key.endOffice,
                            key.name,
                            shown.apply(now),
                            shown.apply(then),
                            shown.apply(then.subtract(now)));
                }));
    }

    private static Map<Measure, BigDecimal> measure(List<Bill> bills, Filter filter) {
        Map<Measure, BigDecimal> sums = new LinkedHashMap<>();
        for (UsageLine usage : Books.lines(bills, filter)) {
            Buckets buckets = Buckets.of(usage);
            List<BigDecimal> values = List.of(
                    buckets.minutes(),
                    buckets.interstate(),
                    buckets.intrastateVoip(),
                    buckets.intrastate(),
                    BigDecimal.ZERO,
                    BigDecimal.ZERO);
            for (int i = 0; i < values.size(); i++) {
                sums.merge(
                        new Measure(Carrier.label(usage.line().carrier()), usage.endOffice(), MEASURES.get(i)),
                        values.get(i),
                        BigDecimal::add);
            }
        }
        for (Charge charge : Books.charges(bills, filter)) {
            boolean unrated = charge.priced().element().equals(PricedQuantity.ACCESS_MINUTES);
            sums.merge(
                    new Measure(
                            Carrier.label(charge.carrier()),
                            charge.endOffice(),
                            unrated ? "unrated_minutes" : "amount"),
                    unrated ? charge.priced().quantity() : requireNonNullElse(charge.amount(), BigDecimal.ZERO),
                    BigDecimal::add);
        }
        return sums;
    }
}
