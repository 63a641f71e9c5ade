package io.offhook.server.api;

import io.offhook.config.Configuration;
import io.offhook.core.billing.Estimate;
import io.offhook.core.billing.Estimator;
import io.offhook.core.shard.Balance;
import io.offhook.core.shard.Entry;
import io.offhook.core.shard.RecordRereader;
import io.offhook.core.shard.RecycleGroups;
import io.offhook.core.supervision.CircuitId;
import io.offhook.core.supervision.Switchboard;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.model.network.EndOffice;
import io.offhook.report.Books;
import io.offhook.report.Filter;
import io.offhook.report.Report;
import io.offhook.report.Reports;
import io.offhook.report.Selection;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.ReloadCheck;
import io.offhook.text.Fields;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** The actions of the billing month. Each becomes journal entries; they run one at a time. */
public final class Administration {
    private static final int IDS_PER_ENTRY = 2000;
    private static final int BYTES_PER_ENTRY = 4 << 20;
    private static final int MOST_EVENTS_PER_PASS = 300_000;

    private final CoreHost host;
    private final Path configurationDirectory;

    public Administration(CoreHost host, Path configurationDirectory) {
        this.host = host;
        this.configurationDirectory = configurationDirectory;
    }

    Map<String, Object> reload() {
        Configuration next = Configuration.read(configurationDirectory);
        boolean changed = !next.fingerprint().equals(host.configuration().fingerprint());
        if (changed) {
            host.command(ReloadCheck.entryFor(next, host.books()));
        }
        host.onConfigurationRead(next);
        return answer("configuration", next.fingerprint(), "changed", changed);
    }

    /**
     * A circuit's suspended events are recycled together, selected or not: without the rest, two halves of different
     * calls could pass for one. They are gathered first, a share of the circuits at a time.
     */
    Map<String, Object> recycle(Selection selection, boolean acceptsGaps) {
        Books books = books();
        RecordRereader rereader = new RecordRereader(books.configuration());
        Batches batches =
                new Batches(ids -> new Entry.Recycle(ids, acceptsGaps ? Entry.Terms.ACROSS_GAPS : Entry.Terms.USUAL));
        Set<CircuitId> circuits = new HashSet<>();
        selection.forEach(books, record -> {
            Optional<CircuitId> circuit = rereader.circuit(record);
            circuit.ifPresent(circuits::add);
            if (circuit.isEmpty() && record.refusal().reason() != Reason.TOO_LARGE) {
                batches.weigh(record.arrival().origin().content().length);
                batches.add(List.of(record.arrival().id()));
            }
        });
        int passes = circuits.isEmpty() ? 0 : (int) (Selection.ALL.count(books) / MOST_EVENTS_PER_PASS) + 1;
        for (int pass = 0; pass < passes; pass++) {
            int share = pass;
            List<RecycleGroups.Item<String>> events = new ArrayList<>();
            Selection.ALL.forEach(books, record -> {
                RecycleGroups.Item<String> item =
                        RecycleGroups.Item.of(record.arrival().id(), record, rereader);
                CircuitId circuit = item.circuit();
                if (circuit != null
                        && circuits.contains(circuit)
                        && Math.floorMod(circuit.hashCode(), passes) == share) {
                    events.add(item);
                }
            });
            for (List<String> group : RecycleGroups.of(events)) {
                batches.flush();
                batches.add(group);
            }
        }
        batches.flush();
        return answer(
                "recycled",
                batches.count,
                "still_suspended",
                new Selection(selection.filter(), null, selection.source(), selection.ids()).count(books()));
    }

    Map<String, Object> writeOff(Selection selection, String note) {
        Batches batches = new Batches(ids -> new Entry.WriteOff(ids, note, System.currentTimeMillis()));
        selection.forEach(
                books(), record -> batches.add(List.of(record.arrival().id())));
        batches.flush();
        return answer("written_off", batches.count, "note", note);
    }

    Map<String, Object> close(YearMonth period, boolean dryRun) {
        Books books = books();
        List<String> warnings =
                books.periods().isClosed(period) ? List.of("it was closed already") : warnings(books, period);
        if (!dryRun) {
            host.command(new Entry.Close(period, System.currentTimeMillis()));
            host.command(new Entry.Tick(System.currentTimeMillis()));
        }
        Map<String, Object> answer = answer(
                "period",
                period.toString(),
                "closed",
                !dryRun || books.periods().isClosed(period));
        answer.put("warnings", warnings);
        return answer;
    }

    private static List<String> warnings(Books books, YearMonth period) {
        long[] suspended = {0};
        Selection.ALL.forEach(books, record -> {
            int day = record.refusal().day();
            suspended[0] +=
                    day == Refusal.NO_DAY || books.periods().billingPeriod(day).equals(period) ? 1 : 0;
        });
        long openCalls = Switchboard.openCalls(books.store());
        long pending = Balance.total(books.store()).pending();
        List<String> warnings = new ArrayList<>();
        if (suspended[0] > 0) {
            warnings.add(suspended[0]
                    + " suspended records are or may be of this period; once recycled they are billed as late usage");
        }
        if (pending > 0) {
            warnings.add(openCalls + " open calls and " + pending
                    + " pending events are not billed yet; those of this period will be late usage");
        }
        if (!LocalDate.now(ZoneOffset.UTC).isAfter(books.periods().cycle().lastDay(period))) {
            warnings.add("it does not end until " + books.periods().cycle().lastDay(period));
        }
        books.periods(Filter.ALL).stream()
                .filter(earlier -> earlier.isBefore(period) && !books.periods().isClosed(earlier))
                .forEach(earlier -> warnings.add("the earlier period " + earlier + " is still open"));
        return warnings;
    }

    static Estimate propose(Books books, Fields query) {
        EndOffice office = books.configuration().network().office(query.required("end_office"));
        if (office == null) {
            throw query.mistake(
                    "end_office", "end_office " + Labels.quote(query.text("end_office")) + " is not configured");
        }
        LocalDate from = query.required("from", TypedValues::date);
        Estimate estimate = Estimator.propose(books.biller(), office, (int) from.toEpochDay(), (int)
                query.optional("to", TypedValues::date).orElse(from).toEpochDay());
        requireOpen(books, estimate.period());
        if (Estimate.accepted(books.store(), estimate.period(), office.name()).stream()
                .anyMatch(other -> other.overlaps(estimate.firstDay(), estimate.lastDay()))) {
            throw new Mistake("some of those days already have an estimate: withdraw it first");
        }
        return estimate;
    }

    Report acceptEstimate(Fields query) {
        Estimate estimate = propose(books(), query);
        host.command(new Entry.Estimated(estimate, true));
        return Reports.estimates(List.of(estimate));
    }

    Map<String, Object> withdrawEstimate(Fields query) {
        Books books = books();
        int day = (int) query.required("from", TypedValues::date).toEpochDay();
        YearMonth period = books.periods().cycle().periodOf(day);
        requireOpen(books, period);
        Estimate estimate = Estimate.accepted(books.store(), period, query.required("end_office")).stream()
                .filter(each -> each.overlaps(day, day))
                .findFirst()
                .orElseThrow(() -> new Mistake("that end office has no estimate for " + LocalDate.ofEpochDay(day)));
        host.command(new Entry.Estimated(estimate, false));
        return answer(
                "withdrawn_from",
                LocalDate.ofEpochDay(estimate.firstDay()).toString(),
                "withdrawn_to",
                LocalDate.ofEpochDay(estimate.lastDay()).toString());
    }

    private static void requireOpen(Books books, YearMonth period) {
        if (books.periods().isClosed(period)) {
            throw new Mistake(period + " is closed, so its estimates cannot change");
        }
    }

    private Books books() {
        return Books.open(host.books());
    }

    private static Map<String, Object> answer(String name, Object value, String otherName, Object otherValue) {
        Map<String, Object> answer = new LinkedHashMap<>();
        answer.put(name, value);
        answer.put(otherName, otherValue);
        return answer;
    }

    /** Sends ids as commands of bounded size, without splitting any group that is added whole. */
    private final class Batches {
        private final Function<List<String>, Entry> command;
        private final List<String> ids = new ArrayList<>();
        private long bytes;
        long count;

        Batches(Function<List<String>, Entry> command) {
            this.command = command;
        }

        /** In a cluster the records themselves travel, and must fit in a message. */
        void weigh(int recordBytes) {
            bytes += recordBytes;
        }

        void add(List<String> together) {
            ids.addAll(together);
            count += together.size();
            if (ids.size() >= IDS_PER_ENTRY || bytes >= BYTES_PER_ENTRY) {
                flush();
            }
        }

        void flush() {
            if (!ids.isEmpty()) {
                host.command(command.apply(List.copyOf(ids)));
                ids.clear();
                bytes = 0;
            }
        }
    }
}
