package io.offhook.input;

import io.offhook.input.baf.BafDecoder;
import io.offhook.input.capture.CaptureDecoder;
import io.offhook.input.cell.RowText;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.emi.EmiDecoder;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Decoder;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.plan.PlanDecoder;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.row.Places;
import java.util.HashMap;
import java.util.Map;

/** Decodes chunks of any format under one configuration. One thread. */
public final class Decoders implements Decoder {
    private static final int MOST_CACHED = 64;

    private final BillingScope scope;
    private final Mappings mappings;
    private final RowText text = new RowText();
    private final Places places;
    private final Map<Layout, Decoder> byLayout = new HashMap<>();

    public Decoders(BillingScope scope, Mappings mappings) {
        this.scope = scope;
        this.mappings = mappings;
        this.places = new Places(scope.network(), text);
    }

    @Override
    public void decode(Chunk chunk, RecordSink sink) {
        if (byLayout.size() > MOST_CACHED) {
            byLayout.clear();
        }
        byLayout.computeIfAbsent(chunk.layout(), this::decoderFor).decode(chunk, sink);
    }

    private Decoder decoderFor(Layout layout) {
        return switch (layout.format()) {
            case CSV, JSONL, MAPPED -> new PlanDecoder(layout, mappings, scope, places, text);
            case PCAP -> new CaptureDecoder(scope);
            case BAF -> new BafDecoder(scope);
            case EMI -> new EmiDecoder(scope, places, text);
            case DAMAGED_TEXT, DAMAGED_BYTES -> refusing(Reason.BAD_RECORD);
            case OVERSIZED -> refusing(Reason.TOO_LARGE);
        };
    }

    private static Decoder refusing(Reason reason) {
        return (chunk, sink) -> {
            sink.at(chunk.firstLine(), 0, chunk.length());
            sink.onRefused(Refusal.of(reason, chunk.layout().problem()));
        };
    }
}
