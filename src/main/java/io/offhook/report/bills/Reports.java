package io.offhook.report.bills;

import io.offhook.config.Adjustments;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.Estimate;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.measure.LineKey;
import io.offhook.core.period.Periods;
import io.offhook.core.suspense.Balance;
import io.offhook.core.toll.TollDifference;
import io.offhook.core.toll.TollLine;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.tariff.BillCycle;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.Tariff;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The reports of usage and money. Their columns are a published interface: they may only grow, at the end. */
public final class Reports {
    public static final String LINE_KEY = "period,carrier,end_office,trunk_group,direction,traffic,detail";

    private static final String USAGE = LINE_KEY
            + ",calls,seconds,minutes,piu,piu_source,pvu,interstate,intrastate_voip,intrastate,usage_period,basis";
    private static final String CHARGES = "period,carrier,end_office,element,bucket,quantity,rate,amount";

    private Reports() {}

    public static Report usage(Books books, Filter filter) {
        return usage(each -> books.periods(filter)
                .forEach(period -> books.lines(period, filter).forEach(each)));
    }

    public static Report usage(Consumer<Consumer<UsageLine>> lines) {
        return Report.of(
                        USAGE,
                        row -> lines.accept(usage -> row.add(
                                usage.period(),
                                Carrier.label(usage.line().carrier()),
                                usage.endOffice(),
                                usage.line().trunkGroup(),
                                usage.line().direction(),
                                usage.line().traffic(),
                                usage.line().detail(),
                                usage.sums().calls(),
                                BigDecimal.valueOf(usage.sums().ms(), 3),
                                usage.share().minutes(),
                                usage.split().piu(),
                                usage.split().piuSource(),
                                usage.split().pvu(),
                                usage.minutesIn(Bucket.INTERSTATE),
                                usage.minutesIn(Bucket.INTRASTATE_VOIP),
                                usage.minutesIn(Bucket.INTRASTATE),
                                usage.usagePeriod(),
                                usage.basis())))
                .summing("calls", "seconds", "minutes", "interstate", "intrastate_voip", "intrastate");
    }

    public static Report charges(Books books, Filter filter) {
        return charges(books, filter, false);
    }

    public static Report charges(Books books, Filter filter, boolean detailed) {
        Report columns = charges(detailed, none -> {});
        return new Report(
                columns.columns(),
                row -> {
                    for (YearMonth period : books.periods(filter)) {
                        charges(detailed, Books.charges(books.bills(period, filter, true), filter)::forEach)
                                .rows()
                                .writeTo(row);
                        books.adjustments(period, filter)
                                .forEach(adjustment -> row.add(Arrays.copyOf(
                                        new @Nullable Object[] {
                                            period,
                                            Carrier.label(adjustment.carrier()),
                                            "",
                                            Adjustments.ELEMENT,
                                            adjustment.bucket(),
                                            null,
                                            null,
                                            new Report.Money(adjustment.amount())
                                        },
                                        columns.columns().size())));
                    }
                },
                columns.summed());
    }

    /** @param detailed whether to say which closed period a row puts right */
    public static Report charges(boolean detailed, Consumer<Consumer<Charge>> charges) {
        List<String> columns = List.of((CHARGES + (detailed ? ",corrects,basis" : "")).split(","));
        return Report.of(
                        String.join(",", columns),
                        row -> charges.accept(charge -> row.add(Arrays.copyOf(
                                new Object[] {
                                    charge.period(),
                                    Carrier.label(charge.carrier()),
                                    charge.endOffice(),
                                    charge.priced().element(),
                                    charge.priced().bucket(),
                                    charge.priced().quantity(),
                                    charge.priced().rate(),
                                    Report.Money.of(charge.amount()),
                                    charge.corrects(),
                                    charge.basis()
                                },
                                columns.size()))))
                .summing("amount");
    }

    /** A total is partial while any of its quantities is unrated. */
    public static Report chargeTotals(Books books, Filter filter) {
        return Report.of(
                "period,carrier,amount,partial",
                row -> books.periods(filter)
                        .forEach(period -> Invoice.all(books, period, filter).stream()
                                .filter(invoice -> !invoice.charges().isEmpty()
                                        || !invoice.adjustments().isEmpty())
                                .forEach(invoice -> row.add(
                                        period,
                                        Carrier.label(invoice.carrier()),
                                        new Report.Money(invoice.total()),
                                        invoice.isPartial() ? "yes" : "no"))));
    }

    public static Report toll(Books books, Filter filter) {
        return Report.of("period,account,tariff,plan,item,calls,minutes,rate,amount,section,corrects,basis", row -> {
                    for (YearMonth period :
                            filter.period() == null ? books.periods(filter) : List.of(filter.period())) {
                        for (TollDifference.Row toll : books.toll(period)) {
                            TollLine line = toll.line();
                            row.add(
                                    period,
                                    line.account(),
                                    line.tariff(),
                                    line.plan(),
                                    line.item(),
                                    line.calls(),
                                    line.minutes(),
                                    line.rate(),
                                    Report.Money.of(line.amount()),
                                    line.section(),
                                    toll.corrects(),
                                    toll.basis());
                        }
                    }
                })
                .summing("amount");
    }

    public static Report periods(Books books) {
        SortedSet<YearMonth> periods = new TreeSet<>(books.periods(Filter.ALL));
        books.periods().closures().forEach(closure -> periods.add(closure.period()));
        BillCycle cycle = books.periods().cycle();
        return Report.of(
                "period,first_day,last_day,bill_date,status,closed_at,statement_date",
                row -> periods.forEach(period -> {
                    Optional<Periods.Closure> closure = books.periods().closure(period);
                    row.add(
                            period,
                            cycle.firstDay(period),
                            cycle.lastDay(period),
                            cycle.billDate(period),
                            closure.map(closed -> closed.expired() ? "expired" : "closed")
                                    .orElse("open"),
                            closure.map(closed -> Times.format(closed.closedMs()))
                                    .orElse(null),
                            closure.map(closed -> books.statementDate(period, closed.closedMs()))
                                    .orElse(null));
                }));
    }

    /** An empty one has a row with no line, so that it can be seen and withdrawn. */
    public static Report estimates(Books books, List<Estimate> estimates) {
        return Report.of(
                        "period,end_office,from,to,day,carrier,trunk_group,direction,traffic,detail,calls,seconds,warning",
                        row -> {
                            for (Estimate estimate : estimates) {
                                LocalDate from = LocalDate.ofEpochDay(estimate.firstDay());
                                LocalDate to = LocalDate.ofEpochDay(estimate.lastDay());
                                String warning =
                                        warning(books.configuration().network().office(estimate.endOffice()));
                                if (estimate.dailyUsage().stream()
                                        .allMatch(daily -> daily.cells().isEmpty())) {
                                    row.add(
                                            estimate.period(),
                                            estimate.endOffice(),
                                            from,
                                            to,
                                            null,
                                            null,
                                            null,
                                            null,
                                            null,
                                            null,
                                            0,
                                            0,
                                            "it is empty: withdraw it");
                                }
                                for (DailyUsage daily : estimate.dailyUsage()) {
                                    for (DailyUsage.Cell cell : daily.cells()) {
                                        LineKey line = cell.line();
                                        row.add(
                                                estimate.period(),
                                                estimate.endOffice(),
                                                from,
                                                to,
                                                LocalDate.ofEpochDay(daily.day()),
                                                Carrier.label(line.carrier()),
                                                line.trunkGroup(),
                                                line.direction(),
                                                line.traffic(),
                                                line.detail(),
                                                cell.sums().calls(),
                                                BigDecimal.valueOf(cell.sums().ms(), 3),
                                                warning);
                                    }
                                }
                            }
                        })
                .summing("calls", "seconds");
    }

    private static String warning(@Nullable EndOffice office) {
        Tariff tariff = office == null ? null : office.tariff();
        return tariff == null || tariff.allowsEstimates()
                ? ""
                : "tariff " + tariff.id() + " does not provide for estimates";
    }

    public static Report endOffices(Books books) {
        return Report.of(
                "end_office,state,time_zone",
                row -> books.configuration()
                        .network()
                        .offices()
                        .forEach(office -> row.add(office.name(), office.state(), office.zone())));
    }

    public static Report history(Books books) {
        return Report.of(
                "time,who,address,act,subject,note,outcome",
                row -> HistoryLine.all(books.store())
                        .forEach(act -> row.add(
                                Times.format(act.atMs()),
                                act.who(),
                                act.address(),
                                act.what(),
                                act.subject(),
                                act.note(),
                                act.outcome())));
    }

    /** The usage or the charges of each close that was undone, with the time of that close last. */
    public static Report voidBills(Books books, YearMonth period, Filter filter, boolean usage) {
        return Report.of(
                (usage ? USAGE : CHARGES) + ",closed_at",
                row -> Bill.voided(books.store(), period).forEach((closedMs, all) -> {
                    List<Bill> bills = all.stream()
                            .filter(bill -> bill.lines().stream().anyMatch(line -> filter.hasOffice(line.endOffice())))
                            .toList();
                    (usage
                                    ? usage(Books.lines(bills, filter)::forEach)
                                    : charges(false, Books.charges(bills, filter)::forEach))
                            .rows()
                            .writeTo(cells ->
                                    row.add(Stream.concat(Arrays.stream(cells), Stream.of(Times.format(closedMs)))
                                            .toArray()));
                }));
    }

    public static Report balance(Balance balance) {
        return Report.of(
                String.join(",", balance.figures().keySet()),
                row -> row.add(balance.figures().values().toArray()));
    }
}
