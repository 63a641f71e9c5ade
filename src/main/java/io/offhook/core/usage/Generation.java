package io.offhook.core.usage;

import io.offhook.store.Store;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One generation of the books, as a store. All that is worked out from the journal's records belongs to a generation, so
 * a correction can write a whole new one beside the old, and swap it in at once. Its keys start with {@code @N/}, except
 * in generation 0. Other keys, such as closed bills, are the same in all.
 */
public final class Generation implements Store {
    /** The first steps of the keys that a closed period keeps in the generation that it was closed in. */
    public static final List<String> BY_PERIOD = List.of("ledger", "receipt", "toll");

    public static final List<String> OTHERS = List.of(
            "period",
            "enrolled",
            "restated",
            "balance",
            "load",
            "suspense",
            "written-off",
            "long-call",
            "circuit",
            "waiting",
            "open-calls",
            "link",
            "tail",
            "before",
            "seizure",
            "unended",
            "unbilled");

    private static final Set<String> SCOPED =
            Stream.concat(BY_PERIOD.stream(), OTHERS.stream()).collect(Collectors.toUnmodifiableSet());

    private final Store whole;
    private final String prefix;

    private Generation(Store whole, int number) {
        this.whole = whole;
        this.prefix = prefix(number);
    }

    /** It takes a whole store, or any generation of one. */
    public static Store of(Store store, int number) {
        Store whole = store instanceof Generation other ? other.whole : store;
        return number == 0 ? whole : new Generation(whole, number);
    }

    public static Store inForce(Store store) {
        return of(store, SharedState.read(store).revision().generation());
    }

    public static String prefix(int number) {
        return number == 0 ? "" : "@" + number + "/";
    }

    /** A whole store's key, without its generation. */
    public static String bare(String key) {
        return key.startsWith("@") ? key.substring(key.indexOf('/') + 1) : key;
    }

    public static boolean isScoped(String key) {
        return SCOPED.contains(key.substring(0, Math.max(0, key.indexOf('/'))));
    }

    @Override
    public byte @Nullable [] get(String key) {
        return whole.get(scoped(key));
    }

    @Override
    public void put(String key, byte[] value) {
        whole.put(scoped(key), value);
    }

    @Override
    public void delete(String key) {
        whole.delete(scoped(key));
    }

    @Override
    public void scan(String start, BiPredicate<String, byte[]> visitor) {
        whole.scan(scoped(start), (key, value) -> visitor.test(bare(key), value));
    }

    private String scoped(String key) {
        return isScoped(key) ? prefix + key : key;
    }
}
