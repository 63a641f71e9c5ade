package io.offhook.server.admin;

import io.offhook.core.entry.Correction;
import io.offhook.core.mediation.RecordRereader;
import io.offhook.core.period.Periods;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Reason;
import io.offhook.model.network.Network;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.suspense.Selection;
import io.offhook.report.table.Report;
import io.offhook.runtime.node.CoreHost;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.time.YearMonth;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The acts that put a mistake right. Each is checked here, and then made by the {@link Corrector}. */
public final class Corrections {
    private static final int MOST_PREFERRED = 5000;

    private final CoreHost host;
    private final Corrector corrector;

    public Corrections(CoreHost host, RunningJobs jobs) {
        this.host = host;
        this.corrector = new Corrector(host, jobs);
    }

    /**
     * @param again whether to withdraw also the records that came after an earlier withdrawal, as on an open
     *     connection
     */
    public Report withdraw(long id, boolean again, Actor actor, boolean dryRun) throws IOException {
        Load load = Load.find(host.store(), id)
                .orElseThrow(() -> new Mistake("there is no load " + LoadDay.label(id) + ": see 'offhook loads'"));
        long since = load.balance.read() - load.balance.withdrawn();
        if (load.balance.withdrawn() > 0 && since > 0 && !again) {
            throw new Mistake("load " + LoadDay.label(id) + " has been withdrawn, and has brought " + since
                    + " more since: to withdraw those records too, add --again");
        }
        return corrector.run(
                new Correction.Withdraw(id),
                actor.begin("withdraw", LoadDay.label(id) + " (" + load.source() + ")"),
                dryRun);
    }

    /** A connection's load can grow between a look at it and its withdrawal. */
    public void requireRecords(long id, long records) {
        Load.find(host.store(), id)
                .filter(load -> load.balance.read() != records)
                .ifPresent(load -> {
                    throw new Mistake("load " + LoadDay.label(id) + " has " + load.balance.read()
                            + " records by now, and not " + records + ": stop its sender, and look at it again");
                });
    }

    /** @param from null for the earliest open period */
    public Report reprocess(@Nullable YearMonth from, String endOffice, Actor actor, boolean dryRun)
            throws IOException {
        Books books = Books.open(host.store());
        if (!endOffice.isEmpty() && books.configuration().network().office(endOffice) == null) {
            throw new Mistake("end_office " + Labels.quote(endOffice) + " is not configured");
        }
        YearMonth first = from != null
                ? from
                : books.periods(Filter.ALL).stream()
                        .filter(period -> !books.periods().isClosed(period))
                        .findFirst()
                        .orElseGet(() -> books.shared().closures().stream()
                                .map(closure -> closure.period().plusMonths(1))
                                .max(Comparator.naturalOrder())
                                .orElse(Correction.Reprocess.THE_START));
        // Records that are all suspended or ignored may be of a period before any that has calls.
        boolean all = from == null && books.shared().closures().isEmpty();
        return corrector.run(
                new Correction.Reprocess(
                        all ? Correction.Reprocess.THE_START : first,
                        Network.canonical(endOffice),
                        books.configuration().fingerprint()),
                actor.begin("reprocess", "from " + first + (endOffice.isEmpty() ? "" : " at " + endOffice)),
                dryRun);
    }

    public Report reopen(YearMonth period, Actor actor, boolean dryRun) throws IOException {
        Books books = Books.open(host.store());
        Periods.Closure closure =
                books.periods().closure(period).orElseThrow(() -> new Mistake(period + " is not closed"));
        if (books.hadEnded(period, closure.closedMs())) {
            throw new Mistake(period + " had ended when it was closed, so its bills stand: 'offhook reprocess --from "
                    + period + "' puts them right on the next ones");
        }
        books.periods().closures().stream()
                .map(Periods.Closure::period)
                .filter(period::isBefore)
                .max(Comparator.naturalOrder())
                .ifPresent(later -> {
                    throw new Mistake(later + " is closed too: reopen it first");
                });
        return corrector.run(new Correction.Reopen(period), actor.begin("reopen", period.toString()), dryRun);
    }

    /** Of several selected records of one call, the last to have come is chosen. */
    public Report prefer(Selection selection, Actor actor, boolean dryRun) throws IOException {
        Books books = Books.open(host.store());
        RecordRereader rereader = new RecordRereader(books.configuration());
        Map<Long, Suspended> chosen = new LinkedHashMap<>();
        selection.scan(books, record -> {
            if (record.refusal().reason() == Reason.CONFLICT) {
                rereader.identity(record).ifPresent(call -> chosen.put(call, record));
            }
            return chosen.size() <= MOST_PREFERRED;
        });
        if (chosen.isEmpty()) {
            throw new Mistake(
                    "that selects no call record in conflict: see 'offhook suspense list --reason conflict --detailed'. For events, withdraw the load that is wrong");
        }
        if (chosen.size() > MOST_PREFERRED) {
            throw new Mistake("that selects more than " + MOST_PREFERRED
                    + " conflicts: withdraw the load that is wrong, and these will stand");
        }
        return corrector.run(
                new Correction.Prefer(
                        List.copyOf(chosen.values()), books.configuration().fingerprint(), actor.note()),
                actor.begin("prefer", selection.toString()),
                dryRun);
    }
}
