package io.offhook.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.HexFormat;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An ordered map of bytes: all the state that the core keeps outside the heap. Keys are ASCII paths such as
 * {@code ledger/2026-03/PHNXAZMADS1/20514}.
 */
public interface Store {
    byte @Nullable [] get(String key);

    void put(String key, byte[] value);

    void delete(String key);

    /** Visits the keys that start with the prefix, in order, until the visitor returns false. */
    void scan(String prefix, BiPredicate<String, byte[]> visitor);

    /** The visitor may change the store. */
    default void forEach(String prefix, BiConsumer<String, byte[]> visitor) {
        scan(prefix, (key, value) -> {
            visitor.accept(key, value);
            return true;
        });
    }

    default boolean hasAny(String prefix) {
        return hasAny(prefix, key -> true);
    }

    default boolean hasAny(String prefix, Predicate<String> wanted) {
        boolean[] found = {false};
        scan(prefix, (key, value) -> {
            found[0] = wanted.test(key);
            return !found[0];
        });
        return found[0];
    }

    /** Makes a user's name safe as one step of a key. */
    static String step(String name) {
        return URLEncoder.encode(name, UTF_8);
    }

    static String name(String step) {
        return URLDecoder.decode(step, UTF_8);
    }

    /** A number as a step that sorts as the number does. */
    static String step(long number) {
        return HexFormat.of().toHexDigits(number);
    }
}
