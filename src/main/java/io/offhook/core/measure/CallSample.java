package io.offhook.core.measure;

import static java.util.Comparator.comparingLong;

import io.offhook.input.record.Setup;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A few of an end office's billed calls on one day: those whose names hash lowest. Two sources give a call the same name, so
 * where both are billed, the sample has it twice.
 */
public final class CallSample {
    private static final int SIZE = 8;

    /** @param name as {@link #nameOf} gives it */
    public record Call(long name, long seizedMs, long ms, String trunkGroup) {
        private static final Comparator<Call> ORDER = comparingLong(Call::name)
                .thenComparingLong(Call::seizedMs)
                .thenComparingLong(Call::ms)
                .thenComparing(Call::trunkGroup);

        public void pack(Packer out) {
            out.number(name).number(seizedMs).number(ms).text(trunkGroup);
        }

        public static Call unpack(Unpacker in) {
            return new Call(in.number(), in.number(), in.number(), in.text());
        }
    }

    /** No call with a higher name can enter the sample. It outlasts a flush, since the stored sample has the lower ones. */
    public long highest = Long.MAX_VALUE - 1;

    private final long[] names = new long[SIZE];
    private int count;
    private final List<Call> fresh = new ArrayList<>(0);

    /**
     * A hash of a call's direction, numbers and hour. The hour keeps one busy pair of numbers from filling the sample. A call
     * that lacks a number cannot be told from others, and gets a name too high for any sample.
     */
    static long nameOf(Setup setup, long seizedMs) {
        long numbers = PhoneNumber.bare(setup.calling) * 31 + PhoneNumber.bare(setup.called);
        return setup.calling == PhoneNumber.BLANK || setup.called == PhoneNumber.BLANK
                ? Long.MAX_VALUE
                : Hashing.high(numbers, seizedMs / Times.HOUR_MS * 2 + setup.direction.ordinal()) >>> 24;
    }

    public void add(Call call) {
        fresh.add(call);
        names[Math.min(count, SIZE - 1)] = call.name;
        count = Math.min(count + 1, SIZE);
        Arrays.sort(names, 0, count);
        highest = count == SIZE ? names[SIZE - 1] : highest;
        if (fresh.size() > 2 * SIZE) {
            List<Call> kept = drain();
            fresh.addAll(kept);
        }
    }

    /** Those that have entered it since the last time. */
    public List<Call> drain() {
        List<Call> drained = lowest(fresh.stream());
        fresh.clear();
        return drained;
    }

    public static List<Call> lowest(Stream<Call> calls) {
        return calls.sorted(Call.ORDER).limit(SIZE).toList();
    }
}
