package io.offhook.report.statement;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Carriers;
import io.offhook.config.Settings;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.UsageLine;
import io.offhook.model.call.Carrier;
import io.offhook.model.tariff.BillCycle;
import io.offhook.model.tariff.Tariff;
import io.offhook.report.Books;
import io.offhook.report.Filter;
import io.offhook.report.Report;
import io.offhook.text.Mistake;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What a carrier is sent for one period. With the exported calls, it holds all that is needed to work out its amounts. */
public record Statement(
        String title,
        List<Map.Entry<String, String>> facts,
        Report.Money total,
        String totalNote,
        Map<String, Report> tables) {
    static final String CHARGES = "Charges";

    public static Statement of(Books books, YearMonth period, Filter filter) {
        List<Bill> bills = books.bills(period, filter, true);
        List<UsageLine> lines = Books.lines(bills, filter);
        List<Charge> charges = Books.charges(bills, filter);
        String carrier = Carrier.label(filter.carrier());
        if (lines.isEmpty()) {
            throw new Mistake("carrier " + carrier + " has no usage in " + period);
        }
        ChargeTables priced = new ChargeTables(books, period, lines, charges);
        Map<String, Report> tables = new LinkedHashMap<>();
        tables.put(CHARGES, priced.charges());
        tables.put("Quantities", priced.quantities());
        tables.put("Minutes", UsageTables.minutes(lines));
        tables.put("Factors", UsageTables.factors(lines));
        return new Statement(
                "Switched access statement, " + period + ", carrier " + carrier,
                facts(books, period, filter, lines),
                new Report.Money(Charge.total(charges)),
                Charge.isPartial(charges) ? "(partial: unrated quantities are not included)" : "",
                tables);
    }

    /** Names and addresses are today's, so that a closed period's statement can be sent again after a move. */
    private static List<Map.Entry<String, String>> facts(
            Books books, YearMonth period, Filter filter, List<UsageLine> lines) {
        BillCycle cycle = books.periods().cycle();
        Settings settings = books.configuration().settings();
        Carriers.Details customer = books.configuration().carriers().of(filter.carrier());
        String carrier = Carrier.label(filter.carrier());
        List<Tariff> tariffs = lines.stream()
                .map(usage -> requireNonNull(books.biller()
                        .group(
                                books.configuration(),
                                usage.endOffice(),
                                usage.line().trunkGroup())
                        .office()
                        .tariff()))
                .collect(Collectors.toMap(Tariff::id, tariff -> tariff, (one, other) -> one, TreeMap::new))
                .values()
                .stream()
                .toList();
        List<Map.Entry<String, String>> facts = new ArrayList<>(List.of(
                Map.entry(
                        "From",
                        books.biller().configurationOf(period).settings().company()),
                Map.entry("To", customer.name()),
                Map.entry("Address", customer.address()),
                Map.entry("Account", customer.account()),
                Map.entry("Carrier code", carrier),
                Map.entry(
                        "Invoice",
                        period + "-" + carrier
                                + (filter.endOffice().isEmpty()
                                        ? ""
                                        : "-" + lines.get(0).endOffice())),
                Map.entry("Status", books.periods().isClosed(period) ? "Final" : "Draft: the period is still open"),
                Map.entry("Usage", cycle.firstDay(period) + " to " + cycle.lastDay(period)),
                Map.entry("Bill date", cycle.billDate(period).toString())));
        tariffs.forEach(tariff -> facts.add(Map.entry(
                tariffs.size() == 1 || tariff.state().isEmpty() ? "Due date" : "Due date, " + tariff.state(),
                terms(tariff, cycle.billDate(period), settings.billing()))));
        facts.add(Map.entry("Pay to", settings.billing().remitTo()));
        facts.add(Map.entry(
                "Disputes",
                settings.billing().disputesTo().isEmpty()
                        ? ""
                        : settings.billing().disputesTo()
                                + ". Write with the account, the bill date and the charges disputed."));
        facts.add(Map.entry(
                "Access minutes",
                Long.toString(lines.stream()
                        .mapToLong(usage -> usage.share().minutes())
                        .sum())));
        return facts.stream().filter(fact -> !fact.getValue().isEmpty()).toList();
    }

    private static String terms(Tariff tariff, LocalDate billDate, Settings.Billing billing) {
        Tariff.Payment payment = tariff.payment();
        if (payment == null) {
            return billDate.plusDays(billing.paymentDays()).toString();
        }
        LocalDate due = billDate.plusDays(payment.dueDays());
        return due + (payment.graceDays() == 0 ? "" : "; payable by " + due.plusDays(payment.graceDays()))
                + (payment.disputeDays() == 0
                        ? ""
                        : "; disputes must be received by " + billDate.plusDays(payment.disputeDays()))
                + " (" + (tariff.name() + " " + payment.section()).strip() + ")";
    }
}
