package io.offhook.upgrade;

import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.period.Periods;
import io.offhook.core.period.PeriodsInUse;
import io.offhook.core.period.RunningTime;
import io.offhook.core.state.Extent;
import io.offhook.core.state.Generations;
import io.offhook.core.state.SharedState;
import io.offhook.model.tariff.BillCycle;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The {@link SharedState} of formats 1 to 4. Each format added its fields at the end.
 *
 * @param base the generation of the last correction of format 2, which held all the books; 0 if there was none
 * @param unaltered the generations in use whose identities format 2 filed, without altering their hashes
 */
record OldStanding(SharedState shared, int base, List<Integer> unaltered) {
    /** Today's starts with its format, negated. */
    static boolean is(byte[] stored) {
        return new Unpacker(stored).number() >= 0;
    }

    static OldStanding read(byte[] stored, Store store) {
        Unpacker in = new Unpacker(stored);
        List<String> configurations = in.list(Unpacker::text);
        List<Periods.Closure> closures = in.list(
                each -> new Periods.Closure(period(each), each.number(), each.text(), each.flag(), LocalDate.EPOCH));
        long clockMs = in.number();
        long quietMs = in.number();
        RunningTime running = in.hasMore()
                ? new RunningTime(in.number(), map(in, OldStanding::period, Unpacker::number))
                : RunningTime.NONE;
        PeriodsInUse inUse = in.hasMore() ? inUse(in) : new PeriodsInUse(UsageIndex.periods(store), new TreeSet<>());

        boolean correctable = in.hasMore();
        int base = correctable ? in.integer() : 0;
        Map<YearMonth, Integer> closedIn = correctable ? map(in, OldStanding::period, Unpacker::integer) : Map.of();
        int begun = correctable ? in.integer() : 0;
        long token = correctable ? in.number() : 0;
        long cutMs = correctable ? in.number() : 0;
        int firstAltering = in.hasMore() ? in.integer() : begun + 1;
        NavigableMap<Integer, Extent> extents =
                in.hasMore() ? map(in, Unpacker::integer, OldEntries::extent) : new TreeMap<>();
        Stream.concat(Stream.of(base), closedIn.values().stream())
                .filter(generation -> generation > 0 && generation <= base)
                .forEach(generation -> extents.put(generation, OldEntries.EVERYTHING));

        Map<String, String> hosts = in.hasMore() ? map(in, Unpacker::text, Unpacker::text) : Map.of();
        Iterator<String> dates = (in.hasMore() ? in.list(Unpacker::text) : List.<String>of()).iterator();
        closures.replaceAll(closure -> dated(closure, dates.hasNext() ? dates.next() : "", store));
        return new OldStanding(
                new SharedState(
                        configurations,
                        closures,
                        clockMs,
                        quietMs,
                        running,
                        inUse,
                        new Generations(extents, closedIn, begun, token, cutMs),
                        hosts),
                base,
                Stream.of(base, token == 0 ? 0 : begun)
                        .filter(generation -> generation > 0 && generation < firstAltering)
                        .distinct()
                        .toList());
    }

    /** Before format 3, a statement bore the day after its period's end, and called it otherwise. */
    private static Periods.Closure dated(Periods.Closure closure, String date, Store store) {
        BillCycle cycle = SharedState.configuration(store, closure.configuration())
                .settings()
                .cycle();
        return new Periods.Closure(
                closure.period(),
                closure.closedMs(),
                closure.configuration(),
                closure.expired(),
                date.isEmpty() ? cycle.billDate(closure.period()) : LocalDate.parse(date),
                date.isEmpty() ? "Bill date" : closure.dateName());
    }

    private static PeriodsInUse inUse(Unpacker in) {
        PeriodsInUse inUse = new PeriodsInUse(
                new TreeSet<>(in.list(OldStanding::period)), new TreeSet<>(in.list(OldStanding::period)));
        // This said whether late usage could pass a period over yet.
        in.flag();
        return inUse;
    }

    private static YearMonth period(Unpacker in) {
        return TypedValues.period(in.text());
    }

    private static <K, V> NavigableMap<K, V> map(Unpacker in, Function<Unpacker, K> key, Function<Unpacker, V> value) {
        NavigableMap<K, V> map = new TreeMap<>();
        for (int left = in.integer(); left > 0; left--) {
            map.put(key.apply(in), value.apply(in));
        }
        return map;
    }
}
