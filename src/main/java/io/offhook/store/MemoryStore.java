package io.offhook.store;

import java.util.Map;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** A store on the heap, for runs that keep nothing. */
public final class MemoryStore implements Store {
    private final ConcurrentNavigableMap<String, byte[]> values = new ConcurrentSkipListMap<>();

    @Override
    public byte @Nullable [] get(String key) {
        return values.get(key);
    }

    @Override
    public void put(String key, byte[] value) {
        values.put(key, value);
    }

    @Override
    public void delete(String key) {
        values.remove(key);
    }

    @Override
    public void scan(String prefix, BiPredicate<String, byte[]> visitor) {
        for (Map.Entry<String, byte[]> stored : values.tailMap(prefix).entrySet()) {
            if (!stored.getKey().startsWith(prefix) || !visitor.test(stored.getKey(), stored.getValue())) {
                return;
            }
        }
    }
}
