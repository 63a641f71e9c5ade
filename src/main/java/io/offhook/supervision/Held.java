package io.offhook.supervision;

import static java.util.Objects.requireNonNull;

import io.offhook.record.Arrival;
import io.offhook.record.Setup;
import io.offhook.record.Signal;
import io.offhook.record.SupervisionEvent;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import org.jspecify.annotations.Nullable;

/**
 * An event that waits for its call's fate, with the record to suspend should the call fail.
 *
 * @param arrival null for an event that is no record of its own, such as a group reset on its second circuit
 * @param fence what an earlier attempt at assembly learned about its call
 */
public record Held(SupervisionEvent event, @Nullable Arrival arrival, Fence fence) {
    public static Held implied(SupervisionEvent event) {
        return new Held(event, null, Fence.NONE);
    }

    long timeMs() {
        return event.timeMs();
    }

    Signal signal() {
        return event.signal();
    }

    Setup setup() {
        return requireNonNull(event.setup());
    }

    void pack(Packer out) {
        event.pack(out);
        out.flag(arrival != null);
        if (arrival != null) {
            arrival.pack(out);
        }
    }

    static Held unpack(Unpacker in) {
        return new Held(SupervisionEvent.unpack(in), in.flag() ? Arrival.unpack(in) : null, Fence.NONE);
    }
}
