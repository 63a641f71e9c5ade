package io.offhook.report.compare;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.report.table.Report;
import io.offhook.text.Decimals;
import io.offhook.text.Labels;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Two sets of calls side by side. Nothing is matched until a report is written, and a summary that follows another report
 * costs nothing.
 */
public final class Comparison {
    /** What is found for a call. The last two are found only beside bills. */
    public enum Result {
        MATCHED,
        DURATION_DIFFERS,
        OURS_ONLY,
        THEIRS_ONLY,
        OTHER_PERIOD,
        OTHER_CARRIER;

        @Override
        public String toString() {
            return Labels.of(this);
        }
    }

    private static final String FIGURES = "calls,our_seconds,their_seconds";
    private static final String SPLIT_FIGURES = ",our_conversation_seconds,our_set_up_seconds,our_unanswered_seconds";
    private static final String BILL_FIGURES = ",our_amount,excess_amount,calls_not_fully_rated";
    private static final String CALL_COLUMNS =
            "result,direction,calling,called,our_seized,their_seized,our_seconds,their_seconds,our_answered,their_answered";
    private static final String BILL_COLUMNS = ",carrier,usage_period,bill,our_amount,excess_amount,rated";
    private static final int CELLS_WITHOUT_BILLS = CALL_COLUMNS.split(",").length;

    /** Each thread needs memory of its own. */
    private static final int MOST_THREADS = 4;

    /** One call may cost a small part of a cent. */
    private static final int DOLLAR_DECIMALS = 6;

    private final CallSet ours;
    private final CallSet theirs;
    private final long toleranceMs;
    private final boolean oursAreBilled;
    private final long offsetMs;
    private @Nullable Map<Result, Total> totals;

    /** @param oursAreBilled whether our calls are those of {@link BilledSide}, so that the reports give bills and amounts */
    public Comparison(CallSet ours, CallSet theirs, long toleranceMs, boolean oursAreBilled) {
        this.ours = ours;
        this.theirs = theirs;
        this.toleranceMs = toleranceMs;
        this.oursAreBilled = oursAreBilled;
        this.offsetMs = ClockOffset.between(ours, theirs);
    }

    /** @param split whether to add what our seconds are made of */
    public Report summary(boolean split) {
        String figures = FIGURES + (split ? SPLIT_FIGURES : "") + (oursAreBilled ? BILL_FIGURES : "");
        return Report.of(
                        "result," + figures,
                        row -> totals().forEach((result, total) -> row.add(cells(result, total, split))))
                .summing(figures.split(","));
    }

    /** @param all whether the calls that match are listed too */
    public Report calls(boolean all) {
        return Report.of(CALL_COLUMNS + (oursAreBilled ? BILL_COLUMNS : ""), row -> list(all, row))
                .summing("our_seconds", "their_seconds", "our_amount", "excess_amount");
    }

    /** For people. */
    public List<String> account() {
        Total all = new Total();
        totals().values().forEach(all::add);
        List<String> lines = new ArrayList<>();
        lines.add(
                offsetMs == 0
                        ? "No offset between the two clocks was found."
                        : "Their clock has an offset of " + Decimals.seconds(offsetMs)
                                + " s from ours, which is allowed for.");
        lines.add("Our " + Decimals.seconds(all.ourMs()) + " s are " + Decimals.seconds(all.conversationMs)
                + " s of conversation, " + Decimals.seconds(all.setUpMs) + " s of set-up before an answer, and "
                + Decimals.seconds(all.unansweredMs) + " s of unanswered attempts. Theirs are "
                + Decimals.seconds(all.theirMs) + " s.");
        if (all.callsOnLaterBills > 0) {
            lines.add(all.callsOnLaterBills + " of our calls came late or were corrected, and are on later bills.");
        }
        return lines;
    }

    private Result resultOf(Pair pair) {
        Call our = pair.ours();
        Call their = pair.theirs();
        if (our == null || their == null) {
            return our == null ? Result.THEIRS_ONLY : Result.OURS_ONLY;
        }
        return switch (our.scope()) {
            case ASKED -> Math.abs(our.ms() - their.ms()) > toleranceMs ? Result.DURATION_DIFFERS : Result.MATCHED;
            case OTHER_PERIOD -> Result.OTHER_PERIOD;
            case OTHER_CARRIER -> Result.OTHER_CARRIER;
        };
    }

    private Map<Result, Total> noTotals() {
        Map<Result, Total> blank = new EnumMap<>(Result.class);
        EnumSet.range(Result.MATCHED, oursAreBilled ? Result.OTHER_CARRIER : Result.THEIRS_ONLY)
                .forEach(result -> blank.put(result, new Total()));
        return blank;
    }

    /** Matches one of some equal parts of the heaps. */
    private Map<Result, Total> match(int part, int parts, Consumer<Pair> visitor) {
        Map<Result, Total> own = noTotals();
        Matching matching = new Matching(toleranceMs, offsetMs, (our, their) -> {
            Pair pair = new Pair(our, their);
            if (pair.isOfInterest()) {
                requireNonNull(own.get(resultOf(pair))).add(pair);
                visitor.accept(pair);
            }
        });
        for (int heap = part; heap < CallSet.HEAPS; heap += parts) {
            matching.match(ours.heap(heap), theirs.heap(heap));
        }
        return own;
    }

    private Map<Result, Total> totals() {
        if (totals == null) {
            List<Map<Result, Total>> parts = IntStream.range(0, MOST_THREADS)
                    .parallel()
                    .mapToObj(part -> match(part, MOST_THREADS, pair -> {}))
                    .toList();
            totals = noTotals();
            totals.forEach((result, total) -> parts.forEach(part -> total.add(requireNonNull(part.get(result)))));
        }
        return totals;
    }

    private void list(boolean all, Report.Row row) {
        Comparator<Pair> byOurClock =
                comparingLong(pair -> pair.either().seizedMs() - (pair.ours() == null ? offsetMs : 0));
        try (SpillFile<Pair> file = new SpillFile<>(Pair::write, Pair::read)) {
            SpillFile<Pair>.Sorter listed = file.new Sorter(byOurClock);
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

    private @Nullable Object[] cells(Result result, Total total, boolean split) {
        List<@Nullable Object> cells = new ArrayList<>();
        Collections.addAll(cells, result, total.calls, seconds(total.ourMs()), seconds(total.theirMs));
        if (split) {
            Collections.addAll(
                    cells, seconds(total.conversationMs), seconds(total.setUpMs), seconds(total.unansweredMs));
        }
        if (oursAreBilled) {
            boolean isKnown = total.calls == 0 || total.pricedCalls > 0;
            cells.add(isKnown ? dollars(total.ourNanodollars) : null);
            cells.add(isKnown ? dollars(total.excessNanodollars) : null);
            cells.add(total.calls - total.fullyPricedCalls);
        }
        return cells.toArray();
    }

    private @Nullable Object[] cells(Pair pair) {
        Call our = pair.ours();
        Call their = pair.theirs();
        Billing billing = pair.billing();
        boolean isPriced = billing != null && billing.rated() != Billing.Rated.NO;
        @Nullable
        Object[] cells = {
            resultOf(pair),
            pair.either().direction(),
            PhoneNumber.format(pair.either().calling()),
            PhoneNumber.format(pair.either().called()),
            our == null ? null : Times.format(our.seizedMs()),
            their == null ? null : Times.format(their.seizedMs()),
            our == null ? null : seconds(our.ms()),
            their == null ? null : seconds(their.ms()),
            our == null ? null : Times.format(our.answeredMs()),
            their == null ? null : Times.format(their.answeredMs()),
            billing == null ? null : Carrier.label(billing.carrier()),
            billing == null ? null : billing.usagePeriod().toString(),
            billing == null ? null : billing.bill().toString(),
            billing != null && isPriced ? dollars(billing.nanodollars()) : null,
            isPriced ? dollars(pair.excessNanodollars()) : null,
            billing == null ? null : billing.rated()
        };
        return oursAreBilled ? cells : Arrays.copyOf(cells, CELLS_WITHOUT_BILLS);
    }

    private static BigDecimal seconds(long ms) {
        return BigDecimal.valueOf(ms, 3);
    }

    private static Report.Money dollars(long nanodollars) {
        return new Report.Money(BigDecimal.valueOf(nanodollars, 9).setScale(DOLLAR_DECIMALS, RoundingMode.HALF_UP));
    }
}
