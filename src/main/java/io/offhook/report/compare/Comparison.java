package io.offhook.report.compare;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.report.Report;
import io.offhook.text.Decimals;
import io.offhook.text.Labels;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Two sets of calls side by side. Nothing is matched until a report is written, and each report matches them once. */
public final class Comparison {
    /** What is found for a call. */
    public enum Result {
        MATCHED,
        DURATION_DIFFERS,
        OURS_ONLY,
        THEIRS_ONLY;

        @Override
        public String toString() {
            return Labels.of(this);
        }
    }

    /** Calls are listed in order of time, this many at a time, so that millions need no more memory. */
    private static final int MOST_SORTED = 200_000;

    /** The calls with one result. Our time is conversation, the set-up before an answer, and attempts that had none. */
    private static final class Total {
        long calls;
        long conversationMs;
        long setUpMs;
        long unansweredMs;
        long theirMs;

        private void add(@Nullable Call ours, @Nullable Call theirs) {
            calls++;
            theirMs += theirs == null ? 0 : theirs.ms();
            if (ours != null) {
                conversationMs += ours.conversationMs();
                setUpMs += ours.answeredMs() == Times.NONE ? 0 : ours.ms() - ours.conversationMs();
                unansweredMs += ours.answeredMs() == Times.NONE ? ours.ms() : 0;
            }
        }

        private void add(Total other) {
            calls += other.calls;
            conversationMs += other.conversationMs;
            setUpMs += other.setUpMs;
            unansweredMs += other.unansweredMs;
            theirMs += other.theirMs;
        }

        private long ourMs() {
            return conversationMs + setUpMs + unansweredMs;
        }
    }

    private record Pair(
            Result result, @Nullable Call ours, @Nullable Call theirs) {
        Call either() {
            return ours != null ? ours : requireNonNull(theirs);
        }
    }

    public final long offsetMs;
    private final CallSet ours;
    private final CallSet theirs;
    private final long toleranceMs;
    private final Map<Result, Total> totals = noTotals();

    public Comparison(CallSet ours, CallSet theirs, long toleranceMs) {
        this.ours = ours;
        this.theirs = theirs;
        this.toleranceMs = toleranceMs;
        this.offsetMs = ClockOffset.between(ours, theirs);
    }

    private static Map<Result, Total> noTotals() {
        Map<Result, Total> blank = new EnumMap<>(Result.class);
        Stream.of(Result.values()).forEach(result -> blank.put(result, new Total()));
        return blank;
    }

    private void match(int heap, Consumer<Pair> visitor) {
        Matching matching = new Matching(toleranceMs, offsetMs);
        Map<Result, Total> own = noTotals();
        Matching.Visitor counter = (our, their) -> {
            Result result = our == null
                    ? Result.THEIRS_ONLY
                    : their == null
                            ? Result.OURS_ONLY
                            : Math.abs(our.ms() - their.ms()) > toleranceMs ? Result.DURATION_DIFFERS : Result.MATCHED;
            requireNonNull(own.get(result)).add(our, their);
            visitor.accept(new Pair(result, our, their));
        };
        Matching.forEachName(
                ours.heap(heap), theirs.heap(heap), (some, others) -> matching.match(some, others, counter));
        synchronized (totals) {
            own.forEach((result, total) -> requireNonNull(totals.get(result)).add(total));
        }
    }

    /** @param split whether to add what our seconds are made of */
    public Report summary(boolean split) {
        String[] figures = ("calls,our_seconds,their_seconds"
                        + (split ? ",our_conversation_seconds,our_set_up_seconds,our_unanswered_seconds" : ""))
                .split(",");
        return Report.of("result," + String.join(",", figures), row -> {
                    IntStream.range(0, CallSet.HEAPS).parallel().forEach(heap -> match(heap, pair -> {}));
                    totals.forEach((result, total) -> row.add(Arrays.copyOf(
                            new Object[] {
                                result,
                                total.calls,
                                seconds(total.ourMs()),
                                seconds(total.theirMs),
                                seconds(total.conversationMs),
                                seconds(total.setUpMs),
                                seconds(total.unansweredMs)
                            },
                            figures.length + 1)));
                })
                .summing(figures);
    }

    /** @param all whether the calls that match are listed too */
    public Report calls(boolean all) {
        return Report.of(
                        "result,direction,calling,called,our_seized,their_seized,our_seconds,their_seconds,our_answered,their_answered",
                        row -> {
                            List<Pair> waiting = new ArrayList<>();
                            for (int heap = 0; heap < CallSet.HEAPS; heap++) {
                                match(heap, pair -> {
                                    if (all || pair.result != Result.MATCHED) {
                                        waiting.add(pair);
                                    }
                                });
                                if (waiting.size() >= MOST_SORTED || heap == CallSet.HEAPS - 1) {
                                    waiting.sort(comparingLong(
                                            pair -> pair.either().seizedMs() - (pair.ours == null ? offsetMs : 0)));
                                    waiting.forEach(pair -> row.add(cells(pair)));
                                    waiting.clear();
                                }
                            }
                        })
                .summing("our_seconds", "their_seconds");
    }

    private static @Nullable Object[] cells(Pair pair) {
        Call our = pair.ours;
        Call their = pair.theirs;
        return new @Nullable Object[] {
            pair.result,
            pair.either().direction(),
            PhoneNumber.format(pair.either().calling()),
            PhoneNumber.format(pair.either().called()),
            our == null ? null : Times.format(our.seizedMs()),
            their == null ? null : Times.format(their.seizedMs()),
            our == null ? null : seconds(our.ms()),
            their == null ? null : seconds(their.ms()),
            our == null ? null : Times.format(our.answeredMs()),
            their == null ? null : Times.format(their.answeredMs())
        };
    }

    /** For people, once a report has been written. */
    public List<String> account() {
        Total all = new Total();
        totals.values().forEach(all::add);
        return List.of(
                offsetMs == 0
                        ? "No offset between the two clocks was found."
                        : "Their clock has an offset of " + Decimals.seconds(offsetMs)
                                + " s from ours, which is allowed for.",
                "Our " + Decimals.seconds(all.ourMs()) + " s are " + Decimals.seconds(all.conversationMs)
                        + " s of conversation, "
                        + Decimals.seconds(all.setUpMs) + " s of set-up before an answer, and "
                        + Decimals.seconds(all.unansweredMs)
                        + " s of unanswered attempts. Theirs are " + Decimals.seconds(all.theirMs) + " s.");
    }

    private static BigDecimal seconds(long ms) {
        return BigDecimal.valueOf(ms, 3);
    }
}
