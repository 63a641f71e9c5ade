package io.offhook.report;

import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.PricedQuantity;
import io.offhook.core.billing.UsageLine;
import io.offhook.model.call.Carrier;
import io.offhook.model.tariff.BillCycle;
import io.offhook.text.Decimals;
import io.offhook.text.Mistake;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What a carrier is sent for one period: minutes, factors, rates and tariff sections. */
public record Statement(String title, List<Map.Entry<String, String>> facts, Map<String, Report> tables) {
    public static Statement of(Books books, YearMonth period, Filter filter) {
        List<Bill> bills = books.bills(period, filter, true);
        List<UsageLine> lines = Books.lines(bills, filter);
        List<Charge> charges = Books.charges(bills, filter);
        String carrier = Carrier.label(filter.carrier());
        if (lines.isEmpty()) {
            throw new Mistake("carrier " + carrier + " has no usage in " + period);
        }
        BillCycle cycle = books.periods().cycle();
        BigDecimal total = Charge.total(charges);
        boolean partial = Charge.isPartial(charges);
        List<Map.Entry<String, String>> facts = Stream.of(
                        Map.entry(
                                "From",
                                books.biller()
                                        .configurationOf(period)
                                        .settings()
                                        .company()),
                        Map.entry("Carrier", carrier),
                        Map.entry("Usage", cycle.firstDay(period) + " to " + cycle.lastDay(period)),
                        Map.entry("Bill date", cycle.billDate(period).toString()),
                        Map.entry(
                                "Status",
                                books.periods().isClosed(period) ? "Final" : "Draft: the period is still open"),
                        Map.entry(
                                "Access minutes",
                                Long.toString(lines.stream()
                                        .mapToLong(usage -> usage.share().minutes())
                                        .sum())),
                        Map.entry(
                                "Total",
                                "$" + new Report.Money(total)
                                        + (partial ? " (partial: unrated quantities are not included)" : "")))
                .filter(fact -> !fact.getValue().isEmpty())
                .toList();
        Map<String, Report> tables = new LinkedHashMap<>();
        tables.put("Charges", chargeTable(charges));
        tables.put("Minutes", minuteTable(lines));
        tables.put("Factors", factorTable(lines));
        return new Statement("Switched access statement, " + period + ", carrier " + carrier, facts, tables);
    }

    private static Report chargeTable(List<Charge> charges) {
        return Report.of("End office,Element,Jurisdiction,Quantity,Rate,Amount,Tariff and section", row -> {
            for (Charge charge : charges) {
                PricedQuantity priced = charge.priced();
                row.add(
                        charge.endOffice(),
                        priced.element()
                                + (charge.basis() == null ? "" : ", " + charge.corrects() + " " + charge.basis()),
                        priced.bucket(),
                        priced.quantity(),
                        priced.rate(),
                        Report.Money.of(charge.amount()),
                        priced.rate() == null ? "unrated" : priced.authority());
            }
        });
    }

    private static Report minuteTable(List<UsageLine> lines) {
        return Report.of(
                "End office,Trunk group,Direction,Traffic,Detail,Usage of,Basis,Calls,Minutes,PIU %,PIU source,PVU %,Interstate,Intrastate VoIP,Intrastate",
                row -> {
                    for (UsageLine usage : lines) {
                        Buckets buckets = Buckets.of(usage);
                        // The statement is headed by its period and carrier.
                        row.add(Stream.concat(
                                        usage.key().stream().skip(2),
                                        Stream.of(
                                                usage.sums().calls(),
                                                usage.share().minutes(),
                                                usage.split().piu(),
                                                usage.split().piuSource(),
                                                usage.split().pvu(),
                                                buckets.interstate(),
                                                buckets.intrastateVoip(),
                                                buckets.intrastate()))
                                .toArray());
                    }
                });
    }

    private static Report factorTable(List<UsageLine> lines) {
        Set<List<String>> rows = new LinkedHashSet<>();
        for (UsageLine usage : lines) {
            UsageLine.Split split = usage.split();
            String tariff = usage.share().tariff();
            rows.add(List.of(
                    usage.endOffice(),
                    "Rounding",
                    "rounded up once per " + usage.share().per().toString().replace('-', ' '),
                    tariff + " " + usage.share().section()));
            rows.add(List.of(
                    usage.endOffice(),
                    "PIU " + split.piu() + "%",
                    split.piuSource() + ": " + split.piuEvidence(),
                    tariff + " " + split.piuSection()));
            rows.add(List.of(
                    usage.endOffice(),
                    "PVU " + Decimals.plain(split.pvu()) + "%",
                    String.join("; ", split.pvuEvidence()),
                    tariff + " " + split.pvuSection()));
        }
        return Report.of(
                "End office,Rule,Basis,Tariff and section", row -> rows.forEach(cells -> row.add(cells.toArray())));
    }
}
