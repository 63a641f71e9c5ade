package io.offhook.core.correction;

import io.offhook.core.state.KeyKind;
import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.LoadDay;
import io.offhook.store.Store;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** Writes out the changes that a swap makes in place. A key that stays as it is costs nothing. */
record Amendments(Store live, BiConsumer<String, byte[]> out) {
    void put(String key, byte[] value) {
        out.accept(KeyKind.PUT.prefix() + key, value);
    }

    /** A changed key is dropped and then put, since the partition that holds it now may not be its home. */
    private void drop(String key) {
        out.accept(KeyKind.DROP.prefix() + key, new byte[0]);
    }

    /** Makes some of the live keys under a prefix equal to another store's. */
    void compare(String prefix, Store right, Predicate<byte[]> concerned) {
        live.forEach(prefix, (key, value) -> {
            if (concerned.test(value) && !Arrays.equals(value, right.get(key))) {
                drop(key);
            }
        });
        right.forEach(prefix, (key, value) -> {
            if (concerned.test(value) && !Arrays.equals(value, live.get(key))) {
                put(key, value);
            }
        });
    }

    /** Gives the recounted loads their new counts, and returns the balance of all. */
    Balance recount(CorrectionPlan plan, Map<LoadDay, Load> reread) {
        Map<LoadDay, Load> all = new HashMap<>(reread);
        all.putAll(plan.loads);
        Balance total = new Balance();
        all.forEach((part, load) -> {
            Load was = plan.loads.getOrDefault(part, new Load(part.load()));
            Load found = reread.getOrDefault(part, new Load(part.load()));
            Load is = !plan.recounts(part)
                    ? was
                    : plan.withdraws(part)
                            ? was.withdrawn(found)
                            : was.recounted(found, day -> plan.reworks(part, day), plan.readsWhole(part), plan.window);
            total.add(is.balance.toBytes());
            if (is != was && !Arrays.equals(is.toBytes(), was.toBytes())) {
                live.forEach(Load.prefix(part), (key, value) -> drop(key));
                put(Load.prefix(part) + 0, is.toBytes());
            }
        });
        return total;
    }
}
