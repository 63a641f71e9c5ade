package io.offhook.core.circuit;

import static java.util.Objects.requireNonNull;

import io.offhook.core.held.PendingRecords;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.MergedSources;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The stored form of the circuit at the cursor. */
final class StoredCircuit {

    private final CircuitRows circuit;
    private final PendingRecords records;
    private final Packer out = new Packer();
    private final Setup setup = new Setup();
    private PendingRecords.@Nullable Stream lastStream;
    private String lastSource = "";

    StoredCircuit(CircuitRows circuit, PendingRecords records) {
        this.circuit = circuit;
        this.records = records;
    }

    byte[] toBytes() {
        out.clear().number(circuit.heardMs()).number(circuit.heardQuietMs()).number(circuit.appliedMs());
        out.number(circuit.idleReset())
                .flag(circuit.has(CircuitRows.INCOMPLETE))
                .number(circuit.lastCall());
        Refusal refusal = circuit.lastRefusal();
        if (refusal != null) {
            refusal.pack(out);
        }
        out.number(circuit.callSize()).number(circuit.size());
        lastStream = null;
        for (int i = 0; i < circuit.size(); i++) {
            out.number(circuit.event(i)).flag(circuit.held(i) != PendingRecords.NONE);
            if (circuit.held(i) != PendingRecords.NONE) {
                packRecord(circuit.held(i));
            }
        }
        return out.toBytes();
    }

    /** Its source, layout and load are left out if they are those of the record before. */
    private void packRecord(long held) {
        PendingRecords.Stream stream = records.stream(held);
        long position = records.position(held);
        String source = MergedSources.name(stream.source(), position);
        boolean another = lastStream == null
                || !source.equals(lastSource)
                || lastStream.loadDay().load() != stream.loadDay().load()
                || !lastStream.layout().equals(stream.layout());
        out.flag(another);
        if (another) {
            stream.layout().pack(out.text(source));
            out.number(stream.loadDay().load());
        }
        lastStream = stream;
        lastSource = source;
        records.pack(held, out);
        out.flag(PendingRecords.isTapped(held)).flag(PendingRecords.hasSetup(held));
        if (PendingRecords.hasSetup(held)) {
            records.setup(held, setup).pack(out);
        }
    }

    /** Fills a row that has just been started. */
    void read(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        circuit.setHeard(in.number(), in.number());
        circuit.setAppliedMs(in.number());
        circuit.setIdleReset(in.number());
        circuit.set(CircuitRows.INCOMPLETE, in.flag());
        long last = in.number();
        circuit.setLastCall(last, LastCall.outcome(last) == Outcome.SUSPENDED ? Refusal.unpack(in) : null);
        int callSize = in.integer();
        PendingRecords.Stream stream = null;
        for (int i = 0, size = in.integer(); i < size; i++) {
            long event = in.number();
            long held = PendingRecords.NONE;
            if (in.flag()) {
                stream = in.flag()
                        ? new PendingRecords.Stream(in.text(), Layout.unpack(in), new LoadDay(in.number(), 0))
                        : requireNonNull(stream);
                Arrival arrival = new Arrival(
                        in.number(),
                        in.integer(),
                        new Origin(
                                stream.source(),
                                in.number(),
                                stream.layout(),
                                in.number(),
                                in.bytes(),
                                stream.loadDay().load()));
                held = records.keep(arrival, in.flag(), in.flag() ? Setup.unpack(in) : null);
            }
            circuit.insert(i, event, held);
        }
        for (int i = 0; i < callSize; i++) {
            circuit.extendCall();
        }
    }

    /** When a stored circuit's last event was; empty if it holds any event still. */
    static OptionalLong idleSinceMs(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        in.number();
        in.number();
        long appliedMs = in.number();
        in.number();
        in.flag();
        if (LastCall.outcome(in.number()) == Outcome.SUSPENDED) {
            Refusal.unpack(in);
        }
        in.integer();
        return in.integer() == 0 ? OptionalLong.of(appliedMs) : OptionalLong.empty();
    }
}
