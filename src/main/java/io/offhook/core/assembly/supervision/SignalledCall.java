package io.offhook.core.assembly.supervision;

import io.offhook.core.book.Place;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Routing;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Ss7Start;
import java.util.function.Supplier;

/**
 * A finished call's signals. Which of them starts its time depends on the trunk group and the tariff. Mutable, and
 * overwritten by the next call.
 */
public final class SignalledCall {
    /** The call, with every time but that of its acknowledgement, which {@link #toRecord} chooses. */
    public final CallRecord record = new CallRecord();

    /** Where its opening came from. */
    public Place place = Place.NOWHERE;

    /** The record of its opening, while the call is being billed. */
    public final Supplier<Origin> opening;

    boolean multifrequency;
    long winkMs;
    long exitMs;
    long addressCompleteMs;

    SignalledCall(Supplier<Origin> opening) {
        this.opening = opening;
    }

    public CallRecord toRecord(TrunkGroup group, Ss7Start start) {
        long acknowledgedMs = acknowledgedMs(group, start);
        // Once the call is answered, nothing is left to acknowledge.
        record.acknowledgedMs =
                record.answeredMs != Times.NONE && acknowledgedMs > record.answeredMs ? Times.NONE : acknowledgedMs;
        return record;
    }

    private long acknowledgedMs(TrunkGroup group, Ss7Start start) {
        if (multifrequency) {
            return winkMs;
        }
        if (start != Ss7Start.IAM) {
            return addressCompleteMs;
        }
        if (group.routing() == Routing.DIRECT) {
            return record.seizedMs;
        }
        return exitMs == Times.NONE ? addressCompleteMs : exitMs;
    }
}
