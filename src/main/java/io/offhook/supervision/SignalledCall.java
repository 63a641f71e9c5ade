package io.offhook.supervision;

import io.offhook.call.Routing;
import io.offhook.call.Times;
import io.offhook.network.TrunkGroup;
import io.offhook.record.CallRecord;
import io.offhook.record.Signal;
import io.offhook.tariff.Ss7Start;

/** A finished call's signals. Which of them starts its time depends on the trunk group and the tariff. */
public record SignalledCall(
        Held opening, long winkMs, long exitMs, long addressCompleteMs, long answeredMs, long releasedMs) {
    public CallRecord toRecord(TrunkGroup group, Ss7Start start) {
        CallRecord call = new CallRecord();
        call.setup = opening.setup();
        call.circuit = opening.event().circuit();
        call.seizedMs = opening.timeMs();
        call.answeredMs = answeredMs;
        call.releasedMs = releasedMs;
        long acknowledgedMs = acknowledgedMs(group, start);
        // Once the call is answered, nothing is left to acknowledge.
        call.acknowledgedMs = answeredMs != Times.NONE && acknowledgedMs > answeredMs ? Times.NONE : acknowledgedMs;
        return call;
    }

    private long acknowledgedMs(TrunkGroup group, Ss7Start start) {
        if (opening.signal() == Signal.SEIZE) {
            return winkMs;
        }
        if (start != Ss7Start.IAM) {
            return addressCompleteMs;
        }
        if (group.routing() == Routing.DIRECT) {
            return opening.timeMs();
        }
        return exitMs == Times.NONE ? addressCompleteMs : exitMs;
    }
}
