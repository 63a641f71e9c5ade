package io.offhook.core.supervision;

import io.offhook.input.record.Arrival;
import io.offhook.input.record.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Verdict;

/** Receives what assembly makes of events. Each event that came with a record is settled or suspended exactly once. */
public interface CallListener {
    /** Bills a finished call. */
    Verdict onCall(TrunkState trunk, SignalledCall call);

    /**
     * @param event a {@link PackedEvent}
     */
    void onSettled(long event, Outcome outcome, LoadDay loadDay);

    /** Whether any of the records that come may have been written off, as when the journal is read again. */
    default boolean hasWrittenOff() {
        return false;
    }

    /** Such a record is always passed to {@link #onSuspended}, and its call is not billed. */
    default boolean isWrittenOff(long entry, int row) {
        return false;
    }

    /**
     * @param carrier the one that the event names, if any
     */
    void onSuspended(TrunkState trunk, long event, int carrier, Arrival arrival, Refusal refusal, CallBounds bounds);
}
