package io.offhook.report.statement;

import io.offhook.core.billing.Bill;
import io.offhook.core.billing.ClosedResult;
import io.offhook.core.billing.SignalingCharges;
import io.offhook.core.toll.TollStatement;
import io.offhook.report.bills.Invoice;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;

/** Works out all that a closed period will ever show, for the last time. */
public final class Sealing {
    private Sealing() {}

    /** @param books with every end office's bill frozen */
    public static void write(Books books, YearMonth period, ClosedResult.Writer out) {
        SignalingCharges signaling = new SignalingCharges(books.biller(), books.store(), period);
        List<Bill> bills = new ArrayList<>();
        for (String office : books.offices(period, Filter.ALL)) {
            Bill frozen = books.biller().bill(period, office, true);
            Bill whole = signaling.addTo(frozen);
            out.addBill(office, frozen, whole);
            bills.add(whole);
        }
        out.addAdjustments(books.adjustments(period, Filter.ALL));
        TollStatement.store(books.ownToll(period), out);
        List<Invoice> invoices = Invoice.all(books, period, Filter.ALL, bills);
        Register.store(books, invoices, out);
        for (Invoice invoice : invoices) {
            Statement.store(books, invoice, out);
        }
        out.seal();
    }
}
