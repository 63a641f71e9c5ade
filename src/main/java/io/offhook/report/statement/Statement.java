package io.offhook.report.statement;

import io.offhook.config.Carriers;
import io.offhook.config.Configuration;
import io.offhook.config.Settings;
import io.offhook.core.billing.ClosedResult;
import io.offhook.core.period.Periods;
import io.offhook.model.call.Carrier;
import io.offhook.model.tariff.BillCycle;
import io.offhook.report.bills.ChargeShares;
import io.offhook.report.bills.Invoice;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What a carrier is sent for one period. With the exported calls, it holds all that is needed to work out its amounts. */
public record Statement(
        String title,
        List<Map.Entry<String, String>> facts,
        Report.Money total,
        String totalNote,
        Map<String, Report> tables) {
    static final String CHARGES = "Charges";

    /** A sealed period's is the one that its close stored. */
    public static Statement of(Books books, YearMonth period, Filter filter) {
        return books.result(period)
                .map(result -> result.read(document(filter.carrier(), filter.endOffice()), Statement::unpack))
                .orElseGet(() -> Invoice.all(books, period, filter).stream()
                        .findFirst()
                        .map(invoice ->
                                compose(books, invoice, !filter.endOffice().isEmpty())))
                .orElseThrow(
                        () -> new Mistake("carrier " + Carrier.label(filter.carrier()) + " has no usage in " + period));
    }

    static Statement of(Books books, Invoice invoice) {
        return books.result(invoice.period())
                .flatMap(result -> result.read(document(invoice.carrier(), ""), Statement::unpack))
                .orElseGet(() -> compose(books, invoice, false));
    }

    /** Stores an invoice's statement, and that of each of its end offices. */
    static void store(Books books, Invoice invoice, ClosedResult.Writer out) {
        out.add(document(invoice.carrier(), ""), compose(books, invoice, false).pack());
        invoice.byEndOffice()
                .forEach((office, part) -> out.add(
                        document(invoice.carrier(), office),
                        compose(books, part, true).pack()));
    }

    private static String document(int carrier, String endOffice) {
        return "statement " + Carrier.label(carrier) + " " + endOffice;
    }

    private Packer pack() {
        return new Packer()
                .text(title)
                .list(facts, (fact, out) -> out.text(fact.getKey()).text(fact.getValue()))
                .text(total.toString())
                .text(totalNote)
                .list(tables.entrySet(), (table, out) -> StoredTables.pack(table.getValue(), out.text(table.getKey())));
    }

    private static Statement unpack(Unpacker in) {
        Statement statement = new Statement(
                in.text(),
                in.list(fact -> Map.entry(fact.text(), fact.text())),
                StoredTables.money(in),
                in.text(),
                new LinkedHashMap<>());
        for (int left = in.integer(); left > 0; left--) {
            statement.tables.put(in.text(), StoredTables.unpack(in));
        }
        return statement;
    }

    private static Statement compose(Books books, Invoice invoice, boolean ofOneOffice) {
        String number =
                invoice.number() + (ofOneOffice ? "-" + invoice.lines().get(0).endOffice() : "");
        ChargeShares shares = new ChargeShares(books, invoice);
        ChargeTables priced = new ChargeTables(books, invoice, shares);
        Map<String, Report> tables = new LinkedHashMap<>();
        Overview.of(books, invoice, shares).ifPresent(overview -> tables.put("Summary", overview));
        tables.put(CHARGES, priced.charges());
        if (!invoice.lines().isEmpty()) {
            tables.put("Quantities", priced.quantities());
            tables.put("Minutes", UsageTables.minutes(invoice.lines()));
            tables.put("Factors", UsageTables.factors(invoice.lines()));
        }
        return new Statement(
                "Switched access statement, " + invoice.period() + ", carrier " + Carrier.label(invoice.carrier()),
                facts(books, invoice, number),
                new Report.Money(invoice.total()),
                invoice.isPartial() ? "(partial: unrated quantities are not included)" : "",
                tables);
    }

    /** For a closed period, all of these come from the configuration that it was closed under. */
    private static List<Map.Entry<String, String>> facts(Books books, Invoice invoice, String number) {
        YearMonth period = invoice.period();
        BillCycle cycle = books.periods().cycle();
        Configuration configuration = books.biller().configurationOf(period);
        Settings.Billing billing = configuration.settings().billing();
        Carriers.Details customer = configuration.carriers().of(invoice.carrier());
        Terms terms = Terms.of(books, invoice);
        String dateName =
                books.periods().closure(period).map(Periods.Closure::dateName).orElse("Statement date");
        List<Map.Entry<String, String>> facts = new ArrayList<>(List.of(
                Map.entry("From", configuration.settings().company()),
                Map.entry("To", customer.name()),
                Map.entry("Address", customer.address()),
                Map.entry("Account", customer.account()),
                Map.entry("Carrier code", Carrier.label(invoice.carrier())),
                Map.entry("Invoice", number),
                Map.entry("Status", books.periods().isClosed(period) ? "Final" : "Draft: the period is still open"),
                Map.entry("Usage", cycle.firstDay(period) + " to " + cycle.lastDay(period)),
                Map.entry(dateName, terms.date().toString())));
        facts.addAll(terms.facts());
        facts.add(Map.entry("Pay to", billing.remitTo()));
        facts.add(Map.entry(
                "Disputes",
                billing.disputesTo().isEmpty()
                        ? ""
                        : billing.disputesTo() + ". Write with the account, the " + dateName.toLowerCase(Locale.ROOT)
                                + " and the charges disputed."));
        facts.add(Map.entry(
                "Access minutes",
                Long.toString(invoice.lines().stream()
                        .mapToLong(usage -> usage.share().minutes())
                        .sum())));
        return facts.stream().filter(fact -> !fact.getValue().isEmpty()).toList();
    }
}
