package io.offhook.input.capture;

import io.offhook.model.call.Times;

/** A link's last messages by sequence number, by which one that is sent again is known. It grows with the link's rate. */
final class RecentMessages {
    private static final int FEWEST = 128;
    private static final int MOST = 16_384;
    private static final int COUNT_BITS = 20;
    private static final int COUNT_MASK = (1 << COUNT_BITS) - 1;

    /** SCTP backs off to a minute between tries. MTP2 gives a link up within seconds. */
    private static final long SCTP_PATIENCE_MS = 2 * Times.MINUTE_MS;

    private static final long MTP2_PATIENCE_MS = 5000;

    /** Most are sent again within this, so the table tries to reach so far back. */
    private static final long USUAL_RETRY_MS = 5000;

    private final TapWatch tap;
    private final int numberBits;

    /** Pairs: the number above a sum of the content; the time above the count of messages before it. */
    private long[] slots = new long[2 * FEWEST];

    private int count;

    private final Mark older = new Mark();
    private final Mark newer = new Mark();
    private final Mark now = new Mark();

    /** No message with a number up to this one was heard after this time. */
    private static final class Mark {
        long number;
        long timeMs;

        void moveTo(Mark other) {
            number = other.number;
            timeMs = other.timeMs;
        }
    }

    RecentMessages(TapWatch tap, int numberBits) {
        this.tap = tap;
        this.numberBits = numberBits;
    }

    /** When it was first heard; {@link Times#NONE} if that is now. A probe's numbers may repeat, so content counts too. */
    long add(long timeMs, long number, int sum) {
        long key = number << Integer.SIZE | Integer.toUnsignedLong(sum);
        int at = (int) number * 2 & (slots.length - 1);
        if (isBeyondAllHeard(timeMs, number)) {
            return keep(at, key, timeMs);
        }
        long earlierMs = slots[at + 1] >>> COUNT_BITS;
        long sinceMs = Math.abs(timeMs - earlierMs);
        boolean wrapped = ((count - slots[at + 1]) & COUNT_MASK) >= 1L << numberBits;
        if (slots[at] == key
                && !wrapped
                && sinceMs <= (numberBits == Integer.SIZE ? SCTP_PATIENCE_MS : MTP2_PATIENCE_MS)) {
            return earlierMs;
        }
        boolean crowded = sinceMs < USUAL_RETRY_MS && number - (slots[at] >>> Integer.SIZE) == slots.length / 2;
        if (crowded && slots.length < 2 * MOST && tap.mayRemember(slots.length / 2)) {
            grow();
            at = (int) number * 2 & (slots.length - 1);
        }
        return keep(at, key, timeMs);
    }

    /**
     * Whether a message can be no copy, and its slot's last message is too old to call for a larger table. Reading that slot
     * to find out would be a cache miss, on a tap of many links.
     */
    private boolean isBeyondAllHeard(long timeMs, long number) {
        boolean beyond = number > now.number
                && number - slots.length / 2 <= older.number
                && timeMs - older.timeMs >= USUAL_RETRY_MS;
        if (number <= now.number) {
            older.timeMs = Math.max(older.timeMs, timeMs);
            newer.timeMs = Math.max(newer.timeMs, timeMs);
        }
        now.number = Math.max(now.number, number);
        now.timeMs = Math.max(now.timeMs, timeMs);
        if (now.number - newer.number >= FEWEST / 4) {
            older.moveTo(newer);
            newer.moveTo(now);
        }
        return beyond;
    }

    private long keep(int at, long key, long timeMs) {
        slots[at] = key;
        slots[at + 1] = timeMs << COUNT_BITS | (count++ & COUNT_MASK);
        return Times.NONE;
    }

    private void grow() {
        long[] old = slots;
        slots = new long[old.length * 2];
        for (int at = 0; at < old.length; at += 2) {
            if (old[at + 1] != 0) {
                System.arraycopy(old, at, slots, (int) (old[at] >>> Integer.SIZE) * 2 & (slots.length - 1), 2);
            }
        }
    }
}
