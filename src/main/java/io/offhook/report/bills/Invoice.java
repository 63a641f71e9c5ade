package io.offhook.report.bills;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.config.Adjustments;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.UsageLine;
import io.offhook.model.call.Carrier;
import io.offhook.model.network.Network;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** All that one carrier is billed in one period. Statements, the register and the summary are all made from these, so they agree. */
public record Invoice(
        YearMonth period, int carrier, List<UsageLine> lines, List<Charge> charges, List<Adjustments.Row> adjustments) {
    /** By carrier. Only the filter's carrier and end office count, since a charge covers many lines. */
    public static List<Invoice> all(Books books, YearMonth period, Filter filter) {
        return all(books, period, filter, books.bills(period, filter, true));
    }

    public static List<Invoice> all(Books books, YearMonth period, Filter filter, List<Bill> bills) {
        Map<Integer, List<UsageLine>> lines = Books.lines(bills, filter.broad()).stream()
                .collect(groupingBy(usage -> usage.line().carrier()));
        Map<Integer, List<Charge>> charges =
                Books.charges(bills, filter).stream().collect(groupingBy(Charge::carrier));
        Map<Integer, List<Adjustments.Row>> adjustments =
                books.adjustments(period, filter).stream().collect(groupingBy(Adjustments.Row::carrier));
        return Stream.of(lines.keySet(), charges.keySet(), adjustments.keySet())
                .flatMap(Set::stream)
                .distinct()
                .sorted()
                .map(carrier -> new Invoice(
                        period,
                        carrier,
                        lines.getOrDefault(carrier, List.of()),
                        charges.getOrDefault(carrier, List.of()),
                        adjustments.getOrDefault(carrier, List.of())))
                .toList();
    }

    /** Its part at each end office, by canonical name. An adjustment belongs to none. */
    public Map<String, Invoice> byEndOffice() {
        Map<String, List<Charge>> own =
                charges.stream().collect(groupingBy(charge -> Network.canonical(charge.endOffice())));
        Map<String, Invoice> parts = new TreeMap<>();
        lines.stream()
                .collect(groupingBy(usage -> Network.canonical(usage.endOffice())))
                .forEach((office, usage) -> parts.put(
                        office, new Invoice(period, carrier, usage, own.getOrDefault(office, List.of()), List.of())));
        return parts;
    }

    public String number() {
        return period + "-" + Carrier.label(carrier);
    }

    public BigDecimal total() {
        return Charge.total(charges).add(Adjustments.total(adjustments));
    }

    /** Whether some quantity has no rate, and so is missing from the total. */
    public boolean isPartial() {
        return Charge.isPartial(charges);
    }
}
