package io.offhook.core;

import static java.util.Objects.requireNonNull;

import io.offhook.call.Carrier;
import io.offhook.call.Times;
import io.offhook.config.Configuration;
import io.offhook.network.TrunkGroup;
import io.offhook.record.Arrival;
import io.offhook.record.Outcome;
import io.offhook.record.Reason;
import io.offhook.record.Refusal;
import io.offhook.record.SupervisionEvent;
import io.offhook.record.Verdict;
import io.offhook.store.MemoryStore;
import io.offhook.supervision.CallListener;
import io.offhook.supervision.CircuitId;
import io.offhook.supervision.Fence;
import io.offhook.supervision.Held;
import io.offhook.supervision.SignalledCall;
import io.offhook.supervision.Switchboard;
import io.offhook.tariff.Rules;
import io.offhook.text.Labels;
import io.offhook.usage.CellKey;
import io.offhook.usage.Meter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes each record of a batch to its fate: straight to the clerk, or through call assembly first. */
final class Mediator implements CallListener {
    private final Configuration configuration;
    private final Clerk clerk;
    private final Suspense suspense;
    private final LastHeard heard;
    /** 1 for each lane of this shard. Lanes come at random, so counting beats branching. */
    private final byte[] owned = new byte[Batch.ANY_LANE + 1];

    private final Inspector inspector;
    private int[] ownRows = new int[0];

    Mediator(Configuration configuration, Ownership ownership, Clerk clerk, Suspense suspense, LastHeard heard) {
        this.configuration = configuration;
        this.clerk = clerk;
        this.suspense = suspense;
        this.heard = heard;
        this.inspector = new Inspector(configuration);
        for (int lane = 0; lane < owned.length; lane++) {
            owned[lane] = (byte) (ownership.ownsLane(lane) ? 1 : 0);
        }
    }

    void onBatch(long entry, Batch batch, Switchboard switchboard, long quietMs) {
        long[] words = batch.words;
        long receivedMs = batch.chunk().receivedMs();
        Feed feed = Feed.of(batch.chunk().source());
        int read = selectOwnRows(batch);
        int mediated = 0;
        int duplicates = 0;
        for (int i = 0; i < read; i++) {
            int row = ownRows[i];
            Batch.Special special = batch.specials[row];
            if (special == null) {
                int at = row * Batch.WORDS;
                heard.from(CellKey.office(words[at + 2]), receivedMs);
                Outcome outcome = clerk.enterPlain(row, words[at], words[at + 1], words[at + 2], words[at + 3]);
                mediated += outcome == Outcome.MEDIATED ? 1 : 0;
                duplicates += outcome == Outcome.DUPLICATE ? 1 : 0;
                if (outcome != Outcome.SUSPENDED) {
                    continue;
                }
            }
            if (special instanceof Batch.Ignored) {
                suspense.settle(feed, Outcome.IGNORED, 1);
            } else {
                Arrival arrival = new Arrival(entry, row, batch.origin(row));
                onRecord(
                        special == null ? inspector.inspect(arrival.origin()) : special,
                        arrival,
                        null,
                        switchboard,
                        quietMs);
            }
        }
        suspense.read(read);
        suspense.settle(feed, Outcome.MEDIATED, mediated);
        suspense.settle(feed, Outcome.DUPLICATE, duplicates);
    }

    /** Also asks for each row's slot among the seen identities, so that the cache misses overlap and do not queue. */
    private int selectOwnRows(Batch batch) {
        ownRows = ownRows.length > batch.size() ? ownRows : new int[2 * batch.size() + 1];
        int count = 0;
        for (int row = 0; row < batch.size(); row++) {
            ownRows[count] = row;
            count += owned[batch.lanes[row]];
        }
        for (int i = 0; i < count; i++) {
            clerk.expect(batch.words[ownRows[i] * Batch.WORDS], batch.words[ownRows[i] * Batch.WORDS + 3]);
        }
        return count;
    }

    /** Tries records again. Their events are assembled among themselves, apart from live traffic. */
    void onRecycled(List<Suspended> records) {
        Switchboard apart =
                new Switchboard(new MemoryStore(), Integer.MAX_VALUE, office -> true, Switchboard.Limits.NONE, this);
        for (Suspended record : records) {
            Batch.Special special = inspector.inspect(record.arrival().origin());
            if (owned[Inspector.lane(special)] == 1) {
                onRecord(special, record.arrival(), record, apart, 0);
            }
        }
        apart.finish("no release was found among the suspended events");
    }

    /**
     * @param earlier how it was suspended before, if it is being recycled
     */
    private void onRecord(
            Batch.Special special,
            Arrival arrival,
            @Nullable Suspended earlier,
            Switchboard switchboard,
            long quietMs) {
        boolean seen = earlier != null && earlier.seen();
        Fence fence = earlier == null ? Fence.NONE : earlier.fence();
        Verdict verdict = Verdict.IGNORED;
        if (special instanceof Batch.Refused refused) {
            verdict = Verdict.suspended(refused.refusal());
        } else if (special instanceof Batch.Detailed detailed) {
            heard.from(detailed.group().office().index(), arrival.origin().receivedMs());
            verdict = clerk.enter(detailed.group(), detailed.call(), arrival.origin());
            boolean resent = verdict.refusal() != null
                    && !clerk.isFirstRefusal(
                            detailed.group(), detailed.call(), verdict.refusal().reason());
            verdict = resent && earlier == null ? Verdict.DUPLICATE : verdict;
        } else if (special instanceof Batch.Signalled signalled) {
            heard.from(signalled.group().office().index(), arrival.origin().receivedMs());
            verdict = clerk.screen(signalled.group(), signalled.event(), seen);
            if (verdict == null) {
                signal(signalled.group(), new Held(signalled.event(), arrival, fence), switchboard, quietMs);
                return;
            }
        }
        settle(arrival, verdict, seen, fence);
    }

    private void signal(TrunkGroup group, Held held, Switchboard switchboard, long quietMs) {
        SupervisionEvent event = held.event();
        long nowMs = requireNonNull(held.arrival()).origin().receivedMs();
        CircuitId id = CircuitId.of(group, event.circuit());
        switchboard.onEvent(id, held, nowMs, quietMs);
        if (event.signal().opens() && held.fence().resetMs() != Times.NONE) {
            switchboard.onEvent(
                    id,
                    Held.implied(
                            SupervisionEvent.reset(event.circuit(), held.fence().resetMs())),
                    nowMs,
                    quietMs);
        }
        for (int circuit = (int) event.circuit() + 1, left = event.moreCircuits(); left > 0; circuit++, left--) {
            for (TrunkGroup covered : configuration.network().trunkGroups(group.office())) {
                if (covered.farPointCode() == group.farPointCode() && covered.hasCircuit(circuit)) {
                    switchboard.onEvent(
                            CircuitId.of(covered, circuit),
                            Held.implied(SupervisionEvent.reset(circuit, event.timeMs())),
                            nowMs,
                            quietMs);
                }
            }
        }
    }

    @Override
    public Verdict onCall(CircuitId circuit, SignalledCall call) {
        TrunkGroup group = configuration.network().trunkGroup(circuit.endOffice(), circuit.trunkGroup());
        if (group == null) {
            return Verdict.suspended(
                    Reason.UNKNOWN_TRUNK_GROUP,
                    "trunk group " + Labels.quote(circuit.trunkGroup()) + " left the configuration during the call");
        }
        Meter meter = clerk.meter();
        Rules rules = meter.rules(
                group.office(), meter.day(group.office(), call.opening().event().timeMs()));
        return clerk.enter(
                group,
                call.toRecord(group, rules.timing().ss7Start()),
                requireNonNull(call.opening().arrival()).origin());
    }

    @Override
    public void onSettled(CircuitId circuit, Held held, Verdict verdict, Fence fence) {
        Refusal refusal = verdict.refusal();
        Verdict placed = refusal != null && refusal.endOffice().isEmpty()
                ? Verdict.suspended(placed(refusal, circuit, held.event()))
                : verdict;
        settle(requireNonNull(held.arrival()), placed, true, fence);
    }

    /** Adds what suspense is filtered by. */
    private Refusal placed(Refusal refusal, CircuitId circuit, SupervisionEvent event) {
        TrunkGroup group = configuration.network().trunkGroup(circuit.endOffice(), circuit.trunkGroup());
        if (group == null) {
            return refusal.at(circuit.endOffice(), Carrier.NONE, Refusal.NO_DAY);
        }
        int carrier = event.setup() == null || event.setup().carrier == Carrier.NONE
                ? group.carrier()
                : event.setup().carrier;
        return refusal.at(circuit.endOffice(), carrier, clerk.meter().day(group.office(), event.timeMs()));
    }

    private void settle(Arrival arrival, Verdict verdict, boolean seen, Fence fence) {
        if (verdict.refusal() == null) {
            suspense.settle(Feed.of(arrival.origin().source()), verdict.outcome(), 1);
        } else {
            suspense.suspend(new Suspended(arrival, verdict.refusal(), seen, fence));
        }
    }
}
