package io.offhook.testing;

import static java.util.Objects.requireNonNullElse;

import io.offhook.core.usage.Identity;
import io.offhook.core.usage.SeenIdentities;
import java.util.HashMap;
import java.util.Map;

/** The plainest possible seen identities, to hold the fast ones honest. */
public final class PlainIdentities implements SeenIdentities {
    private record Key(int hour, long high, long hash) {}

    private final Map<Key, Integer> seen = new HashMap<>();

    @Override
    public int find(int hour, long high, long low) {
        return seen.getOrDefault(new Key(hour, high, low & ~Identity.MEASURED_MASK), UNSEEN);
    }

    @Override
    public int add(int hour, long high, long low) {
        return requireNonNullElse(
                seen.putIfAbsent(
                        new Key(hour, high, low & ~Identity.MEASURED_MASK), (int) (low & Identity.MEASURED_MASK)),
                UNSEEN);
    }

    @Override
    public void forget(int fromHour, int toHour) {
        seen.keySet().removeIf(key -> key.hour() >= fromHour && key.hour() < toHour);
    }
}
