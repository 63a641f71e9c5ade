package io.offhook.report.compare;

import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import java.nio.ByteBuffer;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * One call of either set.
 *
 * @param identity the same for two records of one call in the same set
 * @param isPart whether it is only some of its call's time, to be added to the other parts. Otherwise a second record is a copy
 * @param ms its measured time
 * @param billing null for a call from a file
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
        long ms,
        Scope scope,
        @Nullable Billing billing) {
    /** Whether the comparison is about it. The others are there only to be found, if the other side has them. */
    public enum Scope {
        ASKED,
        OTHER_PERIOD,
        OTHER_CARRIER
    }

    /** What two sets' records of one call must share, in an order that brings namesakes together. */
    static final Comparator<Call> BY_NAME = (one, other) -> one.calling != other.calling
            ? Long.compare(one.calling, other.calling)
            : one.called != other.called
                    ? Long.compare(one.called, other.called)
                    : one.direction.compareTo(other.direction);

    private static final int NEVER = -1;
    private static final Scope[] SCOPES = Scope.values();

    public static Call of(
            CallRecord call, long identity, boolean isPart, long ms, Scope scope, @Nullable Billing billing) {
        return new Call(
                identity,
                isPart,
                call.setup.direction,
                PhoneNumber.bare(call.setup.calling),
                PhoneNumber.bare(call.setup.called),
                call.seizedMs,
                call.answeredMs,
                call.releasedMs,
                ms,
                scope,
                billing);
    }

    /** Their record of another carrier's call can only show where one of ours has been moved. */
    boolean mayPairWith(Call theirs) {
        return theirs.scope == Scope.ASKED || scope == Scope.OTHER_CARRIER;
    }

    /** The part of its measured time that follows the answer. */
    long conversationMs() {
        return answeredMs == Times.NONE ? 0 : Math.min(ms, releasedMs - answeredMs);
    }

    /** With the times and the bill of whichever part ends later. */
    Call plus(Call other) {
        boolean isOtherLater = other.releasedMs > releasedMs || (other.releasedMs == releasedMs && other.ms > 0);
        Call later = isOtherLater ? other : this;
        Billing ofEarlier = isOtherLater ? billing : other.billing;
        return new Call(
                identity,
                true,
                direction,
                calling,
                called,
                seizedMs,
                later.answeredMs,
                later.releasedMs,
                ms + other.ms,
                later.scope,
                later.billing == null || ofEarlier == null ? null : later.billing.plus(ofEarlier));
    }

    /** No call lasts over 72 hours, so its later times fit in half a word each. */
    void write(ByteBuffer out) {
        out.putLong(identity).putLong(calling).putLong(called).putLong(seizedMs);
        out.putInt(answeredMs == Times.NONE ? NEVER : (int) (answeredMs - seizedMs))
                .putInt((int) (releasedMs - seizedMs));
        out.putInt((int) ms).put((byte) direction.ordinal()).put((byte) (isPart ? 1 : 0));
        out.put((byte) scope.ordinal()).put((byte) (billing == null ? 0 : 1));
        if (billing != null) {
            billing.write(out);
        }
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
                in.get() == Direction.ORIGINATING.ordinal() ? Direction.ORIGINATING : Direction.TERMINATING;
        return new Call(
                identity,
                in.get() == 1,
                direction,
                calling,
                called,
                seizedMs,
                answered == NEVER ? Times.NONE : seizedMs + answered,
                seizedMs + released,
                ms,
                SCOPES[in.get()],
                in.get() == 0 ? null : Billing.read(in));
    }
}
