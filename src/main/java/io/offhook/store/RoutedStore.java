package io.offhook.store;

import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Several stores as one. Each key, and each prefix that is scanned, must lead to a single one of them. */
public record RoutedStore(Function<String, Store> route) implements Store {
    @Override
    public byte @Nullable [] get(String key) {
        return route.apply(key).get(key);
    }

    @Override
    public void put(String key, byte[] value) {
        route.apply(key).put(key, value);
    }

    @Override
    public void delete(String key) {
        route.apply(key).delete(key);
    }

    @Override
    public void scan(String prefix, BiPredicate<String, byte[]> visitor) {
        route.apply(prefix).scan(prefix, visitor);
    }
}
