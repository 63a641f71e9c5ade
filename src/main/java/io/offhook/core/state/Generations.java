package io.offhook.core.state;

import io.offhook.core.period.DaySet;
import io.offhook.core.period.Periods;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Which generations make up the books, and how far a correction has got in making the next.
 *
 * @param extents what each generation but the first has replaced
 * @param closedIn the generation that each period was closed in, which keeps its calls as they were billed
 * @param begun the last generation that was begun, whether or not it came to anything
 * @param token names the correction under way; 0 if there is none
 * @param cutMs when that one stopped the books; 0 until then
 */
public record Generations(
        NavigableMap<Integer, Extent> extents, Map<YearMonth, Integer> closedIn, int begun, long token, long cutMs) {
    static final Generations FIRST = new Generations(new TreeMap<>(), Map.of(), 0, 0, 0);

    /** The one in force. */
    public int generation() {
        return extents.isEmpty() ? 0 : extents.lastKey();
    }

    public boolean isPending() {
        return token != 0;
    }

    public boolean isCut() {
        return cutMs != 0;
    }

    public Generations begin(long correction, boolean dryRun) {
        return new Generations(extents, closedIn, dryRun ? begun : begun + 1, correction, 0);
    }

    public Generations cut(long nowMs) {
        return new Generations(extents, closedIn, begun, token, nowMs);
    }

    public Generations end() {
        return new Generations(extents, closedIn, begun, 0, 0);
    }

    public Generations swap(Extent extent) {
        NavigableMap<Integer, Extent> more = new TreeMap<>(extents);
        more.put(begun, extent);
        return new Generations(more, closedIn, begun, token, cutMs);
    }

    Generations closing(YearMonth period) {
        Map<YearMonth, Integer> more = new TreeMap<>(closedIn);
        more.put(period, generation());
        return new Generations(extents, more, begun, token, cutMs);
    }

    public int generationOf(YearMonth period, Periods periods) {
        return periods.isClosed(period) ? closedIn.getOrDefault(period, 0) : generation();
    }

    /** The generation in which another finds a key. */
    int writerOf(String key, int generation) {
        KeyKind kind = KeyKind.of(key);
        return switch (kind.scope) {
            case FIXED, AMENDED -> 0;
            default -> latest(generation, extent -> extent.has(kind, key));
        };
    }

    /** The last generation to have worked out any of some days, or 0. */
    public int lastToRework(DaySet days) {
        return latest(generation(), extent -> extent.usage().overlaps(days));
    }

    public int writerOfIdentities(int hour) {
        return latest(generation(), extent -> extent.hours().has(hour));
    }

    private int latest(int upTo, Predicate<Extent> wanted) {
        for (Map.Entry<Integer, Extent> each :
                extents.headMap(upTo, true).descendingMap().entrySet()) {
            if (wanted.test(each.getValue())) {
                return each.getKey();
            }
        }
        return 0;
    }

    Packer pack(Packer out) {
        return out.list(
                        closedIn.entrySet(),
                        (each, to) -> to.text(each.getKey().toString()).number(each.getValue()))
                .number(begun)
                .number(token)
                .number(cutMs)
                .list(extents.entrySet(), (each, to) -> each.getValue().pack(to.number(each.getKey())));
    }

    static Generations unpack(Unpacker in) {
        Map<YearMonth, Integer> closedIn = new TreeMap<>();
        for (int left = in.integer(); left > 0; left--) {
            closedIn.put(TypedValues.period(in.text()), in.integer());
        }
        int begun = in.integer();
        long token = in.number();
        long cutMs = in.number();
        NavigableMap<Integer, Extent> extents = new TreeMap<>();
        for (int left = in.integer(); left > 0; left--) {
            extents.put(in.integer(), Extent.unpack(in));
        }
        return new Generations(extents, closedIn, begun, token, cutMs);
    }
}
