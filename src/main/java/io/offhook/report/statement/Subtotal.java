package io.offhook.report.statement;

import io.offhook.report.table.Report;

/** The sum of the amounts in some rows just above it, leaving out other subtotals. */
record Subtotal(Report.Money amount, int rows) {
    @Override
    public String toString() {
        return amount.toString();
    }
}
