package io.offhook.core;

import io.offhook.config.Configuration;
import io.offhook.format.Decoders;
import io.offhook.network.TrunkGroup;
import io.offhook.record.CallRecord;
import io.offhook.record.Origin;
import io.offhook.record.RecordSink;
import io.offhook.record.Refusal;
import io.offhook.record.SupervisionEvent;
import io.offhook.supervision.CircuitId;
import java.util.Optional;

/** Decodes one kept record again, in full. */
public final class Inspector implements RecordSink {
    private final Decoders decoders;
    private Batch.Special found = new Batch.Ignored();

    public Inspector(Configuration configuration) {
        this.decoders = configuration.newDecoders();
    }

    Batch.Special inspect(Origin origin) {
        found = new Batch.Ignored();
        decoders.decode(origin.asChunk(), this);
        return found;
    }

    /** The lane it now belongs to. */
    public int lane(Origin origin) {
        return lane(inspect(origin));
    }

    /** Its circuit, if it is an event. */
    public Optional<CircuitId> circuit(Origin origin) {
        return inspect(origin) instanceof Batch.Signalled signalled
                ? Optional.of(CircuitId.of(signalled.group(), signalled.event().circuit()))
                : Optional.empty();
    }

    static int lane(Batch.Special special) {
        if (special instanceof Batch.Detailed detailed) {
            return detailed.group().office().lane();
        }
        return special instanceof Batch.Signalled signalled
                ? signalled.group().office().lane()
                : Batch.ANY_LANE;
    }

    @Override
    public void onCall(TrunkGroup group, CallRecord call) {
        found = new Batch.Detailed(group, call.copy());
    }

    @Override
    public void onEvent(TrunkGroup group, SupervisionEvent event) {
        found = new Batch.Signalled(group, event);
    }

    @Override
    public void onRefused(Refusal refusal) {
        found = new Batch.Refused(refusal);
    }
}
