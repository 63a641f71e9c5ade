package io.offhook.report.compare;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.report.Report;
import io.offhook.text.Decimals;
import io.offhook.text.Labels;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Two sets of calls side by side. Nothing is matched until a report is written. A summary that follows another report costs nothing. */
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

    /** Each thread needs memory of its own. */
    private static final int MOST_THREADS = 4;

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

    private record Pair(@Nullable Call ours, @Nullable Call theirs) {
        Call either() {
            return ours != null ? ours : requireNonNull(theirs);
        }

        void write(ByteBuffer out) {
            for (Call call : new @Nullable Call[] {ours, theirs}) {
                out.put((byte) (call == null ? 0 : 1));
                if (call != null) {
                    call.write(out);
                }
            }
        }

        static Pair read(ByteBuffer in) {
            return new Pair(in.get() == 0 ? null : Call.read(in), in.get() == 0 ? null : Call.read(in));
        }
    }

    public final long offsetMs;
    private final CallSet ours;
    private final CallSet theirs;
    private final long toleranceMs;
    private @Nullable Map<Result, Total> totals;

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

    private Result resultOf(Pair pair) {
        if (pair.ours == null || pair.theirs == null) {
            return pair.ours == null ? Result.THEIRS_ONLY : Result.OURS_ONLY;
        }
        return Math.abs(pair.ours.ms() - pair.theirs.ms()) > toleranceMs ? Result.DURATION_DIFFERS : Result.MATCHED;
    }

    /** Matches one of some equal parts of the heaps. */
    private Map<Result, Total> match(int part, int parts, Consumer<Pair> visitor) {
        Map<Result, Total> own = noTotals();
        Matching matching = new Matching(toleranceMs, offsetMs, (our, their) -> {
            Pair pair = new Pair(our, their);
            requireNonNull(own.get(resultOf(pair))).add(our, their);
            visitor.accept(pair);
        });
        for (int heap = part; heap < CallSet.HEAPS; heap += parts) {
            matching.match(ours.heap(heap), theirs.heap(heap));
        }
        return own;
    }

    private Map<Result, Total> totals() {
        if (totals == null) {
            Map<Result, Total> all = noTotals();
            IntStream.range(0, MOST_THREADS)
                    .parallel()
                    .mapToObj(part -> match(part, MOST_THREADS, pair -> {}))
                    .toList()
                    .forEach(some -> some.forEach(
                            (result, total) -> requireNonNull(all.get(result)).add(total)));
            totals = all;
        }
        return totals;
    }

    /** @param split whether to add what our seconds are made of */
    public Report summary(boolean split) {
        String[] figures = ("calls,our_seconds,their_seconds"
                        + (split ? ",our_conversation_seconds,our_set_up_seconds,our_unanswered_seconds" : ""))
                .split(",");
        return Report.of("result," + String.join(",", figures), row -> {
                    totals().forEach((result, total) -> row.add(Arrays.copyOf(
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
                        row -> list(all, row))
                .summing("our_seconds", "their_seconds");
    }

    /** In order of time, on our clock. */
    private void list(boolean all, Report.Row row) {
        try (SpillFile<Pair> file = new SpillFile<>(Pair::write, Pair::read)) {
            SpillFile<Pair>.Sorter listed = file
            .new Sorter(comparingLong(pair -> pair.either().seizedMs() - (pair.ours == null ? offsetMs : 0)));
            totals = match(0, 1, pair -> {
                if (all || resultOf(pair) != Result.MATCHED) {
                    listed.add(pair);
                }
            });
            SpillFile.Items<Pair> pairs = listed.sorted();
            for (Pair pair = pairs.next(); pair != null; pair = pairs.next()) {
                row.add(cells(pair));
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private @Nullable Object[] cells(Pair pair) {
        Call our = pair.ours;
        Call their = pair.theirs;
        return new @Nullable Object[] {
            resultOf(pair),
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

    /** For people. */
    public List<String> account() {
        Total all = new Total();
        totals().values().forEach(all::add);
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
