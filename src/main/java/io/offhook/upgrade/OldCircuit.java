package io.offhook.upgrade;

import static java.util.Objects.requireNonNull;

import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.circuit.StoredCircuit.Event;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stored circuit of formats 1 to 4, to be written as {@code StoredCircuit} does. The first version starts with a time,
 * which is positive. The second and third start with their number, negated.
 */
final class OldCircuit {
    /** It marked the events that format 1 had read. */
    private static final long RETIRED_BIT = 1 << 15;

    private final Unpacker in;
    private final Packer out = new Packer();
    private final List<Event> events = new ArrayList<>();
    private int callSize;

    private OldCircuit(byte[] stored) {
        this.in = new Unpacker(stored);
    }

    static OldCircuit read(byte[] stored) {
        OldCircuit circuit = new OldCircuit(stored);
        long first = circuit.in.number();
        circuit.out.number(first < 0 ? circuit.in.number() : first);
        circuit.out.number(circuit.in.number()).number(circuit.in.number());
        if (first < 0) {
            circuit.readLater(-first);
        } else {
            circuit.readFirst();
        }
        circuit.out.number(circuit.callSize).list(circuit.events, OldCircuit::pack);
        return circuit;
    }

    boolean hasOpenCall() {
        return callSize > 0;
    }

    byte[] toBytes() {
        return out.toBytes();
    }

    private void readLater(long version) {
        out.number(in.number()).flag(in.flag());
        long last = in.number();
        packLastCall(last, LastCall.outcome(last) == Outcome.SUSPENDED ? Refusal.unpack(in) : null);
        callSize = in.integer();
        String source = "";
        OldRecords.Reading reading = null;
        long load = LoadDay.UNNUMBERED;
        for (int left = in.integer(); left > 0; left--) {
            long packed = in.number() & ~RETIRED_BIT;
            if (!in.flag()) {
                events.add(new Event(packed, null, false, null));
                continue;
            }
            if (in.flag()) {
                source = in.text();
                reading = OldRecords.Reading.unpack(in);
                load = version > 2 ? in.number() : LoadDay.UNNUMBERED;
            }
            Arrival arrival = new Arrival(
                    in.number(),
                    in.integer(),
                    requireNonNull(reading).origin(source, in.number(), in.number(), in.bytes(), load));
            events.add(new Event(packed, arrival, in.flag(), in.flag() ? Setup.unpack(in) : null));
        }
    }

    /** The events that wait, those of the call, then the last call. */
    private void readFirst() {
        List<Event> waiting = in.list(OldCircuit::firstEvent);
        events.addAll(in.list(OldCircuit::firstEvent));
        callSize = events.size();
        events.addAll(waiting);
        out.number(0).flag(false);
        if (in.flag()) {
            Outcome outcome = in.choice(Outcome.values());
            Refusal refusal = outcome == Outcome.SUSPENDED ? Refusal.unpack(in) : null;
            packLastCall(LastCall.of(outcome, in.number(), in.choice(Side.values()), in.flag()), refusal);
        } else {
            packLastCall(LastCall.NONE, null);
        }
    }

    private static Event firstEvent(Unpacker in) {
        SupervisionEvent event = new SupervisionEvent();
        event.circuit = in.number();
        event.signal = in.choice(Signal.values());
        event.sender = in.choice(Side.values());
        event.timeMs = in.number();
        event.laterMs = event.timeMs + in.number();
        Setup setup = in.flag() ? Setup.unpack(in) : null;
        Arrival arrival = in.flag() ? OldRecords.arrival(in) : null;
        Feed feed = Feed.of(arrival == null ? "" : arrival.origin().source());
        return new Event(PackedEvent.of(event, PackedEvent.common(feed)), arrival, false, setup);
    }

    private void packLastCall(long last, @Nullable Refusal refusal) {
        out.number(last);
        if (refusal != null) {
            refusal.pack(out);
        }
    }

    private static void pack(Event event, Packer out) {
        out.number(event.packed()).flag(event.arrival() != null);
        if (event.arrival() != null) {
            Origin origin = event.arrival().origin();
            origin.layout().pack(out.flag(true).text(origin.source()));
            out.number(origin.load())
                    .number(event.arrival().entry())
                    .number(event.arrival().row());
            out.number(origin.position()).number(origin.receivedMs()).bytes(origin.content());
            out.flag(event.isTapped()).flag(event.setup() != null);
            if (event.setup() != null) {
                event.setup().pack(out);
            }
        }
    }
}
