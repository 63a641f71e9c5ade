package io.offhook.report.compare;

import static java.util.Comparator.comparingLong;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The matcher sees a few calls at a time. The model here lists every possible pair, and takes the nearest first. */
class MatchingTest {
    private static final long TOLERANCE_MS = 5000;
    private static final long SET_UP_MS = 180_000;

    private record Pair(Call ours, Call theirs, long apartMs) {}

    @Test
    void shouldPairCallsAsIfItSawThemAllAtOnce() throws IOException {
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            int stepMs = List.of(1, 1000, 4000).get(seed % 3);
            int spanMs = 10_000 << random.nextInt(10);
            long offsetMs = random.nextInt(3) * 7000L;
            List<Call> ours = calls(random, 0, spanMs, stepMs);
            List<Call> theirs = calls(random, offsetMs, spanMs, stepMs);
            List<String> found = new ArrayList<>();

            try (CallSet ourSet = new CallSet();
                    CallSet theirSet = new CallSet()) {
                ours.forEach(ourSet::add);
                theirs.forEach(theirSet::add);
                Matching matching = new Matching(TOLERANCE_MS, offsetMs, (our, their) -> found.add(our + " " + their));
                for (int heap = 0; heap < CallSet.HEAPS; heap++) {
                    matching.match(ourSet.heap(heap), theirSet.heap(heap));
                }
            }

            assertThat(found.stream().sorted().toList())
                    .as("seed " + seed)
                    .isEqualTo(model(ours, theirs, offsetMs).stream().sorted().toList());
        }
    }

    /** In order of seizure. Coarse steps make many ties. */
    private static List<Call> calls(Random random, long offsetMs, int spanMs, int stepMs) {
        List<Call> calls = new ArrayList<>();
        for (int left = random.nextInt(300); left > 0; left--) {
            long seizedMs = offsetMs + (long) random.nextInt(spanMs / stepMs) * stepMs;
            long setUpMs = (long) random.nextInt(30_000 / stepMs) * stepMs;
            long ms = setUpMs + (long) random.nextInt(400_000 / stepMs) * stepMs;
            calls.add(new Call(
                    random.nextLong(),
                    false,
                    Direction.ORIGINATING,
                    0,
                    random.nextInt(10) == 0 ? random.nextInt(20) : 0,
                    seizedMs,
                    random.nextInt(4) == 0 ? Times.NONE : seizedMs + setUpMs,
                    seizedMs + ms,
                    ms,
                    Call.Scope.ASKED,
                    null));
        }
        calls.sort(comparingLong(Call::seizedMs).thenComparingLong(Call::identity));
        return calls;
    }

    private static List<String> model(List<Call> ours, List<Call> theirs, long offsetMs) {
        List<Pair> bySeizure = new ArrayList<>();
        List<Pair> byLaterTimes = new ArrayList<>();
        for (Call our : ours) {
            for (Call their : theirs) {
                long seizuresMs = Math.abs(their.seizedMs() - offsetMs - our.seizedMs());
                long laterMs = Math.abs(their.releasedMs() - offsetMs - our.releasedMs());
                if (our.answeredMs() != Times.NONE && their.answeredMs() != Times.NONE) {
                    laterMs = Math.min(laterMs, Math.abs(their.answeredMs() - offsetMs - our.answeredMs()));
                }
                if (our.called() == their.called() && seizuresMs <= TOLERANCE_MS + SET_UP_MS) {
                    bySeizure.add(new Pair(our, their, seizuresMs));
                    byLaterTimes.add(new Pair(our, their, laterMs));
                }
            }
        }
        List<String> found = new ArrayList<>();
        Set<Call> taken = new HashSet<>();
        for (List<Pair> pairs : List.of(bySeizure, byLaterTimes)) {
            pairs.removeIf(pair -> pair.apartMs > TOLERANCE_MS);
            pairs.sort(comparingLong(Pair::apartMs)
                    .thenComparingLong(pair -> Math.abs(pair.ours.ms() - pair.theirs.ms())));
            for (Pair pair : pairs) {
                if (!taken.contains(pair.ours) && !taken.contains(pair.theirs)) {
                    taken.addAll(List.of(pair.ours, pair.theirs));
                    found.add(pair.ours + " " + pair.theirs);
                }
            }
        }
        ours.stream().filter(call -> !taken.contains(call)).forEach(call -> found.add(call + " null"));
        theirs.stream().filter(call -> !taken.contains(call)).forEach(call -> found.add("null " + call));
        return found;
    }
}
