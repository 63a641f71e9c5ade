package io.offhook.store;

import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Passes on what is put, and holds nothing. */
public record WriteOnlyStore(BiConsumer<String, byte[]> out) implements Store {
    @Override
    public byte @Nullable [] get(String key) {
        return null;
    }

    @Override
    public void put(String key, byte[] value) {
        out.accept(key, value);
    }

    @Override
    public void delete(String key) {}

    @Override
    public void scan(String prefix, BiPredicate<String, byte[]> visitor) {}
}
