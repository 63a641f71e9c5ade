package io.offhook.core.assembly.circuit;

import io.offhook.model.call.Hashing;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Store;
import org.jspecify.annotations.Nullable;

/** One circuit of one trunk group. */
public record CircuitId(String endOffice, String trunkGroup, long circuit) {
    public static CircuitId of(TrunkGroup group, long circuit) {
        return new CircuitId(group.office().name(), group.name(), circuit);
    }

    static CircuitId fromKey(String key) {
        String[] steps = key.split("/");
        int last = steps.length - 1;
        return new CircuitId(Store.name(steps[last - 2]), Store.name(steps[last - 1]), Long.parseLong(steps[last]));
    }

    @Override
    public int hashCode() {
        // Names and circuits all count up by one, so a plain sum would collide.
        return (int) Hashing.high((long) endOffice.hashCode() << 32 ^ trunkGroup.hashCode(), circuit << 20);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CircuitId id
                && circuit == id.circuit
                && trunkGroup.equals(id.trunkGroup)
                && endOffice.equals(id.endOffice);
    }
}
