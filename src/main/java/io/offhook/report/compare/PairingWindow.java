package io.offhook.report.compare;

import static java.util.Comparator.comparingLong;

import io.offhook.model.call.Times;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Pairs namesakes as they come, and holds only those that a later call might still bear on. The result is that of sorting all
 * possible pairs and taking the nearest first, because two calls that are each other's nearest are paired by that rule whatever
 * else happens. Such two are found by going from a call to its nearest, and on from there, until a step leads back.
 */
final class PairingWindow {
    /** Past this, the oldest call is paired among those that have come, though a nearer one might follow. */
    private static final int MOST_WAITING = 32_768;

    private static final int FEWEST_SETTLED = 16;

    /**
     * @param times two calls are as near as the nearest of these that both have
     * @param reachMs how far apart their seizures may be
     * @param offsetMs how far their clock is ahead of ours
     */
    record Rule(List<ToLongFunction<Call>> times, long toleranceMs, long reachMs, long offsetMs) {}

    interface Unpaired {
        void accept(Call call, boolean isOurs);
    }

    private static final class Waiting {
        static final Comparator<Waiting> BY_LENGTH = (one, other) ->
                one.ms != other.ms ? Long.compare(one.ms, other.ms) : Long.compare(one.turn, other.turn);

        final Call call;
        final Side side;
        final long ms;
        final long turn;
        boolean isPaired;

        Waiting(Call call, Side side, long ms, long turn) {
            this.call = call;
            this.side = side;
            this.ms = ms;
            this.turn = turn;
        }

        /** On our clock. */
        long seizedMs() {
            return call.seizedMs() - side.offsetMs;
        }

        /** Sorts just before the calls of a length. */
        Waiting beforeLength(long lengthMs) {
            return new Waiting(call, side, lengthMs, -1);
        }
    }

    /** Of equally near calls the one most alike in length is best, and then the first. */
    private record Candidate(Waiting other, long distanceMs, long lengthsApartMs) {
        static final Comparator<Candidate> BEST_FIRST = comparingLong(Candidate::distanceMs)
                .thenComparingLong(Candidate::lengthsApartMs)
                .thenComparingLong(candidate -> candidate.other.turn);
    }

    /** One side's unpaired calls: for each of the rule's times, by that time and then by length. */
    private final class Side {
        final long offsetMs;
        final List<NavigableMap<Long, NavigableSet<Waiting>>> indexes = rule.times.stream()
                .<NavigableMap<Long, NavigableSet<Waiting>>>map(time -> new TreeMap<>())
                .toList();

        Side(long offsetMs) {
            this.offsetMs = offsetMs;
        }

        /** On our clock, or {@link Times#NONE}. */
        long timeMs(Waiting own, int time) {
            long timeMs = rule.times.get(time).applyAsLong(own.call);
            return timeMs == Times.NONE ? timeMs : timeMs - offsetMs;
        }

        void add(Waiting own) {
            for (int time = 0; time < indexes.size(); time++) {
                indexes.get(time)
                        .computeIfAbsent(timeMs(own, time), any -> new TreeSet<>(Waiting.BY_LENGTH))
                        .add(own);
            }
        }

        void remove(Waiting own) {
            for (int time = 0; time < indexes.size(); time++) {
                indexes.get(time).computeIfPresent(timeMs(own, time), (any, calls) -> {
                    calls.remove(own);
                    return calls.isEmpty() ? null : calls;
                });
            }
        }
    }

    private final Rule rule;
    private final Matching.Visitor pairs;
    private final Unpaired unpaired;
    private final Side ours;
    private final Side theirs;
    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private final Deque<Waiting> chain = new ArrayDeque<>();
    private long turns;
    private int settleAt = FEWEST_SETTLED;

    /** @param unpaired gets the calls that are left over, in the order in which they came */
    PairingWindow(Rule rule, Matching.Visitor pairs, Unpaired unpaired) {
        this.rule = rule;
        this.pairs = pairs;
        this.unpaired = unpaired;
        this.ours = new Side(0);
        this.theirs = new Side(rule.offsetMs);
    }

    /** No call that comes later may have been seized more than the tolerance before this one. */
    void add(Call call, boolean isOurs) {
        Waiting added = new Waiting(call, isOurs ? ours : theirs, call.ms(), turns++);
        added.side.add(added);
        waiting.add(added);
        if (waiting.size() >= settleAt) {
            settle(added.seizedMs() - rule.toleranceMs - rule.reachMs);
            settleAt = Math.min(MOST_WAITING, 2 * waiting.size() + FEWEST_SETTLED);
        }
    }

    /** Ends one name's calls. */
    void finish() {
        settle(Long.MAX_VALUE);
        settleAt = FEWEST_SETTLED;
    }

    /** @param knownBeforeMs a call seized before this has seen all that it could be paired with */
    private void settle(long knownBeforeMs) {
        while (!waiting.isEmpty()
                && tryToSettle(waiting.getFirst(), waiting.size() >= MOST_WAITING ? Long.MAX_VALUE : knownBeforeMs)) {
            Waiting oldest = waiting.removeFirst();
            if (!oldest.isPaired) {
                oldest.side.remove(oldest);
                unpaired.accept(oldest.call, oldest.side == ours);
            }
        }
    }

    /** Pairs a call, or finds that it has no partner. False if that depends on calls to come. */
    private boolean tryToSettle(Waiting start, long knownBeforeMs) {
        chain.clear();
        chain.push(start);
        while (!start.isPaired) {
            Waiting last = chain.pop();
            if (last.seizedMs() >= knownBeforeMs) {
                return false;
            }
            Waiting nearest = nearestTo(last);
            if (nearest == null) {
                break;
            } else if (nearest == chain.peek()) {
                pair(last, chain.pop());
            } else {
                chain.push(last);
                chain.push(nearest);
            }
        }
        return true;
    }

    private void pair(Waiting one, Waiting other) {
        for (Waiting each : List.of(one, other)) {
            each.isPaired = true;
            each.side.remove(each);
        }
        pairs.accept((one.side == ours ? one : other).call, (one.side == ours ? other : one).call);
    }

    private @Nullable Waiting nearestTo(Waiting call) {
        Candidate best = null;
        for (int time = 0; time < rule.times.size(); time++) {
            long timeMs = call.side.timeMs(call, time);
            if (timeMs != Times.NONE) {
                NavigableMap<Long, NavigableSet<Waiting>> index = (call.side == ours ? theirs : ours).indexes.get(time);
                best = bestOutwards(call, timeMs, index.tailMap(timeMs, true), best);
                best = bestOutwards(call, timeMs, index.headMap(timeMs, false).descendingMap(), best);
            }
        }
        return best == null ? null : best.other;
    }

    /** @param outwards the other side's calls, ever further from the time */
    private @Nullable Candidate bestOutwards(
            Waiting call, long timeMs, Map<Long, NavigableSet<Waiting>> outwards, @Nullable Candidate soFar) {
        Candidate best = soFar;
        for (Map.Entry<Long, NavigableSet<Waiting>> atOneTime : outwards.entrySet()) {
            long distanceMs = Math.abs(atOneTime.getKey() - timeMs);
            if (atOneTime.getKey() == Times.NONE || distanceMs > (best == null ? rule.toleranceMs : best.distanceMs)) {
                break;
            }
            NavigableSet<Waiting> others = atOneTime.getValue();
            Waiting sameLength = call.beforeLength(call.ms);
            best = better(best, call, firstInReach(call, others.tailSet(sameLength)), distanceMs);
            Waiting shorter =
                    firstInReach(call, others.headSet(sameLength, false).descendingSet());
            if (shorter != null) {
                best = better(
                        best, call, firstInReach(call, others.tailSet(call.beforeLength(shorter.ms))), distanceMs);
            }
        }
        return best;
    }

    private @Nullable Waiting firstInReach(Waiting call, Iterable<Waiting> others) {
        for (Waiting other : others) {
            if (Math.abs(other.seizedMs() - call.seizedMs()) <= rule.reachMs
                    && (call.side == ours ? call.call.mayPairWith(other.call) : other.call.mayPairWith(call.call))) {
                return other;
            }
        }
        return null;
    }

    private static @Nullable Candidate better(
            @Nullable Candidate best, Waiting call, @Nullable Waiting other, long distanceMs) {
        if (other == null) {
            return best;
        }
        Candidate rival = new Candidate(other, distanceMs, Math.abs(other.ms - call.ms));
        return best == null || Candidate.BEST_FIRST.compare(rival, best) < 0 ? rival : best;
    }
}
