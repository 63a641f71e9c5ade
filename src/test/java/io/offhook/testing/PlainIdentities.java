package io.offhook.testing;

import static java.util.Objects.requireNonNullElse;

import io.offhook.core.usage.Identity;
import io.offhook.core.usage.SeenIdentities;
import java.util.HashMap;
import java.util.Map;

/** The plainest possible seen identities, to hold the fast ones honest. */
public final class PlainIdentities implements SeenIdentities {
    private record Key(int hour, long high, long hash) {}

    private final Map<Key, Long> seen = new HashMap<>();

    @Override
    public long find(int hour, long high, long low) {
        return seen.getOrDefault(new Key(hour, high, low & ~Identity.DETAIL_MASK), UNSEEN);
    }

    @Override
    public long add(int hour, long high, long low) {
        return requireNonNullElse(
                seen.putIfAbsent(new Key(hour, high, low & ~Identity.DETAIL_MASK), low & Identity.DETAIL_MASK), UNSEEN);
    }

    @Override
    public void forget(int fromHour, int toHour) {
        seen.keySet().removeIf(key -> key.hour() >= fromHour && key.hour() < toHour);
    }
}
