package io.offhook.core.assembly.circuit;

import static io.offhook.core.assembly.circuit.CircuitRows.APPLIED;
import static io.offhook.core.assembly.circuit.CircuitRows.CIRCUIT;
import static io.offhook.core.assembly.circuit.CircuitRows.EVENTS;
import static io.offhook.core.assembly.circuit.CircuitRows.HEARD;
import static io.offhook.core.assembly.circuit.CircuitRows.HEARD_QUIET;
import static io.offhook.core.assembly.circuit.CircuitRows.INLINE_EVENTS;
import static io.offhook.core.assembly.circuit.CircuitRows.LIST;
import static io.offhook.core.assembly.circuit.CircuitRows.TRUNK;

import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Times;

/**
 * The short way for an event that goes on in the {@link OrdinaryOrder}. It works straight on the circuit's row, and leaves
 * that just as the full rules of call assembly would. One thread.
 *
 * <p>A row has a stage only while all its events are in that order. Whatever else changes a row, or stores it, takes the
 * stage away, and {@link #findStage} may give it back.
 */
public final class OrdinaryEvents {
    /** What has become of an event. */
    public enum Result {
        /** Nothing has changed, and the full rules must take it. */
        UNUSUAL,
        ADDED,
        /** It has been added, and an event is now due that ends the call: its release, or one that comes too long after. */
        MORE_IS_DUE
    }

    private final CircuitRows rows;
    private final long windowMs;
    private final int mostOpenCalls;
    private final boolean windowHasRoom;

    public OrdinaryEvents(CircuitRows rows, long windowMs, int mostWaiting, int mostOpenCalls) {
        this.rows = rows;
        this.windowMs = windowMs;
        this.mostOpenCalls = mostOpenCalls;
        this.windowHasRoom = mostWaiting >= INLINE_EVENTS;
    }

    /** @param row the one that the circuit is likely to have */
    public Result add(int row, TrunkState trunk, long circuit, long event, long held, long nowMs, long quietMs) {
        long[] page = rows.page(row);
        int at = CircuitRows.offset(row);
        long marks = page[at + TRUNK];
        int size = CircuitRows.size(page[at + LIST]);
        int stage = OrdinaryOrder.after(CircuitRows.stage(marks), event);
        int place = at + EVENTS + 2 * size;
        if (stage == OrdinaryOrder.NONE
                || size == INLINE_EVENTS
                || page[at + CIRCUIT] != circuit
                || CircuitRows.trunk(marks) != trunk.number
                || !OrdinaryOrder.isInTime(page[place - 2], event)
                || trunk.office.open >= mostOpenCalls) {
            return Result.UNUSUAL;
        }
        page[place] = event;
        page[place + 1] = held;
        page[at + HEARD] = nowMs;
        page[at + HEARD_QUIET] = quietMs;
        page[at + TRUNK] = CircuitRows.withStage(marks, stage);
        return applySteps(page, at, size + 1, PackedEvent.timeMs(event) - windowMs, trunk);
    }

    /** Goes on with the next call on the circuit at the cursor, after the one before has ended. This leaves the cursor stale. */
    public Result goOn(TrunkState trunk, long dueBeforeMs) {
        rows.moveHome();
        return applySteps(rows.page(rows.row()), CircuitRows.offset(rows.row()), rows.size(), dueBeforeMs, trunk);
    }

    /** Makes the events that are due part of the call, up to its release. The newest is never due. */
    private static Result applySteps(long[] page, int at, int size, long dueBeforeMs, TrunkState trunk) {
        int before = CircuitRows.callSize(page[at + LIST]);
        int callSize = before;
        long openedMs = PackedEvent.timeMs(page[at + EVENTS]);
        long untilMs = Math.min(dueBeforeMs, openedMs + Times.LONGEST_CALL_MS);
        long next = page[at + EVENTS + 2 * callSize];
        while (PackedEvent.timeMs(next) < untilMs && !PackedEvent.is(next, Signal.REL)) {
            page[at + APPLIED] = PackedEvent.timeMs(next);
            next = page[at + EVENTS + 2 * ++callSize];
        }
        page[at + LIST] = CircuitRows.counts(0, size, callSize);
        if (before == 0 && callSize > 0) {
            trunk.onOpened(openedMs, page[at + HEARD]);
        }
        return PackedEvent.timeMs(next) < dueBeforeMs ? Result.MORE_IS_DUE : Result.ADDED;
    }

    /** Gives the circuit at the cursor a stage if its events are in the ordinary order, so that the next may go the short way.
     * The row must be marked as changed, since the short way does not mark it. */
    public void findStage() {
        int size = rows.size();
        int stage = size == 0 || size > INLINE_EVENTS || !windowHasRoom || SupervisionEvent.isDialog(rows.circuit())
                ? OrdinaryOrder.NONE
                : OrdinaryOrder.after(OrdinaryOrder.IDLE, rows.event(0));
        for (int i = 1; i < size && stage != OrdinaryOrder.NONE; i++) {
            stage = OrdinaryOrder.isInTime(rows.event(i - 1), rows.event(i))
                    ? OrdinaryOrder.after(stage, rows.event(i))
                    : OrdinaryOrder.NONE;
        }
        if (stage != OrdinaryOrder.NONE && rows.timeMs(Math.min(rows.callSize(), size - 1)) >= rows.appliedMs()) {
            rows.moveHome();
            rows.setStage(stage);
        }
    }
}
