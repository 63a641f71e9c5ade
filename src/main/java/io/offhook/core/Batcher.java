package io.offhook.core;

import io.offhook.call.Times;
import io.offhook.config.Configuration;
import io.offhook.format.Decoders;
import io.offhook.network.TrunkGroup;
import io.offhook.record.CallRecord;
import io.offhook.record.Chunk;
import io.offhook.record.RecordSink;
import io.offhook.record.Refusal;
import io.offhook.record.SupervisionEvent;
import io.offhook.usage.Identity;
import io.offhook.usage.Measurement;
import io.offhook.usage.Meter;

/** Decodes and measures chunks. This is most of the work, and needs no shard's state, so it runs on every core. */
public final class Batcher implements RecordSink {
    private static final Batch.Ignored IGNORED = new Batch.Ignored();

    private final Configuration configuration;
    private final Decoders decoders;
    private final Meter meter;
    private final boolean retail;
    private Batch batch = new Batch();
    private int row;

    public Batcher(Configuration configuration) {
        this.configuration = configuration;
        this.decoders = configuration.newDecoders();
        this.meter = new Meter(configuration);
        this.retail = !configuration.accounts().isEmpty();
    }

    /** This batcher, or a new one if the configuration is another. */
    public Batcher under(Configuration wanted) {
        return wanted.fingerprint().equals(configuration.fingerprint()) ? this : new Batcher(wanted);
    }

    public Batch decode(Chunk chunk, Batch into) {
        batch = into;
        batch.reset(chunk);
        decoders.decode(chunk, this);
        return into;
    }

    @Override
    public void at(long position, int from, int to) {
        row = batch.addRow(position, from, to);
    }

    @Override
    public void onCall(TrunkGroup group, CallRecord call) {
        Measurement measured = meter.measure(group, call);
        batch.lanes[row] = (short) group.office().lane();
        if (measured.refusal != null
                || call.part != CallRecord.Part.WHOLE
                || (retail && isRetail(group, call, measured))) {
            batch.specials[row] = new Batch.Detailed(group, call.copy());
            return;
        }
        int at = row * Batch.WORDS;
        batch.words[at] = measured.identityHigh;
        batch.words[at + 1] = measured.identityLow;
        batch.words[at + 2] = measured.cell;
        batch.words[at + 3] = measured.marks;
    }

    private boolean isRetail(TrunkGroup group, CallRecord call, Measurement measured) {
        return !group.access() || configuration.accounts().payer(call, measured.traffic, measured.carrier) != null;
    }

    @Override
    public void onEvent(TrunkGroup group, SupervisionEvent event) {
        special(group.office().lane(), new Batch.Signalled(group, event));
        batch.words[row * Batch.WORDS] = Identity.high(group, event);
        batch.words[row * Batch.WORDS + 3] = Times.hour(event.timeMs());
    }

    @Override
    public void onIgnored(String why) {
        special(Batch.ANY_LANE, IGNORED);
    }

    @Override
    public void onRefused(Refusal refusal) {
        special(Batch.ANY_LANE, new Batch.Refused(refusal));
    }

    private void special(int lane, Batch.Special special) {
        batch.lanes[row] = (short) lane;
        batch.specials[row] = special;
    }
}
