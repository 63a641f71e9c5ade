package io.offhook.report.statement;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.config.Carriers;
import io.offhook.model.call.Carrier;
import io.offhook.report.Books;
import io.offhook.report.Filter;
import io.offhook.report.Invoice;
import io.offhook.report.Report;
import io.offhook.report.Style;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.time.YearMonth;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The list of a period's invoices, and all their statements in one archive. */
public final class Register {
    public static final String MEDIA_TYPE = "application/zip";

    private Register() {}

    /** Where tariffs give an invoice several due dates, this has the earliest. */
    public static Report of(Books books, Filter filter) {
        return of(
                books,
                each -> books.periods(filter)
                        .forEach(period -> Invoice.all(books, period, filter).forEach(each)));
    }

    private static Report of(Books books, Consumer<Consumer<Invoice>> invoices) {
        return Report.of(
                        "invoice,period,carrier,name,account,first_day,last_day,statement_date,due_date,status,total,partial",
                        row -> invoices.accept(invoice -> {
                            YearMonth period = invoice.period();
                            Carriers.Details customer = books.biller()
                                    .configurationOf(period)
                                    .carriers()
                                    .of(invoice.carrier());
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
                        }))
                .summing("total");
    }

    /** Each statement as HTML and as a workbook, with the register. The bills are worked out once, so all agree even while records arrive. */
    public static void writeArchive(Books books, List<Invoice> invoices, OutputStream out) throws IOException {
        ZipOutputStream zip = new ZipOutputStream(out);
        StringWriter register = new StringWriter();
        Style.CSV.write(of(books, invoices::forEach), register);
        put(
                zip,
                "register-" + invoices.get(0).period() + ".csv",
                register.toString().getBytes(UTF_8));
        for (Invoice invoice : invoices) {
            Statement statement = Statement.of(books, invoice, invoice.number());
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
