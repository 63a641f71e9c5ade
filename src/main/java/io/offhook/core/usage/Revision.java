package io.offhook.core.usage;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.Map;
import java.util.TreeMap;

/**
 * Which generation of the books is in force, and how far a correction has got in making the next.
 *
 * @param closedIn the generation that each period was closed in, which keeps its calls as they were billed
 * @param begun the last generation that was begun, whether or not it came to anything
 * @param token names the correction under way; 0 if there is none
 * @param cutMs when that one stopped reading the journal; 0 until then
 */
public record Revision(int generation, Map<YearMonth, Integer> closedIn, int begun, long token, long cutMs) {
    static final Revision FIRST = new Revision(0, Map.of(), 0, 0, 0);

    public boolean isPending() {
        return token != 0;
    }

    public boolean isCut() {
        return cutMs != 0;
    }

    public Revision begin(long correction) {
        return new Revision(generation, closedIn, begun + 1, correction, 0);
    }

    public Revision cut(long nowMs) {
        return new Revision(generation, closedIn, begun, token, nowMs);
    }

    public Revision abandon() {
        return new Revision(generation, closedIn, begun, 0, 0);
    }

    public Revision swap() {
        return new Revision(begun, closedIn, begun, 0, 0);
    }

    Revision closing(YearMonth period) {
        Map<YearMonth, Integer> more = new TreeMap<>(closedIn);
        more.put(period, generation);
        return new Revision(generation, more, begun, token, cutMs);
    }

    public int generationOf(YearMonth period, Periods periods) {
        return periods.isClosed(period) ? closedIn.getOrDefault(period, 0) : generation;
    }

    Packer pack(Packer out) {
        return out.number(generation)
                .list(
                        closedIn.entrySet(),
                        (each, to) -> to.text(each.getKey().toString()).number(each.getValue()))
                .number(begun)
                .number(token)
                .number(cutMs);
    }

    static Revision unpack(Unpacker in) {
        int generation = in.integer();
        Map<YearMonth, Integer> closedIn = new TreeMap<>();
        for (int left = in.integer(); left > 0; left--) {
            closedIn.put(TypedValues.period(in.text()), in.integer());
        }
        return new Revision(generation, closedIn, in.integer(), in.number(), in.number());
    }
}
