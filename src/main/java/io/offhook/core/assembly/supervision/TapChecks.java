package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.circuit.TrunkState;
import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.core.tap.LinkLog;
import io.offhook.core.tap.OfficeLog;
import io.offhook.core.tap.SidesHeard;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.input.tap.HeardStretch;
import io.offhook.model.call.Times;
import io.offhook.text.Labels;
import org.jspecify.annotations.Nullable;

/** Finds the reasons to doubt a call that lie in what was not heard, for the circuit at the cursor. */
final class TapChecks {
    /** ISUP's timer T7 ends an attempt that has had no ACM by then. */
    private static final long ADDRESS_COMPLETE_MS = 30_000;

    private final CircuitRows circuit;
    private final PendingRecords records;
    private final OpenCall call;
    private final LinkLog links;
    private final OfficeLog heard;
    private final boolean acceptsGaps;

    TapChecks(
            CircuitRows circuit,
            PendingRecords records,
            OpenCall call,
            LinkLog links,
            OfficeLog heard,
            boolean acceptsGaps) {
        this.heard = heard;
        this.circuit = circuit;
        this.records = records;
        this.call = call;
        this.links = links;
        this.acceptsGaps = acceptsGaps;
    }

    /** Why the open call cannot be billed as the first event that waits would end it; null if it can. */
    @Nullable
    Verdict doubt(TrunkState trunk) {
        int end = circuit.callSize();
        Side unheard = PendingRecords.isTapped(circuit.held(0)) ? unheard(trunk.sidesHeard, end) : null;
        if (unheard != null) {
            String silent = unheard == Side.CARRIER ? "carrier" : "end office";
            return Verdict.suspended(
                    Reason.ONE_SIDED,
                    "the tap does not hear the " + silent + " on trunk group " + Labels.quote(trunk.name));
        }
        for (int i = 0; i <= end && !acceptsGaps && links.hasGapsAfter(call.openedMs()); i++) {
            LinkLog.Gap gap = gap(circuit.held(i), call.openedMs(), circuit.timeMs(end));
            if (gap != null) {
                return Verdict.suspended(Reason.CAPTURE_GAP, "it was open while " + gap.describe());
            }
        }
        return acceptsGaps || circuit.timeMs(end) - call.openedMs() < OfficeLog.SHORTEST_SILENCE_MS
                ? null
                : acrossSilence(trunk, circuit.timeMs(end));
    }

    private @Nullable Verdict acrossSilence(TrunkState trunk, long endMs) {
        return heard.silenceBetween(trunk.office.name, call.openedMs(), endMs)
                .map(silence -> Verdict.suspended(
                        Reason.CAPTURE_GAP,
                        "it was open while nothing came from its end office, from " + Times.format(silence.fromMs())
                                + " to " + Times.format(silence.toMs())
                                + ", when it is usually busy, so a file is missing or the office was down"))
                .orElse(null);
    }

    /** False if no link has a gap after a time. */
    boolean mayHaveMissed(long sinceMs) {
        return links.hasGapsAfter(sinceMs);
    }

    /** Whether the link that a record came on was not heard at some time between two. */
    boolean missed(long held, long fromMs, long toMs) {
        return links.hasGapsAfter(fromMs) && gap(held, fromMs, toMs) != null;
    }

    /** Whether the first word from the called side came on a link that the tap first heard when the call was under way. */
    private boolean joinedLate(int end) {
        for (int i = 1; i <= end + 1 && i < circuit.size(); i++) {
            long event = circuit.event(i);
            if (PackedEvent.sender(event) != call.caller() && PendingRecords.isTapped(circuit.held(i))) {
                long dueMs = PackedEvent.is(event, Signal.ACM) || PackedEvent.is(event, Signal.EXM)
                        ? ADDRESS_COMPLETE_MS
                        : HeardStretch.SHORTEST_GAP_MS;
                return circuit.timeMs(i) > call.openedMs() + dueMs
                        && links.firstHeardMs(records.link(circuit.held(i))) > call.openedMs() + dueMs;
            }
        }
        return false;
    }

    private LinkLog.@Nullable Gap gap(long held, long fromMs, long toMs) {
        return PendingRecords.isTapped(held) ? links.gapBetween(records.link(held), fromMs, toMs) : null;
    }

    /** The side whose answer or release the tap would have missed, if there is one. */
    private @Nullable Side unheard(SidesHeard sidesHeard, int end) {
        Side releaser = PackedEvent.sender(circuit.event(end)).other();
        if (PackedEvent.is(circuit.event(end), Signal.RLC)
                && sidesHeard.hearsOnlyTheOther(releaser, circuit.timeMs(end))) {
            return releaser;
        }
        return missesAnswers(sidesHeard, end) || (sidesHeard.hearsAddressCompletes() && joinedLate(end))
                ? call.caller().other()
                : null;
    }

    /** A call passes for unanswered only if an answer would have been heard. A failed check needs no reply. */
    private boolean missesAnswers(SidesHeard sidesHeard, int end) {
        if (call.isAnswered() || PackedEvent.is(circuit.event(end), Signal.COT)) {
            return false;
        }
        Side called = call.caller().other();
        long endMs = circuit.timeMs(end);
        for (int i = end;
                i < circuit.size() && circuit.timeMs(i) - endMs <= LastCall.CROSSING_MS && mayBeOfEndedCall(i);
                i++) {

            if (PackedEvent.sender(circuit.event(i)) == called) {
                return false;
            }
        }
        if (call.hasBackwardMessage()) {
            return called == Side.OFFICE && sidesHeard.hasLost(called, endMs);
        }
        return sidesHeard.hearsReplies() || sidesHeard.hasLost(called, endMs);
    }

    /** Whether an event just after a call's end may still be of that call. In SIP, another leg's INVITE may come between. */
    private boolean mayBeOfEndedCall(int index) {
        Signal signal = PackedEvent.signal(circuit.event(index));
        return signal.ends() || signal.replies() || SupervisionEvent.isDialog(circuit.circuit());
    }
}
