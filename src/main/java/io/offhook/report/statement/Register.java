package io.offhook.report.statement;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.config.Carriers;
import io.offhook.core.billing.ClosedResult;
import io.offhook.model.call.Carrier;
import io.offhook.report.bills.Invoice;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import io.offhook.report.table.Style;
import io.offhook.store.Packer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.time.YearMonth;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The list of a period's invoices, and all their statements in one archive. */
public final class Register {
    public static final String MEDIA_TYPE = "application/zip";

    private static final String DOCUMENT = "register";
    private static final String COLUMNS =
            "invoice,period,carrier,name,account,first_day,last_day,statement_date,due_date,status,total,partial";
    private static final int CARRIER = List.of(COLUMNS.split(",")).indexOf("carrier");

    private Register() {}

    /** Where tariffs give an invoice several due dates, this has the earliest. */
    public static Report of(Books books, Filter filter) {
        return Report.of(
                        COLUMNS,
                        row -> books.periods(filter)
                                .forEach(period -> stored(books, period)
                                        .orElseGet(() -> compose(books, Invoice.all(books, period, filter)))
                                        .rows()
                                        .writeTo(cells -> {
                                            if (filter.hasCarrier(Carrier.parse(Report.text(cells[CARRIER])))) {
                                                row.add(cells);
                                            }
                                        })))
                .summing("total");
    }

    static void store(Books books, List<Invoice> invoices, ClosedResult.Writer out) {
        out.add(DOCUMENT, StoredTables.pack(compose(books, invoices), new Packer()));
    }

    private static Optional<Report> stored(Books books, YearMonth period) {
        return books.result(period).flatMap(result -> result.read(DOCUMENT, StoredTables::unpack));
    }

    private static Report compose(Books books, List<Invoice> invoices) {
        return Report.of(
                COLUMNS,
                row -> invoices.forEach(invoice -> {
                    YearMonth period = invoice.period();
                    Carriers.Details customer =
                            books.biller().configurationOf(period).carriers().of(invoice.carrier());
                    Terms terms = Terms.of(books, invoice);
                    row.add(
                            invoice.number(),
                            period,
                            Carrier.label(invoice.carrier()),
                            customer.name(),
                            customer.account(),
                            books.periods().cycle().firstDay(period),
                            books.periods().cycle().lastDay(period),
                            terms.date(),
                            terms.earliestDue(),
                            books.periods().isClosed(period) ? "final" : "draft",
                            new Report.Money(invoice.total()),
                            invoice.isPartial() ? "yes" : "no");
                }));
    }

    /** Each statement as HTML and as a workbook, with the register. The bills are worked out once, so all agree even while records arrive. */
    public static void writeArchive(Books books, List<Invoice> invoices, OutputStream out) throws IOException {
        ZipOutputStream zip = new ZipOutputStream(out);
        StringWriter register = new StringWriter();
        YearMonth period = invoices.get(0).period();
        Style.CSV.write(stored(books, period).orElseGet(() -> compose(books, invoices)), register);
        put(zip, "register-" + period + ".csv", register.toString().getBytes(UTF_8));
        for (Invoice invoice : invoices) {
            Statement statement = Statement.of(books, invoice);
            put(
                    zip,
                    "statement-" + invoice.number() + ".html",
                    StatementHtml.of(statement).getBytes(UTF_8));
            put(zip, "statement-" + invoice.number() + ".xlsx", StatementWorkbook.of(statement));
        }
        zip.close();
    }

    private static void put(ZipOutputStream zip, String name, byte[] content) throws IOException {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(content);
    }
}
