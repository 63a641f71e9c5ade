package io.offhook.core.assembly.circuit;

import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import java.util.List;

/**
 * The order in which nearly every ISUP call's messages come: IAM, any of EXM, ACM and ANM, then REL and RLC, and then the
 * next call. It is a table, because the processor cannot foresee which comes next, and a wrong guess at a branch costs more
 * than the rest of an event's work.
 *
 * <p>A <i>stage</i> is a small number for the caller and the last message.
 */
final class OrdinaryOrder {
    /** The stage of events that are in no ordinary order. */
    static final int NONE = 0;

    private static final List<Signal> CALL =
            List.of(Signal.IAM, Signal.EXM, Signal.ACM, Signal.ANM, Signal.REL, Signal.RLC);

    /** The stage from which only an opening may follow. */
    static final int IDLE = stage(Side.UNKNOWN, Signal.RLC);

    private static final int STAGES = 32;
    private static final byte[] NEXT = new byte[STAGES * PackedEvent.KINDS];

    /** Where these share their time with the message before, the reorder window may put them first. */
    private static final int NEED_A_LATER_TIME = 1 << Signal.IAM.ordinal() | 1 << Signal.REL.ordinal();

    static {
        for (Side caller : Side.values()) {
            for (Signal last : CALL) {
                for (Side sender : Side.values()) {
                    for (Signal next : CALL) {
                        NEXT[stage(caller, last) * PackedEvent.KINDS + PackedEvent.kind(next, sender)] = (byte)
                                (mayFollow(caller, last, sender, next)
                                        ? stage(next == Signal.IAM ? sender : caller, next)
                                        : NONE);
                    }
                }
            }
        }
    }

    private OrdinaryOrder() {}

    /** The stage that an event leads to. */
    static int after(int stage, long event) {
        return PackedEvent.isPlain(event) ? NEXT[stage * PackedEvent.KINDS + PackedEvent.kind(event)] : NONE;
    }

    /** Whether an event is late enough to follow another. */
    static boolean isInTime(long before, long event) {
        return PackedEvent.timeMs(event) - PackedEvent.timeMs(before)
                >= (NEED_A_LATER_TIME >>> PackedEvent.signalNumber(event) & 1);
    }

    private static boolean mayFollow(Side caller, Signal last, Side sender, Signal next) {
        return switch (next) {
            case IAM -> last == Signal.RLC;
            case RLC -> last == Signal.REL;
            // Only the called side sends these.
            case ACM, ANM -> sender != caller && CALL.indexOf(next) > CALL.indexOf(last);
            default -> CALL.indexOf(next) > CALL.indexOf(last);
        };
    }

    private static int stage(Side caller, Signal last) {
        return 1 + caller.ordinal() * CALL.size() + CALL.indexOf(last);
    }
}
