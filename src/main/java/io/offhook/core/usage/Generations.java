package io.offhook.core.usage;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which generations make up the books, and how far a correction has got in making the next.
 *
 * @param base the generation that holds whatever no later one has written. Only corrections of format 2, which replaced
 *     everything, move it from 0
 * @param extents what each generation since the base has replaced
 * @param closedIn the generation that each period was closed in, which keeps its calls as they were billed
 * @param firstAltering the first generation to alter its identities, which those of format 2 did not
 * @param begun the last generation that was begun, whether or not it came to anything
 * @param token names the correction under way; 0 if there is none
 * @param cutMs when that one stopped the books; 0 until then
 */
public record Generations(
        int base,
        NavigableMap<Integer, Extent> extents,
        Map<YearMonth, Integer> closedIn,
        int firstAltering,
        int begun,
        long token,
        long cutMs) {
    static final Generations FIRST = new Generations(0, new TreeMap<>(), Map.of(), 1, 0, 0, 0);

    /** The one in force. */
    public int generation() {
        return extents.isEmpty() ? base : extents.lastKey();
    }

    public boolean isPending() {
        return token != 0;
    }

    public boolean isCut() {
        return cutMs != 0;
    }

    public Generations begin(long correction, boolean dryRun) {
        return new Generations(base, extents, closedIn, firstAltering, dryRun ? begun : begun + 1, correction, 0);
    }

    public Generations cut(long nowMs) {
        return new Generations(base, extents, closedIn, firstAltering, begun, token, nowMs);
    }

    public Generations end() {
        return new Generations(base, extents, closedIn, firstAltering, begun, 0, 0);
    }

    /** @param extent null if the new generation replaces everything */
    public Generations swap(@Nullable Extent extent) {
        NavigableMap<Integer, Extent> more = new TreeMap<>(extents);
        if (extent != null) {
            more.put(begun, extent);
        }
        return new Generations(extent == null ? begun : base, more, closedIn, firstAltering, begun, token, cutMs);
    }

    Generations closing(YearMonth period) {
        Map<YearMonth, Integer> more = new TreeMap<>(closedIn);
        more.put(period, generation());
        return new Generations(base, extents, more, firstAltering, begun, token, cutMs);
    }

    public int generationOf(YearMonth period, Periods periods) {
        return periods.isClosed(period) ? closedIn.getOrDefault(period, 0) : generation();
    }

    /** Every generation that may hold keys of a closed period's bill. */
    public IntStream generationsOf(YearMonth period) {
        return IntStream.concat(
                        IntStream.of(base, closedIn.getOrDefault(period, 0)),
                        extents.entrySet().stream()
                                .filter(each -> each.getValue().bills().has(period))
                                .mapToInt(Map.Entry::getKey))
                .distinct();
    }

    /** The generation in which another finds a key. */
    int writerOf(String key, int generation) {
        KeyKind kind = KeyKind.of(key);
        return switch (kind.scope) {
            case FIXED -> 0;
            case AMENDED -> base;
            default -> latest(generation, extent -> extent.has(kind, key));
        };
    }

    int writerOfIdentities(int day) {
        return latest(generation(), extent -> extent.hasIdentitiesOf(day));
    }

    private int latest(int upTo, Predicate<Extent> wanted) {
        for (Map.Entry<Integer, Extent> each :
                extents.headMap(upTo, true).descendingMap().entrySet()) {
            if (wanted.test(each.getValue())) {
                return each.getKey();
            }
        }
        return Math.min(upTo, base);
    }

    Packer pack(Packer out) {
        return out.number(base)
                .list(
                        closedIn.entrySet(),
                        (each, to) -> to.text(each.getKey().toString()).number(each.getValue()))
                .number(begun)
                .number(token)
                .number(cutMs)
                .number(firstAltering)
                .list(extents.entrySet(), (each, to) -> each.getValue().pack(to.number(each.getKey())));
    }

    static Generations unpack(Unpacker in) {
        int base = in.integer();
        Map<YearMonth, Integer> closedIn = new TreeMap<>();
        for (int left = in.integer(); left > 0; left--) {
            closedIn.put(TypedValues.period(in.text()), in.integer());
        }
        int begun = in.integer();
        long token = in.number();
        long cutMs = in.number();
        int firstAltering = in.hasMore() ? in.integer() : begun + 1;
        NavigableMap<Integer, Extent> extents = new TreeMap<>();
        for (int left = in.hasMore() ? in.integer() : 0; left > 0; left--) {
            extents.put(in.integer(), Extent.unpack(in));
        }
        return new Generations(base, extents, closedIn, firstAltering, begun, token, cutMs);
    }
}
