package io.offhook.testing;

import io.offhook.core.identity.Identity;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.model.call.Times;
import java.util.HashMap;
import java.util.Map;

/** The plainest possible seen identities, to hold the fast ones honest. */
public final class PlainIdentities implements SeenIdentities {
    private record Key(int hour, long high, long hash) {}

    private final Map<Key, Long> seen = new HashMap<>();

    @Override
    public long find(Kind kind, long timeMs, long high, long low) {
        return seen.getOrDefault(new Key(Times.hour(timeMs), high, low & ~Identity.DETAIL_MASK), UNSEEN);
    }

    @Override
    public long add(Kind kind, long timeMs, long high, long low) {
        long before = find(kind, timeMs, high, low);
        restore(Times.hour(timeMs), high, low);
        return before;
    }

    @Override
    public void restore(int hour, long high, long low) {
        seen.putIfAbsent(new Key(hour, high, low & ~Identity.DETAIL_MASK), low & Identity.DETAIL_MASK);
    }

    @Override
    public void forget(int fromHour, int toHour) {
        seen.keySet().removeIf(key -> key.hour() >= fromHour && key.hour() < toHour);
    }
}
