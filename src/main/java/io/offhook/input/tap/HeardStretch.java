package io.offhook.input.tap;

import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.Optional;

/**
 * A time in which a tap heard one direction of a signalling link, with no sign of having missed any of it. Whether the
 * silence between two stretches is a gap or a quiet spell is judged here, from the link's own habits.
 *
 * @param numberBits the width of the link's sequence numbers; 0 if it has none that mean anything
 * @param habits as they were at its end
 */
public record HeardStretch(
        int link,
        Start start,
        long firstMs,
        long lastMs,
        int numberBits,
        long firstNumber,
        long lastNumber,
        Habits habits) {
    public static final long SHORTEST_GAP_MS = 5000;

    /** A number that goes back further than this starts a new series. */
    public static final int FURTHEST_OVERTAKEN = 1000;

    /** With no other evidence, only a break this long between two captures is taken for a missing one. */
    private static final long MISSING_CAPTURE_MS = 30 * Times.MINUTE_MS;

    public enum Start {
        /** It is the first of its link in its capture. */
        CAPTURE,
        /** The capture goes on, after a silence that may be a gap. */
        SILENCE,
        /** As that, and the tap says that it dropped packets. */
        DROPS,
        /** A listener began to listen, and can have heard nothing since it last did. */
        LISTENER
    }

    /** How it is known that traffic was missed. */
    public enum Evidence {
        SEQUENCE("its sequence numbers jump"),
        DROPS("the capture says that packets were dropped"),
        RATE("it was far too busy to fall silent for so long"),
        NO_CAPTURE("no capture covers that time"),
        NOT_LISTENING("the server was not listening, or could not keep up");

        private final String wording;

        Evidence(String wording) {
            this.wording = wording;
        }

        @Override
        public String toString() {
            return wording;
        }
    }

    /**
     * @param steps recent steps from one sequence number to the next
     * @param skips how many of those skipped numbers
     * @param widestSkip the most numbers skipped in a step that was no gap
     * @param usualPauseMs the longest recent pause; 0 until enough has been heard to say
     */
    public record Habits(int steps, int skips, long widestSkip, long usualPauseMs, long longestPauseMs) {
        public static final int STEPS_REMEMBERED = 256;

        private static final int FEWEST_STEPS = 16;
        private static final int PAUSES_IN_A_GAP = 20;

        /** A link that pauses for longer has too few calls for its silence to mean anything. */
        private static final long BUSY_PAUSE_MS = 2 * Times.MINUTE_MS;

        /** A filtered capture skips numbers all the time. */
        public boolean isFiltered() {
            return steps >= FEWEST_STEPS && skips * 16 > steps;
        }

        public boolean isTooLong(long silenceMs) {
            return usualPauseMs > 0 && usualPauseMs <= BUSY_PAUSE_MS && silenceMs > PAUSES_IN_A_GAP * usualPauseMs;
        }

        /**
         * Whether so many numbers were skipped that traffic must have been missed. While few steps are known, it takes
         * a wider jump, since the capture may yet turn out to be filtered.
         */
        boolean isTooMany(long skipped) {
            return steps >= FEWEST_STEPS
                    && !isFiltered()
                    && skipped > Math.max(STEPS_REMEMBERED / steps, 3 * widestSkip);
        }

        /** These habits, with those of another stretch in place of any that too little was heard to know. */
        Habits or(Habits other) {
            Habits numbers = steps >= FEWEST_STEPS || steps >= other.steps ? this : other;
            return new Habits(
                    numbers.steps,
                    numbers.skips,
                    numbers.widestSkip,
                    usualPauseMs > 0 ? usualPauseMs : other.usualPauseMs,
                    Math.max(longestPauseMs, other.longestPauseMs));
        }
    }

    /** How many numbers lie between two; negative if a 32-bit one went back. Narrower ones wrap too soon to tell. */
    public static long skipped(int numberBits, long number, long next) {
        return numberBits == Integer.SIZE ? (int) (next - number - 1) : (next - number - 1) & ((1L << numberBits) - 1);
    }

    /** Whether it is certain, or near enough, that nothing lies between this and one that starts no earlier. */
    public boolean runsInto(HeardStretch next) {
        return next.firstMs - lastMs < (next.start == Start.LISTENER ? 1 : SHORTEST_GAP_MS)
                || (isNumberedLike(next) && skipped(numberBits, lastNumber, next.firstNumber) == 0);
    }

    /** Empty if the silence until the next stretch may have been a quiet spell. */
    public Optional<Evidence> gapBefore(HeardStretch next) {
        long silenceMs = next.firstMs - lastMs;
        Habits known = habits.or(next.habits);
        // A short sequence number cannot be compared between captures, since a file of MTP2 frames does not say which
        // link it is of.
        boolean comparable = isNumberedLike(next) && (numberBits == Integer.SIZE || next.start != Start.CAPTURE);
        if (runsInto(next)) {
            return Optional.empty();
        } else if (next.start == Start.LISTENER) {
            return Optional.of(Evidence.NOT_LISTENING);
        } else if (comparable
                && !next.habits.isFiltered()
                && known.isTooMany(skipped(numberBits, lastNumber, next.firstNumber))) {
            return Optional.of(Evidence.SEQUENCE);
        } else if (next.start == Start.DROPS) {
            return Optional.of(Evidence.DROPS);
        } else if (known.isTooLong(silenceMs)) {
            return Optional.of(Evidence.RATE);
        }
        return next.start == Start.CAPTURE && silenceMs > Math.max(MISSING_CAPTURE_MS, 10 * known.longestPauseMs)
                ? Optional.of(Evidence.NO_CAPTURE)
                : Optional.empty();
    }

    /** Joins this stretch with one that starts at the same time or later. */
    public HeardStretch join(HeardStretch next) {
        HeardStretch last = next.lastMs >= lastMs ? next : this;
        HeardStretch other = next.lastMs >= lastMs ? this : next;
        // What was heard last may be a retransmission, with an old number.
        long skipped = skipped(numberBits, other.lastNumber, last.lastNumber);
        long number = skipped < 0 && skipped > -FURTHEST_OVERTAKEN ? other.lastNumber : last.lastNumber;
        return new HeardStretch(
                link,
                start,
                firstMs,
                last.lastMs,
                Math.min(numberBits, next.numberBits),
                firstNumber,
                number,
                last.habits.or(other.habits));
    }

    private boolean isNumberedLike(HeardStretch next) {
        return numberBits > 0 && numberBits == next.numberBits;
    }

    public void pack(Packer out) {
        out.number(link).choice(start).number(firstMs).number(lastMs);
        out.number(numberBits).number(firstNumber).number(lastNumber);
        out.number(habits.steps).number(habits.skips).number(habits.widestSkip);
        out.number(habits.usualPauseMs).number(habits.longestPauseMs);
    }

    public static HeardStretch unpack(Unpacker in) {
        return new HeardStretch(
                in.integer(),
                in.choice(Start.values()),
                in.number(),
                in.number(),
                in.integer(),
                in.number(),
                in.number(),
                new Habits(in.integer(), in.integer(), in.number(), in.number(), in.number()));
    }
}
