package io.offhook.report.compare;

import io.offhook.model.call.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;

/** Finds how far their clock is ahead of ours: the difference in time that most pairs of namesakes share. */
final class ClockOffset {
    private static final int ENOUGH_CALLS = 5000;
    private static final int MOST_NAMESAKES = 40;

    /** A wrong time zone explains less than a day. More needs better proof, since people call at the same time each week. */
    private static final int FEWEST_BEYOND_A_DAY = 20;

    /** Clocks that give whole seconds spread one offset over this much. */
    private static final long SPREAD_MS = 1500;

    private static final List<ToLongFunction<Call>> TIMES = List.of(Call::seizedMs, Call::answeredMs, Call::releasedMs);

    /** @param support how many pairs lie within the spread */
    private record Peak(long offsetMs, int support) {}

    private final List<LongStream.Builder> differences =
            TIMES.stream().map(time -> LongStream.builder()).toList();
    private int calls;

    private ClockOffset() {}

    /** 0 unless at least two pairs, and a fifth of the calls that have a namesake, agree on one. */
    static long between(CallSet ours, CallSet theirs) {
        ClockOffset sample = new ClockOffset();
        for (int heap = 0; heap < CallSet.HEAPS && sample.calls < ENOUGH_CALLS; heap++) {
            sample.addHeap(ours.heap(heap), theirs.heap(heap));
        }
        Peak best = sample.differences.stream()
                .map(each -> peak(each.build().sorted().toArray()))
                .reduce((first, next) -> next.support > first.support + first.support / 20 ? next : first)
                .orElseThrow();
        int fewest = Math.abs(best.offsetMs) > Times.DAY_MS ? FEWEST_BEYOND_A_DAY : 2;
        return best.support >= Math.max(fewest, sample.calls / 5) ? best.offsetMs : 0;
    }

    private void addHeap(SortedCalls ours, SortedCalls theirs) {
        for (Call name = SortedCalls.firstName(ours, theirs);
                name != null && calls < ENOUGH_CALLS;
                name = SortedCalls.firstName(ours, theirs)) {
            add(takeNamesakes(name, ours), takeNamesakes(name, theirs));
        }
    }

    /** Takes them all, and gives the first few of those asked about. */
    private static List<Call> takeNamesakes(Call name, SortedCalls from) {
        List<Call> some = new ArrayList<>();
        for (Call call = from.take(name); call != null; call = from.take(name)) {
            if (some.size() < MOST_NAMESAKES && call.scope() == Call.Scope.ASKED) {
                some.add(call);
            }
        }
        return some;
    }

    private void add(List<Call> someOurs, List<Call> someTheirs) {
        calls += Math.min(someOurs.size(), someTheirs.size());
        for (Call own : someOurs) {
            for (Call other : someTheirs) {
                for (int time = 0; time < TIMES.size(); time++) {
                    long ourMs = TIMES.get(time).applyAsLong(own);
                    long theirMs = TIMES.get(time).applyAsLong(other);
                    if (ourMs != Times.NONE && theirMs != Times.NONE) {
                        differences.get(time).add(theirMs - ourMs);
                    }
                }
            }
        }
    }

    /** Of equal peaks, as calls at a steady beat make, the one nearest to no offset. */
    private static Peak peak(long[] sorted) {
        Peak best = new Peak(0, 0);
        for (int from = 0, to = 0; from < sorted.length; from++) {
            while (to < sorted.length && sorted[to] - sorted[from] <= SPREAD_MS) {
                to++;
            }
            long medianMs = sorted[(from + to) >>> 1];
            if (to - from > best.support
                    || (to - from == best.support && Math.abs(medianMs) < Math.abs(best.offsetMs))) {
                best = new Peak(medianMs, to - from);
            }
        }
        return best;
    }
}
