package io.offhook.core.ledger;

import static java.util.Comparator.comparing;

import io.offhook.core.measure.CallSample;
import io.offhook.core.state.KeyKind;
import io.offhook.model.call.Direction;
import io.offhook.model.call.NonAccess;
import io.offhook.model.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What is counted at one end office on one day beside its usage, and reaches no bill. It is stored as {@link DailyUsage} is.
 *
 * @param outOfState how many of its access calls have a local party in another state
 * @param withinExchange how many of its access calls name no carrier and stay within one exchange
 */
public record DailyTally(
        String endOffice,
        int day,
        Map<Line, Count> nonAccess,
        long outOfState,
        long withinExchange,
        List<CallSample.Call> sample) {
    /** @param ocn that of the far party, or empty */
    public record Line(String trunkGroup, Direction direction, NonAccess kind, String ocn) {
        public static final Comparator<Line> ORDER = comparing(Line::trunkGroup)
                .thenComparing(Line::direction)
                .thenComparing(line -> line.kind.toString())
                .thenComparing(Line::ocn);
    }

    /** @param ms from answer to release */
    public record Count(long calls, long ms) {
        public Count plus(Count other) {
            return new Count(calls + other.calls, ms + other.ms);
        }
    }

    /** Those that are filed with a period's bill, late ones too. */
    public static List<DailyTally> read(Store store, YearMonth period) {
        List<DailyTally> all = new ArrayList<>();
        store.forEach(KeyKind.TALLY.prefix() + period + "/", (key, value) -> all.add(unpack(new Unpacker(value))));
        return all;
    }

    static DailyTally sum(List<DailyTally> parts) {
        Map<Line, Count> lines = new TreeMap<>(Line.ORDER);
        parts.forEach(part -> part.nonAccess.forEach((line, count) -> lines.merge(line, count, Count::plus)));
        lines.values().removeIf(new Count(0, 0)::equals);
        return new DailyTally(
                parts.get(0).endOffice,
                parts.get(0).day,
                lines,
                parts.stream().mapToLong(DailyTally::outOfState).sum(),
                parts.stream().mapToLong(DailyTally::withinExchange).sum(),
                CallSample.lowest(parts.stream().flatMap(part -> part.sample.stream())));
    }

    void addTo(Store store, YearMonth period) {
        String key = DailyUsage.key(
                KeyKind.TALLY.prefix() + period + "/" + Store.step(Network.canonical(endOffice)) + "/", day);
        byte[] stored = store.get(key);
        DailyTally sum = sum(stored == null ? List.of(this) : List.of(this, unpack(new Unpacker(stored))));
        if (sum.nonAccess.isEmpty() && sum.outOfState == 0 && sum.withinExchange == 0 && sum.sample.isEmpty()) {
            store.delete(key);
        } else {
            store.put(key, sum.toBytes());
        }
    }

    private byte[] toBytes() {
        return new Packer()
                .text(endOffice)
                .number(day)
                .list(
                        nonAccess.entrySet(),
                        (entry, out) -> out.text(entry.getKey().trunkGroup)
                                .choice(entry.getKey().direction)
                                .choice(entry.getKey().kind)
                                .text(entry.getKey().ocn)
                                .number(entry.getValue().calls)
                                .number(entry.getValue().ms))
                .number(outOfState)
                .number(withinExchange)
                .list(sample, CallSample.Call::pack)
                .toBytes();
    }

    private static DailyTally unpack(Unpacker in) {
        return new DailyTally(
                in.text(),
                in.integer(),
                in
                        .list(each -> Map.entry(
                                new Line(
                                        each.text(),
                                        each.choice(Direction.values()),
                                        each.choice(NonAccess.values()),
                                        each.text()),
                                new Count(each.number(), each.number())))
                        .stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
                in.number(),
                in.number(),
                in.list(CallSample.Call::unpack));
    }
}
