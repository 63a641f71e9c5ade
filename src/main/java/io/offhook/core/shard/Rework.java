package io.offhook.core.shard;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Configuration;
import io.offhook.core.supervision.CallBounds;
import io.offhook.core.supervision.CallListener;
import io.offhook.core.supervision.CircuitMemory;
import io.offhook.core.supervision.SignalledCall;
import io.offhook.core.supervision.TrunkState;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SeenIdentities;
import io.offhook.core.usage.SharedState;
import io.offhook.input.record.Arrival;
import io.offhook.input.record.Chunk;
import io.offhook.input.record.Format;
import io.offhook.input.record.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.TapReport;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Works a generation of the books out from the journal, as one shard for all end offices would have if the corrections
 * had always held. It freezes no bill. Events wait for the next one on their circuit or the next command, and not for
 * ticks, so they are assembled as {@code mediate} would.
 */
public final class Rework {
    /** Receipts of one entry must not share a number, and a shard's own are below this. */
    private static final int FIRST_RECEIPT_NUMBER = 1000;

    private final ReworkPlan plan;
    private final Workings books;
    private final Readings readings;
    private final List<Readings.Overlay> overlays = new ArrayList<>();
    private final Map<Integer, JournalStream> streams = new HashMap<>();
    private final Map<List<?>, Workings.Parts> parts = new LinkedHashMap<>();
    private final Map<LoadDay, Long> bytesFound = new HashMap<>();
    private final PreferredRecords preferred;
    private final CallListener listener = new ByCall();
    private SharedState shared = SharedState.blank();
    private Readings.@Nullable Reading assembling;
    private long entryId;
    private long records;
    private int receiptNumber = FIRST_RECEIPT_NUMBER;

    /** How far one stream of the journal has been read. */
    private static final class JournalStream {
        /** The corrections that have begun, and so say nothing about what follows. */
        final Set<Long> begun = new HashSet<>();

        @Nullable
        Configuration configuration;

        boolean started;
        boolean cut;
        long cutId;
    }

    public Rework(ReworkPlan plan, Store store, SeenIdentities seen, CircuitMemory memory) {
        this.plan = plan;
        this.books = new Workings(
                new Ownership(0, 1, true),
                store,
                seen,
                ShardOptions.everything(memory),
                new WrittenOffRecords(plan.live),
                new FirstEdition(plan.live));
        this.readings = new Readings(plan.floorDay);
        this.preferred = new PreferredRecords(plan);
        YearMonth earliest = plan.shared.inUse().used().stream().findFirst().orElse(YearMonth.of(Times.FIRST_YEAR, 1));
        for (Correction correction : plan.corrections) {
            if (correction.change() instanceof Correction.Reprocess reprocess) {
                overlays.add(new Readings.Overlay(
                        correction.token(),
                        new Readings.Reading(
                                SharedState.configuration(plan.live, reprocess.configuration()), reprocess.edition()),
                        reprocess.from().isAfter(earliest)
                                ? plan.periods.firstDay(reprocess.from())
                                : Integer.MIN_VALUE,
                        reprocess.endOffice()));
            }
        }
    }

    public long records() {
        return records;
    }

    /** Whether the journal must first be shown to {@link #preview}. */
    public boolean needsPreview() {
        return !overlays.isEmpty()
                && plan.loads.values().stream().anyMatch(load -> load.format().equals(Format.PCAP.toString()));
    }

    /** A reprocess knows every capture from the start, so the gaps that it finds do not depend on the order they came in. */
    public EntrySource.Visitor preview() {
        Map<Integer, JournalStream> ahead = new HashMap<>();
        return (id, entry, home) -> {
            JournalStream stream = ahead.computeIfAbsent(home.index(), any -> new JournalStream());
            if (entry instanceof Entry.Correct correct) {
                stream.begun.add(correct.step().token());
            } else if (entry instanceof Entry.Records came
                    && !overlaysOf(stream).isEmpty()
                    && !holds(
                            stream,
                            new Correction.Withdraw(came.chunk().loadDay().load()))) {
                TapReport.allIn(came.chunk()).forEach(books.links::add);
            }
        };
    }

    public void accept(long id, Entry entry, Ownership home) {
        JournalStream stream = stream(home.index());
        if (stream.cut) {
            return;
        }
        entryId = id;
        if (!stream.started) {
            start(stream, entry);
        }
        if (entry instanceof Entry.Records chunk) {
            onRecords(chunk.chunk(), stream, home);
        } else if (entry instanceof Entry.Correct correct) {
            onStep(correct.step(), stream, home);
        } else if (entry instanceof Entry.Configure configure) {
            if (home.index() == 0) {
                applyQuiet();
            }
            stream.configuration = Configuration.of(configure.files());
        } else if (home.index() == 0) {
            onOther(entry);
        }
        parts.values().forEach(each -> each.ledgerWriter().endEntry());
        books.suspense.makeRoom();
    }

    /** A stream that does not begin with a configuration has lost its start, with the closes and corrections in it. */
    private void start(JournalStream stream, Entry first) {
        long atMs = first instanceof Entry.Records chunk
                ? chunk.chunk().receivedMs()
                : first instanceof Entry.Tick tick ? tick.nowMs() : Times.NONE;
        stream.started = atMs != Times.NONE || first instanceof Entry.Configure;
        plan.corrections.stream()
                .filter(correction -> correction.atMs() < atMs && correction.token() != plan.correction.token())
                .forEach(correction -> stream.begun.add(correction.token()));
        plan.shared.closures().stream()
                .filter(closure -> closure.closedMs() < atMs)
                .forEach(closure -> onClose(closure.period(), closure.closedMs()));
    }

    private void onStep(CorrectionStep step, JournalStream stream, Ownership home) {
        if (step instanceof CorrectionStep.Begin) {
            // Calls that wait must be billed while this correction still covers them.
            if (home.index() == 0) {
                applyQuiet();
            }
            stream.begun.add(step.token());
        } else if (step instanceof CorrectionStep.Cut && step.token() == plan.correction.token()) {
            stream.cut = true;
            stream.cutId = entryId;
        } else if (step instanceof CorrectionStep.Cut && home.index() == 0) {
            recycleCaptures(step.token());
        }
    }

    private void onOther(Entry entry) {
        if (entry instanceof Entry.Tick tick) {
            moveTo(shared.at(
                    tick.nowMs(), tick.conclusive(), base().configuration().settings()));
        } else if (entry instanceof Entry.Close close) {
            onClose(close.period(), close.nowMs());
        } else if (entry instanceof Entry.Recycle recycle) {
            applyQuiet();
            recycle(books.suspense.takeOut(recycle.ids()), recycle.terms(), base(), overlaysOf(stream(0)));
        } else if (entry instanceof Entry.WriteOff writeOff) {
            applyQuiet();
            books.suspense.writeOff(writeOff);
        }
    }

    private void onClose(YearMonth period, long closedMs) {
        if (!holds(stream(0), new Correction.Reopen(period))
                && shared.closures().stream()
                        .noneMatch(closure -> closure.period().equals(period))) {
            moveTo(shared.closing(new Periods.Closure(period, closedMs, "", false), plan.periods.cycle()));
        }
    }

    private void onRecords(Chunk chunk, JournalStream stream, Ownership home) {
        LoadDay part = chunk.loadDay();
        if (!plan.readsAgain(part)) {
            return;
        }
        bytesFound.merge(part, (long) chunk.length(), Long::sum);
        Load load = plan.loads.get(part);
        if (stream.configuration == null
                && load != null
                && !load.configuration().isEmpty()) {
            stream.configuration = SharedState.configuration(plan.live, load.configuration());
        }
        preferred.takeAll().forEach(this::billFirst);

        Readings.Reading asItCame =
                new Readings.Reading(requireNonNullElse(stream.configuration, plan.configuration), null);
        List<Readings.Overlay> later = overlaysOf(stream);
        readings.start(chunk, asItCame, later);
        int[] chosen = readings.choose();
        leaveStrays(chosen, home);
        Batch latest = readings.batch(later.size());
        books.suspense.of(part).arrived(latest, asItCame.configuration().fingerprint());
        records += latest.records();
        if (holds(stream, new Correction.Withdraw(part.load()))) {
            books.suspense.readAsWithdrawn(
                    part, Arrays.stream(chosen).filter(number -> number >= 0).count());
            return;
        }
        latest.reports().forEach(reported -> books.links.add(reported.report()));
        BitSet numbers = new BitSet();
        Arrays.stream(chosen).filter(number -> number >= 0).forEach(numbers::set);
        numbers.stream().forEach(number -> mediate(number, chosen));
    }

    /** A cluster's partition passes on the records that are not its own, so each is taken from where it ended up. */
    private void leaveStrays(int[] chosen, Ownership home) {
        if (home.count() > 1) {
            Batch batch = readings.batch(0);
            for (int row = 0; row < batch.size(); row++) {
                boolean first = row == 0 || batch.record(row) != batch.record(row - 1);
                if (first && batch.record(row) < chosen.length && !home.ownsLane(batch.lane(row))) {
                    chosen[batch.record(row)] = -1;
                }
            }
        }
    }

    private void mediate(int number, int[] chosen) {
        Batch batch = readings.batch(number);
        Readings.Reading reading = readings.reading(number);
        moveTo(shared.using(batch.days(), plan.periods.cycle()));
        Mediator mediator = partsOf(reading).mediator();
        boolean special = books.suspense.writtenOff.hasAnyOf(entryId) || preferred.hasAnyOf(entryId);
        for (int row = 0; row < batch.size(); row++) {
            int record = batch.record(row);
            if (record >= chosen.length
                    || chosen[record] != number
                    || (special && preferred.has(entryId, batch.id(row)))) {
                batch.leave(row);
            } else if (special
                    && batch.kind(row) != Batch.EVENT
                    && books.suspense.writtenOff.has(entryId, batch.id(row))) {
                mediator.onWrittenOff(entryId, batch, row);
                batch.leave(row);
            }
        }
        if (batch.hasEvents()) {
            assembleIn(reading);
        }
        mediator.onBatch(entryId, batch, shared.quietMs());
    }

    private void billFirst(Correction correction) {
        Correction.Prefer prefer = (Correction.Prefer) correction.change();
        List<Suspended> own = prefer.records().stream()
                .filter(record ->
                        preferred.has(record.arrival().entry(), record.arrival().row()))
                .toList();
        own.forEach(record -> books.suspense.read(record.arrival().origin().loadDay(), 1));
        Set<Long> later = plan.corrections.stream()
                .dropWhile(other -> other.token() != correction.token())
                .map(Correction::token)
                .collect(Collectors.toSet());
        recycle(
                own,
                Entry.Terms.USUAL,
                new Readings.Reading(SharedState.configuration(plan.live, prefer.configuration()), null),
                overlays.stream()
                        .filter(overlay -> later.contains(overlay.token()))
                        .toList());
    }

    private void recycle(
            List<Suspended> taken, Entry.Terms terms, Readings.Reading inForce, List<Readings.Overlay> later) {
        Map<Integer, List<Suspended>> byReading = new TreeMap<>();
        for (Suspended record : taken) {
            readings.start(record.arrival().origin().asChunk(), inForce, later);
            byReading
                    .computeIfAbsent(
                            later.isEmpty()
                                    ? 0
                                    : Arrays.stream(readings.choose())
                                            .findFirst()
                                            .orElse(0),
                            any -> new ArrayList<>())
                    .add(record);
        }
        byReading.forEach((number, own) -> partsOf(readings.reading(number))
                .mediator()
                .onRecycled(own, number == 0 || terms != Entry.Terms.AS_FIRST_READ ? terms : Entry.Terms.USUAL));
    }

    /** {@code mediate} merges captures by time, so a reprocess also assembles those that came out of order. */
    private void recycleCaptures(long token) {
        for (Readings.Overlay overlay : overlays) {
            if (overlay.token() == token) {
                applyQuiet();
                List<Suspended> captured = new ArrayList<>();
                books.store.forEach(Suspended.KEY, (key, value) -> {
                    Suspended record = Suspended.unpack(new Unpacker(value));
                    if (record.seen()
                            && record.arrival().origin().layout().format() == Format.PCAP
                            && overlay.covers(new Readings.Place(
                                    record.refusal().endOffice(),
                                    record.refusal().day()))) {
                        captured.add(record);
                    }
                });
                if (captured.stream().anyMatch(record -> record.refusal().reason() == Reason.LATE_EVENT)) {
                    recycle(
                            books.suspense.takeOut(captured.stream()
                                    .map(record -> record.arrival().id())
                                    .toList()),
                            Entry.Terms.USUAL,
                            overlay.reading(),
                            overlaysOf(stream(0)));
                }
            }
        }
    }

    private void applyQuiet() {
        books.giveUpRows(shared.clockMs() - Times.LONGEST_CALL_MS);
        if (assembling != null) {
            books.switchboard.onTick(
                    shared.clockMs(), shared.quietSince(base().configuration().settings()));
        }
    }

    /** Says that the journal has been read up to the present, and refuses if any of it is missing. */
    public void requireWhole(boolean fromFirstEntry) {
        plan.requireFound(bytesFound, fromFirstEntry);
    }

    public boolean hasReachedCut() {
        return !streams.isEmpty() && streams.values().stream().allMatch(stream -> stream.cut);
    }

    /** Leaves the whole generation in the store, but for what {@link Restating} adds. */
    public void finish() {
        entryId = stream(0).cutId;
        applyQuiet();
        recycleCaptures(plan.correction.token());
        preferred.writeOffRivals(books);
        parts.values().forEach(each -> each.ledgerWriter().endEntry());
        flush();
        carryOver();
        books.flushCounts();
        books.switchboard.flushCircuits(Integer.MAX_VALUE);
    }

    private void carryOver() {
        if (plan.firstArrival == Integer.MIN_VALUE) {
            return;
        }
        Load.byDay(plan.live).forEach((part, load) -> {
            if (!plan.readsAgain(part)) {
                books.suspense.of(part).add(load.toBytes());
            }
        });
        for (String kind : List.of(Suspended.KEY, Suspended.WRITTEN_OFF)) {
            plan.live.forEach(kind, (key, value) -> {
                if (!plan.readsAgain(
                        Suspended.unpack(new Unpacker(value)).arrival().origin().loadDay())) {
                    books.store.put(key, value);
                }
            });
        }
    }

    private void moveTo(SharedState state) {
        if (!state.hasSamePeriodsAs(shared)) {
            applyQuiet();
            parts.values().forEach(each -> each.ledgerWriter().endEntry());
            flush();
            parts.clear();
        }
        shared = state;
    }

    private void flush() {
        parts.values().forEach(each -> each.ledgerWriter().flush());
    }

    private void assembleIn(Readings.Reading reading) {
        if (assembling == null || !assembling.key().equals(reading.key())) {
            assembling = reading;
            books.assembleUnder(reading.configuration(), listener);
        }
    }

    private Workings.Parts partsOf(Readings.Reading reading) {
        Workings.Parts own = parts.computeIfAbsent(
                reading.key(),
                any -> books.partsFor(
                        reading.configuration(),
                        reading.edition(),
                        shared.passingOverAs(plan.shared),
                        receiptNumber++));
        own.ledgerWriter().startEntry(entryId);
        return own;
    }

    private JournalStream stream(int index) {
        return streams.computeIfAbsent(index, any -> new JournalStream());
    }

    private Readings.Reading base() {
        return new Readings.Reading(requireNonNullElse(stream(0).configuration, plan.configuration), null);
    }

    private List<Readings.Overlay> overlaysOf(JournalStream stream) {
        return overlays.isEmpty()
                ? overlays
                : overlays.stream()
                        .filter(overlay -> !stream.begun.contains(overlay.token()))
                        .toList();
    }

    private boolean holds(JournalStream stream, Correction.Change change) {
        return plan.corrections.stream()
                .anyMatch(
                        correction -> correction.change().equals(change) && !stream.begun.contains(correction.token()));
    }

    /** Bills each call in the reading that covers its seizure, whichever one the event that ends it was read in. */
    private final class ByCall implements CallListener {
        private EventIntake intake() {
            return partsOf(requireNonNull(assembling)).events();
        }

        @Override
        public Verdict onCall(TrunkState trunk, SignalledCall call) {
            Readings.Reading reading = base();
            for (Readings.Overlay overlay : overlaysOf(stream(0))) {
                EndOffice office = overlay.reading().configuration().network().office(trunk.endOffice());
                if (office != null
                        && overlay.covers(new Readings.Place(
                                office.name(),
                                partsOf(overlay.reading())
                                        .ledgerWriter()
                                        .measurer()
                                        .day(office, call.record.seizedMs)))) {
                    reading = overlay.reading();
                }
            }
            return partsOf(reading)
                    .events()
                    .bill(reading.configuration().network().trunkGroup(trunk.endOffice(), trunk.name()), trunk, call);
        }

        @Override
        public void onSettled(long event, Outcome outcome, LoadDay loadDay) {
            books.suspense.settleEvent(event, outcome, loadDay);
        }

        @Override
        public void onSuspended(
                TrunkState trunk, long event, int carrier, Arrival arrival, Refusal refusal, CallBounds bounds) {
            intake().onSuspended(trunk, event, carrier, arrival, refusal, bounds);
        }

        @Override
        public boolean hasWrittenOff() {
            return !books.suspense.writtenOff.isEmpty();
        }

        @Override
        public boolean isWrittenOff(long entry, int row) {
            return books.suspense.writtenOff.has(entry, row);
        }
    }
}
