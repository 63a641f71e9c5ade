package io.offhook.core.mediation;

import static java.util.Objects.requireNonNull;

import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.circuit.StoredCircuit;
import io.offhook.core.state.KeyKind;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Signal;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** Reads the records that are pending from where shards store them: openings on circuits, and rows that wait for their call's others. */
public final class HeldRecords {
    private HeldRecords() {}

    /** The setup is null for a row. */
    public static void forEach(Store held, BiConsumer<Arrival, @Nullable Setup> visitor) {
        forEachCircuit(
                held,
                events -> events.stream()
                        .filter(event -> event.arrival() != null && event.setup() != null)
                        .forEach(event -> visitor.accept(requireNonNull(event.arrival()), event.setup())));
        held.forEach(
                KeyKind.UNENDED.prefix(),
                (key, value) ->
                        visitor.accept(Suspended.unpack(new Unpacker(value)).arrival(), null));
    }

    /** Each call that no signal has ended yet, by its opening, and with the time of its answer if it has had one. */
    public static void forEachInProgress(Store held, ObjLongConsumer<Arrival> visitor) {
        forEachCircuit(held, events -> {
            StoredCircuit.Event opening = null;
            long answeredMs = Times.NONE;
            boolean isOpen = false;
            for (StoredCircuit.Event event : events) {
                Signal signal = PackedEvent.signal(event.packed());
                if (signal.opens() && !isOpen) {
                    opening = event;
                    answeredMs = Times.NONE;
                } else if (signal.answers() && answeredMs == Times.NONE) {
                    answeredMs = PackedEvent.timeMs(event.packed());
                }
                // In SIP, one fork may be refused and another answer, in either order.
                boolean ends = signal.ends()
                        && !(signal == Signal.REFUSAL && answeredMs != Times.NONE)
                        && !crosses(opening, event);
                isOpen = signal.opens() || signal.answers() || (isOpen && !ends);
            }
            if (isOpen && opening != null && opening.arrival() != null) {
                visitor.accept(opening.arrival(), answeredMs);
            }
        });
    }

    /** The last call's RLC may come just after the next IAM. */
    private static boolean crosses(StoredCircuit.@Nullable Event opening, StoredCircuit.Event event) {
        return opening != null
                && PackedEvent.is(event.packed(), Signal.RLC)
                && PackedEvent.timeMs(event.packed()) - PackedEvent.timeMs(opening.packed()) <= LastCall.CROSSING_MS;
    }

    private static void forEachCircuit(Store held, Consumer<List<StoredCircuit.Event>> visitor) {
        held.forEach(KeyKind.CIRCUIT.prefix(), (key, value) -> visitor.accept(StoredCircuit.events(value)));
    }
}
