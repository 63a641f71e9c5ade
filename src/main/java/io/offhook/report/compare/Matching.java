package io.offhook.report.compare;

import static java.util.Comparator.comparingLong;

import io.offhook.model.call.Times;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Pairs the calls of two sets that have the same direction and numbers. Each is paired once, with the nearest in time. */
public final class Matching {
    public static final long USUAL_TOLERANCE_MS = 5000;

    /** A carrier's record may start at the answer, which can be this long after the seizure. */
    private static final long LONGEST_SET_UP_MS = 3 * Times.MINUTE_MS;

    /** Takes a pair, or a call that is on one side only. */
    interface Visitor {
        void accept(@Nullable Call ours, @Nullable Call theirs);
    }

    private record Candidate(int ours, int theirs, long distanceMs, long lengthsApartMs) {}

    private final long toleranceMs;
    private final long offsetMs;

    /** @param offsetMs how far their clock is ahead of ours */
    Matching(long toleranceMs, long offsetMs) {
        this.toleranceMs = toleranceMs;
        this.offsetMs = offsetMs;
    }

    /** Whether two records with the same direction and numbers would be matched, with equal durations, under the usual tolerance. */
    public static boolean isSameCall(long seizedMs, long ms, long otherSeizedMs, long otherMs) {
        return Math.abs(seizedMs - otherSeizedMs) <= USUAL_TOLERANCE_MS && Math.abs(ms - otherMs) <= USUAL_TOLERANCE_MS;
    }

    /** Visits each name's calls on the two sides. Both lists are sorted by name. */
    static void forEachName(List<Call> ours, List<Call> theirs, BiConsumer<List<Call>, List<Call>> visitor) {
        int our = 0;
        int their = 0;
        while (our < ours.size() || their < theirs.size()) {
            boolean oursFirst = their == theirs.size()
                    || (our < ours.size() && Call.BY_NAME.compare(ours.get(our), theirs.get(their)) <= 0);
            Call name = oursFirst ? ours.get(our) : theirs.get(their);
            int ourEnd = endOf(name, ours, our);
            int theirEnd = endOf(name, theirs, their);
            visitor.accept(ours.subList(our, ourEnd), theirs.subList(their, theirEnd));
            our = ourEnd;
            their = theirEnd;
        }
    }

    private static int endOf(Call name, List<Call> calls, int from) {
        int end = from;
        while (end < calls.size() && Call.BY_NAME.compare(calls.get(end), name) == 0) {
            end++;
        }
        return end;
    }

    /** The calls are of one name, in order of seizure. Seizures are tried first, and then answers and releases. */
    void match(List<Call> ours, List<Call> theirs, Visitor visitor) {
        if (ours.size() == 1 && theirs.size() == 1 && distanceMs(ours.get(0), theirs.get(0), false) <= toleranceMs) {
            visitor.accept(ours.get(0), theirs.get(0));
            return;
        }
        BitSet oursTaken = new BitSet();
        BitSet theirsTaken = new BitSet();
        for (boolean byLaterTimes : new boolean[] {false, true}) {
            for (Candidate pair : candidates(ours, theirs, oursTaken, theirsTaken, byLaterTimes)) {
                if (!oursTaken.get(pair.ours) && !theirsTaken.get(pair.theirs)) {
                    oursTaken.set(pair.ours);
                    theirsTaken.set(pair.theirs);
                    visitor.accept(ours.get(pair.ours), theirs.get(pair.theirs));
                }
            }
        }
        for (int our = oursTaken.nextClearBit(0); our < ours.size(); our = oursTaken.nextClearBit(our + 1)) {
            visitor.accept(ours.get(our), null);
        }
        for (int their = theirsTaken.nextClearBit(0);
                their < theirs.size();
                their = theirsTaken.nextClearBit(their + 1)) {
            visitor.accept(null, theirs.get(their));
        }
    }

    private List<Candidate> candidates(
            List<Call> ours, List<Call> theirs, BitSet oursTaken, BitSet theirsTaken, boolean byLaterTimes) {
        long reachMs = toleranceMs + (byLaterTimes ? LONGEST_SET_UP_MS : 0);
        List<Candidate> candidates = new ArrayList<>();
        int first = 0;
        for (int our = oursTaken.nextClearBit(0); our < ours.size(); our = oursTaken.nextClearBit(our + 1)) {
            Call own = ours.get(our);
            long expectedMs = own.seizedMs() + offsetMs;
            while (first < theirs.size() && theirs.get(first).seizedMs() < expectedMs - reachMs) {
                first++;
            }
            for (int their = theirsTaken.nextClearBit(first);
                    their < theirs.size() && theirs.get(their).seizedMs() <= expectedMs + reachMs;
                    their = theirsTaken.nextClearBit(their + 1)) {
                long distanceMs = distanceMs(own, theirs.get(their), byLaterTimes);
                if (distanceMs <= toleranceMs) {
                    candidates.add(new Candidate(
                            our,
                            their,
                            distanceMs,
                            Math.abs(own.ms() - theirs.get(their).ms())));
                }
            }
        }
        candidates.sort(comparingLong(Candidate::distanceMs).thenComparingLong(Candidate::lengthsApartMs));
        return candidates;
    }

    private long distanceMs(Call ours, Call theirs, boolean byLaterTimes) {
        if (!byLaterTimes) {
            return Math.abs(theirs.seizedMs() - offsetMs - ours.seizedMs());
        }
        long releasesMs = Math.abs(theirs.releasedMs() - offsetMs - ours.releasedMs());
        return ours.answeredMs() == Times.NONE || theirs.answeredMs() == Times.NONE
                ? releasesMs
                : Math.min(releasesMs, Math.abs(theirs.answeredMs() - offsetMs - ours.answeredMs()));
    }
}
