package io.offhook.core.mediation;

import io.offhook.core.measure.Measurement;
import io.offhook.input.record.CallRecord;

/** Hears of the calls that a shard puts together from several records. It may be called on any shard's thread. */
public interface CallObserver {
    CallObserver NONE = (call, measured, ms) -> {};

    /** @param ms the time that is added to the call, which is negative where a further record takes it back */
    void onTime(CallRecord call, Measurement measured, long ms);
}
