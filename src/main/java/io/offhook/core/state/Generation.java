package io.offhook.core.state;

import io.offhook.core.period.Periods;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The books as one correction left them, as a store. Each correction writes what it has worked out beside what was there,
 * under keys that start with {@code @N/}, and this finds every key in the generation that last wrote it.
 */
public final class Generation implements Store {
    private final Store whole;
    private final Generations generations;
    private final int number;

    private Generation(Store whole, Generations generations, int number) {
        this.whole = whole;
        this.generations = generations;
        this.number = number;
    }

    /** It takes a whole store, or any generation of one. */
    public static Generation of(Store store, Generations generations, int number) {
        return new Generation(store instanceof Generation other ? other.whole : store, generations, number);
    }

    public static Generation inForce(Store store) {
        return inForce(store, SharedState.read(store).generations());
    }

    public static Generation inForce(Store store, Generations generations) {
        return of(store, generations, generations.generation());
    }

    /** The one that holds a period's ledger as it was billed. */
    public static Generation asBilled(Store store, Generations generations, YearMonth period, Periods periods) {
        return of(store, generations, generations.generationOf(period, periods));
    }

    public static String prefix(int number) {
        return number == 0 ? "" : "@" + number + "/";
    }

    /** A whole store's key, without its generation. */
    public static String bare(String key) {
        return key.startsWith("@") ? key.substring(key.indexOf('/') + 1) : key;
    }

    /** A key, or the start of some, as the whole store has it. */
    public String locate(String key) {
        return prefix(generations.writerOf(key, number)) + key;
    }

    @Override
    public byte @Nullable [] get(String key) {
        return whole.get(locate(key));
    }

    @Override
    public void put(String key, byte[] value) {
        whole.put(locate(key), value);
    }

    @Override
    public void delete(String key) {
        whole.delete(locate(key));
    }

    /** The start must be long enough to lie in one of {@link KeyKind#ranges}. */
    @Override
    public void scan(String start, BiPredicate<String, byte[]> visitor) {
        whole.scan(locate(start), (key, value) -> visitor.test(bare(key), value));
    }
}
