package io.offhook.report.suspense;

import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.table.Report;
import java.time.LocalDate;

/** The report of what has been sent. */
public final class LoadReports {
    private LoadReports() {}

    public static Report list(Books books, String source) {
        return Report.of(
                        "load,source,format,received_at,bytes,first_day,last_day,read,mediated,duplicate,ignored,suspended,written_off,pending,withdrawn",
                        row -> {
                            for (Load load : Load.all(books.store())) {
                                Balance counts = load.balance;
                                if (source.isEmpty() || Selection.isSource(source, load.source())) {
                                    row.add(
                                            LoadDay.label(load.id),
                                            load.source(),
                                            load.format(),
                                            Times.format(load.firstMs()),
                                            load.bytes(),
                                            load.hasDays() ? LocalDate.ofEpochDay(load.firstDay()) : null,
                                            load.hasDays() ? LocalDate.ofEpochDay(load.lastDay()) : null,
                                            counts.read(),
                                            counts.count(Outcome.MEDIATED),
                                            counts.count(Outcome.DUPLICATE),
                                            counts.count(Outcome.IGNORED),
                                            counts.count(Outcome.SUSPENDED),
                                            counts.writtenOff(),
                                            counts.pending(),
                                            counts.withdrawn());
                                }
                            }
                        })
                .summing(
                        "read", "mediated", "duplicate", "ignored", "suspended", "written_off", "pending", "withdrawn");
    }
}
