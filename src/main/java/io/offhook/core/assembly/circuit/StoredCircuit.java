package io.offhook.core.assembly.circuit;

import static java.util.Objects.requireNonNull;

import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.MergedSources;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The stored form of the circuit at the cursor. */
public final class StoredCircuit {
    /** @param packed a {@link PackedEvent} */
    public record Event(
            long packed,
            @Nullable Arrival arrival,
            boolean isTapped,
            @Nullable Setup setup) {}

    /** All that comes before the events. */
    private record Head(
            long heardMs,
            long heardQuietMs,
            long appliedMs,
            long idleReset,
            boolean isIncomplete,
            long lastCall,
            @Nullable Refusal lastRefusal,
            int callSize) {
        static Head unpack(Unpacker in) {
            long heardMs = in.number();
            long heardQuietMs = in.number();
            long appliedMs = in.number();
            long idleReset = in.number();
            boolean isIncomplete = in.flag();
            long last = in.number();
            return new Head(
                    heardMs,
                    heardQuietMs,
                    appliedMs,
                    idleReset,
                    isIncomplete,
                    last,
                    LastCall.outcome(last) == Outcome.SUSPENDED ? Refusal.unpack(in) : null,
                    in.integer());
        }
    }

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
        Head head = Head.unpack(in);
        circuit.setHeard(head.heardMs, head.heardQuietMs);
        circuit.setAppliedMs(head.appliedMs);
        circuit.setIdleReset(head.idleReset);
        circuit.set(CircuitRows.INCOMPLETE, head.isIncomplete);
        circuit.setLastCall(head.lastCall, head.lastRefusal);
        for (Event event : events(in)) {
            circuit.insert(
                    circuit.size(),
                    event.packed,
                    event.arrival == null
                            ? PendingRecords.NONE
                            : records.keep(event.arrival, event.isTapped, event.setup));
        }
        for (int i = 0; i < head.callSize; i++) {
            circuit.extendCall();
        }
    }

    /** Those of its call, and then those that wait, in order of time. */
    public static List<Event> events(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        Head.unpack(in);
        return events(in);
    }

    private static List<Event> events(Unpacker in) {
        List<Event> events = new ArrayList<>();
        PendingRecords.Stream stream = null;
        for (int left = in.integer(); left > 0; left--) {
            long event = in.number();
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
                events.add(new Event(event, arrival, in.flag(), in.flag() ? Setup.unpack(in) : null));
            } else {
                events.add(new Event(event, null, false, null));
            }
        }
        return events;
    }

    /** When a stored circuit's last event was; empty if it holds any event still. */
    static OptionalLong idleSinceMs(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        Head head = Head.unpack(in);
        return in.integer() == 0 ? OptionalLong.of(head.appliedMs) : OptionalLong.empty();
    }
}
