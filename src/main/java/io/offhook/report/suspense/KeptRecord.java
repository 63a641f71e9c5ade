package io.offhook.report.suspense;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.measure.CallMeasurer;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Origin;
import io.offhook.input.isup.IsupDecoder;
import java.nio.ByteBuffer;
import java.util.OptionalLong;

/** Reads one record that has been kept, as in suspense, to show it or to measure it. One thread. */
public final class KeptRecord {
    private final IsupDecoder isup;
    private final BatchDecoder decoder;
    private final CallMeasurer measurer;
    private final Batch batch = new Batch();

    public KeptRecord(Configuration configuration) {
        this.isup = new IsupDecoder(configuration.scope());
        this.decoder = new BatchDecoder(configuration, BatchDecoder.Depth.WHOLE);
        this.measurer = new CallMeasurer(configuration);
    }

    /** As {@link Origin#shown}, and for ISUP then in words. */
    public String shown(Origin origin) {
        return origin.layout().format() == Format.PCAP
                        && !CapturedMessage.has(ByteBuffer.wrap(origin.content()), 0, CapturedMessage.SIP)
                ? origin.shown() + " (" + isup.describe(origin.content()) + ")"
                : origin.shown();
    }

    /** Empty for anything but a call record whose trunk group is known, and 0 if its times are unsound. */
    public OptionalLong measuredMs(Origin origin) {
        return origin.layout().format() != Format.PCAP
                        && decoder.decode(origin.asChunk(), batch).size() > 0
                        && batch.kind(0) == Batch.EXCEPTION
                        && batch.unusual(0) instanceof Batch.Detailed detailed
                ? OptionalLong.of(measurer.measure(detailed.group(), detailed.call()).ms)
                : OptionalLong.empty();
    }
}
