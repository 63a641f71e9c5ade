package io.offhook.report.suspense;

import io.offhook.core.assembly.circuit.CircuitId;
import io.offhook.core.mediation.RecordRereader;
import io.offhook.input.record.Reason;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.table.Report;
import io.offhook.store.Store;
import io.offhook.text.Mistake;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What an act on some suspended records would touch. Its ticket lets the act touch those records and no others. */
public final class SuspensePreview {
    private static final class Total {
        long records;
        long ms;
        long unmeasured;
    }

    private final Map<String, Map<Reason, Total>> totals = new TreeMap<>();
    private String lastId = "";
    private long hash;

    /** @param forRecycle whether to take in the other suspended events of each selected event's circuit, as a recycle does */
    public SuspensePreview(Books books, Selection selection, boolean forRecycle) {
        KeptRecord kept = new KeptRecord(books.configuration());
        RecordRereader rereader = new RecordRereader(books.configuration());
        Set<CircuitId> circuits = new HashSet<>();
        if (forRecycle) {
            selection.forEach(books, record -> rereader.circuit(record).ifPresent(circuits::add));
        }
        Selection.ALL.forEach(books, record -> {
            if (!selection.has(record, books.periods().cycle())
                    && (circuits.isEmpty()
                            || rereader.circuit(record)
                                    .filter(circuits::contains)
                                    .isEmpty())) {
                return;
            }
            Total total = totals.computeIfAbsent(record.arrival().origin().source(), any -> new EnumMap<>(Reason.class))
                    .computeIfAbsent(record.refusal().reason(), any -> new Total());
            String id = record.arrival().id();
            total.records++;
            kept.measuredMs(record.arrival().origin()).ifPresentOrElse(ms -> total.ms += ms, () -> total.unmeasured++);
            hash += Hashing.high(id);
            lastId = id.compareTo(lastId) > 0 ? id : lastId;
        });
    }

    /** A call is timed by the rules of its trunk group, so an event, or a record whose group is unknown, is unmeasured. */
    public Report report() {
        return Report.of(
                "source,reason,records,minutes,unmeasured",
                row -> totals.forEach((source, reasons) -> reasons.forEach((reason, total) -> row.add(
                        source,
                        reason,
                        total.records,
                        BigDecimal.valueOf(total.ms)
                                .divide(BigDecimal.valueOf(Times.MINUTE_MS), 2, RoundingMode.HALF_UP),
                        total.unmeasured))));
    }

    public String ticket() {
        return lastId + "." + Store.step(hash);
    }

    /** Leaves out the records that have come since a preview, and refuses if the rest are not those that it showed. */
    public static Selection narrow(Books books, Selection selection, boolean forRecycle, String ticket) {
        Selection shown = selection.upTo(ticket.split("\\.", -1)[0]);
        if (!ticket.isEmpty()
                && !new SuspensePreview(books, shown, forRecycle).ticket().equals(ticket)) {
            throw new Mistake("those suspended records have changed since they were shown: look at them again");
        }
        return shown;
    }
}
