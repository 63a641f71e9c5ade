package io.offhook.record;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import org.jspecify.annotations.Nullable;

/**
 * One signal on one circuit.
 *
 * @param laterMs differs from {@code timeMs} only for a local time in the hour that repeats: its second reading
 * @param setup present on the signal that opens a call
 * @param moreCircuits how many of the following circuits a group reset covers too
 */
public record SupervisionEvent(
        long circuit,
        Signal signal,
        Side sender,
        long timeMs,
        long laterMs,
        @Nullable Setup setup,
        int moreCircuits) {
    public SupervisionEvent atLaterReading() {
        return new SupervisionEvent(circuit, signal, sender, laterMs, laterMs, setup, moreCircuits);
    }

    public static SupervisionEvent reset(long circuit, long timeMs) {
        return new SupervisionEvent(circuit, Signal.RSC, Side.UNKNOWN, timeMs, timeMs, null, 0);
    }

    public void pack(Packer out) {
        out.number(circuit)
                .choice(signal)
                .choice(sender)
                .number(timeMs)
                .number(laterMs - timeMs)
                .flag(setup != null);
        if (setup != null) {
            setup.pack(out);
        }
    }

    public static SupervisionEvent unpack(Unpacker in) {
        long circuit = in.number();
        Signal signal = in.choice(Signal.values());
        Side sender = in.choice(Side.values());
        long timeMs = in.number();
        return new SupervisionEvent(
                circuit, signal, sender, timeMs, timeMs + in.number(), in.flag() ? Setup.unpack(in) : null, 0);
    }
}
