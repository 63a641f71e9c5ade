package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.TrunkState;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Verdict;
import java.util.function.Supplier;

/** Receives what assembly makes of events. Each event that came with a record is settled or suspended exactly once. */
public interface CallListener {
    /** Bills a finished call. */
    Verdict onCall(TrunkState trunk, SignalledCall call);

    /**
     * @param event a {@link PackedEvent}
     */
    void onSettled(TrunkState trunk, long event, Outcome outcome, LoadDay loadDay);

    /** Comes as well for an event that opens a call and is settled, unless that call was given to {@link #onCall}. */
    void onSpareOpening(Supplier<Arrival> opening, Outcome outcome);

    /**
     * @param carrier the one that the event names, if any
     */
    void onSuspended(TrunkState trunk, long event, int carrier, Arrival arrival, Refusal refusal, CallBounds bounds);
}
