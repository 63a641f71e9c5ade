package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.Decoder;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Packer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** A line for each record of a chunk: its kind, all that was read of it, its position and its text. */
public final class Transcript implements RecordSink {
    private final List<String> lines = new ArrayList<>();
    private final Chunk chunk;
    private String record = "";

    private Transcript(Chunk chunk) {
        this.chunk = chunk;
    }

    public static List<String> of(Decoder decoder, Chunk chunk) {
        Transcript transcript = new Transcript(chunk);
        decoder.decode(chunk, transcript);
        return transcript.lines;
    }

    @Override
    public void at(long line, int from, int to) {
        record = " at " + line + ": " + new String(chunk.bytes(), from, to - from, UTF_8);
    }

    @Override
    public void onCall(TrunkGroup group, CallRecord call) {
        Packer out = new Packer();
        call.pack(out);
        add("call " + call.id(), group, out);
    }

    @Override
    public void onEvent(TrunkGroup group, SupervisionEvent event) {
        Packer out = new Packer().number(event.circuit).number(PackedEvent.of(event, 0));
        if (event.signal.opens()) {
            event.setup.pack(out);
        }
        add("event", group, out);
    }

    @Override
    public void onIgnored(String why) {
        lines.add("ignored " + why + record);
    }

    @Override
    public void onRefused(Refusal refusal) {
        lines.add("refused " + refusal + record);
    }

    private void add(String kind, TrunkGroup group, Packer fields) {
        lines.add(String.join(
                        " ",
                        kind,
                        group.office().name(),
                        group.name(),
                        HexFormat.of().formatHex(fields.toBytes()))
                + record);
    }
}
