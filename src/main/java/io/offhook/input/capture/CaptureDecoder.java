package io.offhook.input.capture;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Decoder;
import io.offhook.input.isup.IsupDecoder;
import io.offhook.input.record.RecordSink;
import io.offhook.input.sip.SipDecoder;
import io.offhook.input.tap.TapReport;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Hands each captured message to the decoder of its protocol. */
public final class CaptureDecoder implements Decoder {
    private final IsupDecoder isup;
    private final SipDecoder sip;

    public CaptureDecoder(BillingScope scope) {
        this.isup = new IsupDecoder(scope);
        this.sip = new SipDecoder(scope);
    }

    @Override
    public void decode(Chunk chunk, RecordSink sink) {
        ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes());
        for (int at = 0; at < chunk.length(); at = Envelope.end(bytes, at)) {
            int end = Envelope.end(bytes, at);
            if (CapturedMessage.has(bytes, at, CapturedMessage.TAP_REPORT)) {
                sink.onTapReport(
                        TapReport.fromBytes(Arrays.copyOfRange(chunk.bytes(), CapturedMessage.body(bytes, at), end)),
                        at,
                        end);
                continue;
            }
            sink.at(Envelope.position(bytes, at), at, end);
            if (CapturedMessage.has(bytes, at, CapturedMessage.SIP)) {
                sip.decode(chunk.bytes(), bytes, at, sink);
            } else {
                isup.decode(chunk.bytes(), bytes, at, sink);
            }
        }
    }
}
