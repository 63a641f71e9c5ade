package io.offhook.supervision;

import io.offhook.record.Verdict;

/** Receives what assembly makes of events. */
public interface CallListener {
    /** Bills a finished call. */
    Verdict onCall(CircuitId circuit, SignalledCall call);

    /** Each event that is a record of its own comes here exactly once. */
    void onSettled(CircuitId circuit, Held event, Verdict verdict, Fence fence);
}
