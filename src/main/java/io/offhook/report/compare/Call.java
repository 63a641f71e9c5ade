package io.offhook.report.compare;

import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import java.nio.ByteBuffer;
import java.util.Comparator;

/**
 * One call of either set.
 *
 * @param identity the same for two records of one call in the same set
 * @param isPart whether it is only some of its call's time, to be added to the other parts. Otherwise a second record is a copy
 * @param ms its measured time
 */
public record Call(
        long identity,
        boolean isPart,
        Direction direction,
        long calling,
        long called,
        long seizedMs,
        long answeredMs,
        long releasedMs,
        long ms) {
    /** What two sets' records of one call must share, in an order that brings namesakes together. */
    static final Comparator<Call> BY_NAME = (one, other) -> one.calling != other.calling
            ? Long.compare(one.calling, other.calling)
            : one.called != other.called
                    ? Long.compare(one.called, other.called)
                    : one.direction.compareTo(other.direction);

    private static final int NEVER = -1;

    public static Call of(CallRecord call, long identity, boolean isPart, long ms) {
        return new Call(
                identity,
                isPart,
                call.setup.direction,
                PhoneNumber.bare(call.setup.calling),
                PhoneNumber.bare(call.setup.called),
                call.seizedMs,
                call.answeredMs,
                call.releasedMs,
                ms);
    }

    /** The part of its measured time that follows the answer. */
    long conversationMs() {
        return answeredMs == Times.NONE ? 0 : Math.min(ms, releasedMs - answeredMs);
    }

    /** With the times of whichever part ends later. */
    Call plus(Call other) {
        Call later = other.releasedMs > releasedMs || (other.releasedMs == releasedMs && other.ms > 0) ? other : this;
        return new Call(
                identity,
                true,
                direction,
                calling,
                called,
                seizedMs,
                later.answeredMs,
                later.releasedMs,
                ms + other.ms);
    }

    /** No call lasts over 72 hours, so its later times fit in half a word each. */
    void write(ByteBuffer out) {
        out.putLong(identity).putLong(calling).putLong(called).putLong(seizedMs);
        out.putInt(answeredMs == Times.NONE ? NEVER : (int) (answeredMs - seizedMs))
                .putInt((int) (releasedMs - seizedMs));
        out.putInt((int) ms).putChar((char) direction.ordinal()).putChar((char) (isPart ? 1 : 0));
    }

    static Call read(ByteBuffer in) {
        long identity = in.getLong();
        long calling = in.getLong();
        long called = in.getLong();
        long seizedMs = in.getLong();
        int answered = in.getInt();
        int released = in.getInt();
        int ms = in.getInt();
        Direction direction =
                in.getChar() == Direction.ORIGINATING.ordinal() ? Direction.ORIGINATING : Direction.TERMINATING;
        return new Call(
                identity,
                in.getChar() == 1,
                direction,
                calling,
                called,
                seizedMs,
                answered == NEVER ? Times.NONE : seizedMs + answered,
                seizedMs + released,
                ms);
    }
}
