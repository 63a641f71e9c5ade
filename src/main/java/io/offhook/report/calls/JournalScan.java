package io.offhook.report.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Configuration;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.LoadReach;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.usage.CallMeasurer;
import io.offhook.core.usage.DaySet;
import io.offhook.core.usage.SharedState;
import io.offhook.input.Decoders;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.sip.SipDecoder;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.Books;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decodes the journal entries that may bear on some days, and tells each record with where it came from. */
abstract class JournalScan implements RecordSink, EntrySource.Visitor {
    private static final Pattern CALL_ID = Pattern.compile("(?im)^(?:call-id|i)\\s*:\\s*(\\S+)");

    /** A configuration, with what reads and measures by it. */
    record Reader(Configuration configuration, Decoders decoders, CallMeasurer measurer, SipDecoder sip) {}

    final Books books;
    Reader reader;

    /** Whether the journal has lost entries that the scan wanted. */
    boolean incomplete;

    private final Map<String, Reader> readers = new HashMap<>();
    private final Map<LoadDay, Load> loads;
    private final Set<LoadDay> wantedLoads = new HashSet<>();

    /** The last entry of each run of wanted ones, by its first. The runs do not overlap. */
    private final NavigableMap<Long, Long> wantedEntries = new TreeMap<>();

    private boolean trimmed;
    private long entry;
    private @Nullable Chunk chunk;
    private IntPredicate lanes = EntrySource.ALL_LANES;
    private int record;
    private long position;
    private int from;
    private int to;

    JournalScan(Books books) {
        this.books = books;
        this.loads = Load.byDay(books.store());
        this.reader = readerFor(books.configuration().fingerprint());
    }

    final Reader readerFor(String fingerprint) {
        return readers.computeIfAbsent(fingerprint, any -> {
            Configuration configuration = SharedState.configuration(books.store(), fingerprint);
            return new Reader(
                    configuration,
                    configuration.newDecoders(),
                    new CallMeasurer(configuration),
                    new SipDecoder(configuration.scope()));
        });
    }

    final Map<LoadDay, Load> loads() {
        return loads;
    }

    /** A withdrawn load no longer says which entries are its own, so all are looked through for it. */
    final void scan(EntrySource entries, DaySet days, Predicate<LoadDay> wanted) throws IOException {
        loads.forEach((part, load) -> {
            boolean unplaced =
                    load.balance.withdrawn() > 0 && load.hasDays() && days.hasAny(load.firstDay(), load.lastDay());
            Optional<LoadReach.Entries> range =
                    unplaced ? Optional.of(new LoadReach.Entries(0, Long.MAX_VALUE)) : load.reach.entriesFor(days);
            if (wanted.test(part) && range.isPresent()) {
                wantedLoads.add(part);
                wantedEntries.merge(range.get().first(), range.get().last(), Math::max);
            }
        });
        long reached = 0;
        for (Map.Entry<Long, Long> run : wantedEntries.entrySet()) {
            reached = Math.max(reached, run.getValue());
            run.setValue(reached);
        }
        entries.readOn(this);
    }

    @Override
    public final void onTrimmed() {
        trimmed = true;
    }

    @Override
    public final void onGivenUp() {
        incomplete = true;
    }

    @Override
    public boolean wants(long id) {
        if (trimmed) {
            trimmed = false;
            incomplete = !wantedEntries.isEmpty() && wantedEntries.firstKey() < id;
        }
        Map.Entry<Long, Long> run = wantedEntries.floorEntry(id);
        return run != null && id <= run.getValue();
    }

    @Override
    public final void accept(long id, Entry next, IntPredicate ownLanes) {
        if (wants(id)
                && next instanceof Entry.Records records
                && (wantedLoads.contains(records.chunk().loadDay()) || wantedLoads.contains(LoadDay.BEFORE_LOADS))) {
            lanes = ownLanes;
            decode(id, records.chunk());
        }
    }

    /** Chooses the {@link #reader} of an entry's chunk. */
    void prepare(long id, LoadDay part) {}

    final void decode(long id, Chunk next) {
        entry = id;
        prepare(id, next.loadDay());
        chunk = next;
        record = -1;
        try {
            reader.decoders.decode(chunk, this);
        } catch (RuntimeException failed) {
            // The record that a decoder fails on is in suspense. Those behind it in its chunk are not looked at.
            incomplete = true;
        }
    }

    @Override
    public final void at(long recordPosition, int recordFrom, int recordTo) {
        record++;
        position = recordPosition;
        from = recordFrom;
        to = recordTo;
    }

    @Override
    public final void onFurtherEvent(TrunkGroup group, SupervisionEvent event) {
        onEvent(group, event);
    }

    /** In a cluster, a record that an entry only passed on comes again in another. */
    final boolean countsHere(TrunkGroup group) {
        return lanes.test(group.office().lane());
    }

    final int record() {
        return record;
    }

    final Arrival arrival(int eventIndex) {
        return new Arrival(
                entry, Arrival.row(record, eventIndex), requireNonNull(chunk).origin(position, from, to));
    }

    final boolean isWithdrawn(Arrival arrival) {
        Load load = loads.get(arrival.origin().loadDay());
        // A connection may go on after its load is withdrawn. The load then reaches only the entries that came since.
        return load != null
                && load.balance.withdrawn() > 0
                && (load.isWithdrawn()
                        || load.reach
                                .entriesFor(DaySet.ALL)
                                .filter(since -> arrival.entry() < since.first())
                                .isPresent());
    }

    final boolean isSetAside(Arrival arrival) {
        return books.store().get(Suspended.KEY + arrival.id()) != null
                || books.store().get(Suspended.WRITTEN_OFF + arrival.id()) != null;
    }

    /** An opening, as far as it describes its call. Null if the query does not want it. */
    final @Nullable FoundCall opening(TrunkGroup named, SupervisionEvent event, CallQuery query) {
        if (!query.hasNumber(event.setup)) {
            return null;
        }
        Arrival arrival = arrival(event.eventIndex);
        boolean isSip = SupervisionEvent.isDialog(event.circuit);
        TrunkGroup chosen = isSip ? reader.sip.chosen(arrival.origin(), event.setup.direction) : named;
        TrunkGroup group = reader.measurer.billedOn(requireNonNullElse(chosen, named), event.setup);
        int carrier =
                CallMeasurer.carrier(group.on(reader.measurer.day(group.office(), event.timeMs)), event.setup.carrier);
        Matcher callId = CALL_ID.matcher(isSip ? new String(arrival.origin().content(), ISO_8859_1) : "");
        String id = callId.find() ? callId.group(1) : "";
        if (!query.has(group, event.setup.direction, carrier, event.timeMs) || !query.hasId(id)) {
            return null;
        }
        CallRecord call = new CallRecord();
        call.setup = event.setup;
        call.circuit = event.circuit;
        call.seizedMs = event.timeMs;
        return new FoundCall(arrival, id, new FoundCall.Decoded(group, call.copy(), carrier, -1));
    }
}
