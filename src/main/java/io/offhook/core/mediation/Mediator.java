package io.offhook.core.mediation;

import io.offhook.config.Configuration;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.assembly.supervision.Switchboard;
import io.offhook.core.batch.Batch;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Place;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.Ownership;
import io.offhook.core.measure.CellKey;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.suspense.Suspense;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.Format;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.model.network.TrunkGroup;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Takes each record of a batch to its fate. A call record goes straight to the {@link LedgerWriter}, and an event
 * through call assembly first.
 */
public final class Mediator {
    /** Rows are brought into the cache this many at a time: enough to overlap the misses, and few enough to stay. */
    private static final int LOOK_AHEAD = 128;

    private static final Outcome[] OUTCOMES = Outcome.values();

    private final Configuration configuration;
    private final LedgerWriter ledgerWriter;
    private final Suspense suspense;
    private final LastHeard heard;
    private final EventIntake events;
    private final Switchboard switchboard;
    private final CallJoiner joiner;

    /**
     * 1 for each lane that this shard owns, and 0 for the others. Lanes come in random order, so adding these up is
     * faster than a branch that the processor cannot predict.
     */
    private final byte[] owned = new byte[Batch.NO_LANE + 1];

    private final RecordRereader rereader;
    private final int[] located = new int[LOOK_AHEAD];
    private final int[] opened = new int[LOOK_AHEAD];
    private final long[] highs = new long[LOOK_AHEAD];

    /** By outcome, the plain calls of one day that the balance has not been told of yet. */
    private final int[] uncounted = new int[OUTCOMES.length];

    private int[] ownRows = new int[0];

    /** Never read: it keeps the compiler from dropping the loads that warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    public Mediator(
            Configuration configuration,
            Ownership ownership,
            LedgerWriter ledgerWriter,
            Suspense suspense,
            LastHeard heard,
            EventIntake events,
            Switchboard switchboard,
            CallJoiner joiner) {
        this.joiner = joiner;
        this.configuration = configuration;
        this.ledgerWriter = ledgerWriter;
        this.suspense = suspense;
        this.heard = heard;
        this.events = events;
        this.switchboard = switchboard;
        this.rereader = new RecordRereader(configuration);
        for (int lane = 0; lane < Batch.NO_LANE; lane++) {
            owned[lane] = (byte) (ownership.ownsLane(lane) ? 1 : 0);
        }
    }

    public void onBatch(long entry, Batch batch, long quietMs) {
        int count = selectOwnRows(batch);
        if (batch.hasEvents()) {
            switchboard.load();
            switchboard.records().from(entry, batch.chunk());
            listen(batch, count);
        }
        for (int from = 0; from < count; from += LOOK_AHEAD) {
            int to = Math.min(count, from + LOOK_AHEAD);
            if (batch.hasEvents()) {
                expectCircuits(batch, from, to);
                if (switchboard.isCrowded()) {
                    expectEventIdentities(batch, from, to);
                }
                onEvents(entry, batch, from, to, quietMs);
            } else {
                expectIdentities(batch, from, to);
                onCalls(entry, batch, from, to);
            }
        }
        if (batch.hasEvents()) {
            switchboard.makeRoom();
        }
    }

    /**
     * Notes which sides the tap heard in the whole batch, before any event is applied. Otherwise the first calls of a
     * capture would seem to have been heard from one side only.
     */
    private void listen(Batch batch, int count) {
        for (int i = 0; i < count && batch.chunk().layout().format() == Format.PCAP; i++) {
            int row = ownRows[i];
            if (batch.kind(row) == Batch.EVENT && batch.isTapped(row)) {
                EventIntake.trunk(batch, row, switchboard).onTapped(batch.event(row));
            }
        }
    }

    private int selectOwnRows(Batch batch) {
        ownRows = ownRows.length > batch.size() ? ownRows : new int[2 * batch.size() + 1];
        int count = 0;
        for (int row = 0; row < batch.size(); row++) {
            ownRows[count] = row;
            count += owned[batch.lane(row)];
        }
        return count;
    }

    private void expectIdentities(Batch batch, int from, int to) {
        for (int i = from; i < to; i++) {
            ledgerWriter.expectCall(batch.identityHigh(ownRows[i]), batch.marks(ownRows[i]));
        }
    }

    /** Events that come together nearly always share an hour, so the first one's stands for all. */
    private void expectEventIdentities(Batch batch, int from, int to) {
        if (batch.kind(ownRows[from]) == Batch.EVENT) {
            for (int i = from; i < to; i++) {
                highs[i - from] = batch.identityHigh(ownRows[i]);
            }
            ledgerWriter.expectEvents(PackedEvent.timeMs(batch.event(ownRows[from])), highs, to - from);
        }
    }

    /** The processor overlaps cache misses only until it guesses a branch wrong, so these loops avoid branches. */
    private void expectCircuits(Batch batch, int from, int to) {
        boolean keepsRecords = !switchboard.records().takesPlaces();
        long sum = 0;
        int openings = 0;
        for (int i = from; i < to; i++) {
            int row = ownRows[i];
            located[i - from] = Switchboard.UNLOCATED;
            if (batch.kind(row) == Batch.EVENT) {
                located[i - from] = switchboard.locate(EventIntake.trunk(batch, row, switchboard), batch.circuit(row));
                opened[openings] = located[i - from];
                openings += batch.opensCallAsNumber(row);
                sum += keepsRecords ? batch.touchRecord(row) : 0;
            }
        }
        touched = sum
                + switchboard.touch(located, to - from)
                + switchboard.touchOpenings(opened, openings)
                + switchboard.records().touchRoom(to - from);
    }

    private void onEvents(long entry, Batch batch, int from, int to, long quietMs) {
        int read = 0;
        for (int i = from; i < to; i++) {
            int row = ownRows[i];
            if (batch.kind(row) == Batch.EVENT) {
                read += PackedEvent.role(batch.event(row)) == SupervisionEvent.Role.OWN ? 1 : 0;
                events.onRow(entry, batch, row, located[i - from], switchboard, quietMs);
            } else {
                onCalls(entry, batch, i, i + 1);
            }
        }
        suspense.read(batch.loadDay(), read);
    }

    private void onCalls(long entry, Batch batch, int from, int to) {
        long receivedMs = batch.chunk().receivedMs();
        RowWriter rows = ledgerWriter.rows();
        int day = Refusal.NO_DAY;
        for (int i = from; i < to; i++) {
            int row = ownRows[i];
            Outcome outcome = Outcome.SUSPENDED;
            if (batch.kind(row) == Batch.CALL) {
                heard.from(batch.cell(row), receivedMs);
                outcome = ledgerWriter.enterPlain(batch, row);
            } else if (batch.isWholeRow(row)) {
                heard.from(batch.cell(row), receivedMs);
                outcome = joiner.onWholeRow(batch, row);
            }
            if (outcome == Outcome.SUSPENDED) {
                lookCloser(entry, batch, row);
            } else {
                if (CellKey.day(batch.cell(row)) != day) {
                    count(batch, day);
                    day = CellKey.day(batch.cell(row));
                }
                uncounted[outcome.ordinal()]++;
                if (rows.isOn()) {
                    rows.onPacked(entry, batch, row, day, Fate.of(outcome));
                }
            }
        }
        count(batch, day);
        suspense.read(batch.loadDay(), to - from);
    }

    private void count(Batch batch, int day) {
        for (Outcome outcome : OUTCOMES) {
            if (uncounted[outcome.ordinal()] > 0) {
                suspense.settle(
                        batch.loadDay(), Feed.of(batch.chunk().source()), outcome, day, uncounted[outcome.ordinal()]);
                uncounted[outcome.ordinal()] = 0;
            }
        }
    }

    private void lookCloser(long entry, Batch batch, int row) {
        Batch.UnusualRecord unusual = inFull(batch, row);
        if (unusual instanceof Batch.Ignored) {
            suspense.settle(batch.loadDay(), Feed.of(batch.chunk().source()), Outcome.IGNORED, Refusal.NO_DAY, 1);
            ledgerWriter
                    .rows()
                    .onIgnored(
                            batch.place(entry, batch.id(row), row),
                            batch.chunk().layout().format());
        } else {
            onUnusual(unusual, new Arrival(entry, batch.id(row), batch.origin(row)), null);
        }
    }

    private Batch.UnusualRecord inFull(Batch batch, int row) {
        return batch.kind(row) == Batch.CALL
                ? rereader.inspect(batch.origin(row)).unusual(0)
                : batch.unusual(row);
    }

    /** Notes a call record's identity, so that copies of it are duplicates, and does nothing else with it. */
    public void remember(Batch batch, int row, boolean asRowToo) {
        if (inFull(batch, row) instanceof Batch.Detailed detailed) {
            ledgerWriter.noteRefusal(detailed.group(), detailed.call());
            if (asRowToo && detailed.call().part == CallRecord.Part.ROW) {
                ledgerWriter.noteRow(detailed.group(), detailed.call());
            }
        }
    }

    /** Takes an event before its own entry does. The events that are to follow on its circuit start at a time. */
    public void onEarly(Arrival arrival, long othersFromMs) {
        int row = rereader.rowOf(arrival);
        Batch batch = rereader.batch();
        boolean isEvent = batch.kind(row) == Batch.EVENT;
        if (isEvent ? PackedEvent.role(batch.event(row)) == SupervisionEvent.Role.OWN : arrival.eventIndex() == 0) {
            suspense.read(batch.loadDay(), 1);
        }
        if (isEvent) {
            switchboard.load();
            events.onEarlyRow(arrival, batch, row, switchboard, othersFromMs);
            switchboard.makeRoom();
        } else if (arrival.eventIndex() == 0) {
            onUnusual(batch.unusual(row), arrival, null);
        }
    }

    /** Tries records again. Their events are assembled among themselves, apart from live traffic. */
    public void onRecycled(List<Suspended> records, Entry.Terms terms) {
        Switchboard apart = switchboard.apart(configuration.scope(), terms == Entry.Terms.ACROSS_GAPS, events);
        Batch batch = rereader.batch();
        for (Suspended record : records) {
            int[] rows = rereader.rowsOf(record);
            if (owned[batch.lane(rows[0])] == 1) {
                suspense.of(batch.loadDay()).cover(batch.firstDay(), batch.lastDay());
                suspense.of(batch.loadDay()).reach.add(batch, record.arrival().entry(), ledgerWriter::isExpired);
            }
            for (int row : rows) {
                if (owned[batch.lane(row)] == 1 && batch.kind(row) == Batch.EVENT) {
                    events.onRecycledRow(record, batch, row, row == rows[0], apart);
                } else if (owned[batch.lane(row)] == 1) {
                    onUnusual(batch.unusual(row), record.arrival(), record);
                }
            }
        }
        apart.finish("no release was found among the suspended events");
    }

    /**
     * @param earlier how it was suspended before, if it is being recycled
     */
    private void onUnusual(Batch.UnusualRecord unusual, Arrival arrival, @Nullable Suspended earlier) {
        if (unusual instanceof Batch.Detailed detailed) {
            heard.from(CellKey.of(detailed.group(), 0), arrival.origin().receivedMs());
            enter(detailed.group(), detailed.call(), arrival, earlier).ifPresent(verdict -> {
                boolean resent = verdict.refusal() != null
                        && !ledgerWriter.isFirstRefusal(
                                detailed.group(),
                                detailed.call(),
                                verdict.refusal().reason());
                if (resent && earlier == null) {
                    suspense.settle(arrival.origin(), Outcome.DUPLICATE, detailed.day());
                    ledgerWriter
                            .rows()
                            .onCall(
                                    Place.of(arrival),
                                    Outcome.DUPLICATE,
                                    detailed.call(),
                                    ledgerWriter.measurer().measure(detailed.group(), detailed.call()));
                } else if (verdict.refusal() == null) {
                    suspense.settle(arrival.origin(), verdict.outcome(), detailed.day());
                } else {
                    suspend(verdict.refusal(), arrival, earlier);
                }
            });
        } else if (unusual instanceof Batch.Refused refused) {
            suspend(refused.refusal(), arrival, earlier);
        } else {
            suspense.settle(arrival.origin(), Outcome.IGNORED, Refusal.NO_DAY);
            ledgerWriter
                    .rows()
                    .onIgnored(Place.of(arrival), arrival.origin().layout().format());
        }
    }

    /** Empty while the record waits for the rest of its call. */
    private Optional<Verdict> enter(TrunkGroup group, CallRecord call, Arrival arrival, @Nullable Suspended earlier) {
        return switch (call.part) {
            case WHOLE, INCREMENT -> Optional.of(ledgerWriter.enter(group, call, Place.of(arrival)));
            case START, SO_FAR -> Optional.of(joiner.onCallSoFar(group, call, Place.of(arrival)));
            case ROW -> joiner.onRow(group, call, arrival, earlier);
        };
    }

    private void suspend(Refusal refusal, Arrival arrival, @Nullable Suspended earlier) {
        suspense.suspend(new Suspended(
                arrival,
                refusal,
                earlier != null && earlier.seen(),
                earlier == null ? CallBounds.NONE : earlier.bounds()));
    }
}
