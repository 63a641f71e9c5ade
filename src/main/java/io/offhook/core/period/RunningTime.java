package io.offhook.core.period;

import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.Map;
import java.util.TreeMap;

/**
 * The time that the server has seen pass, tick by tick. Expiry and retention cannot be undone, so they wait for this
 * as well as for the clock. Setting the clock forward then cannot bring them on.
 *
 * @param closedAt its count at each period's close
 */
public record RunningTime(long ms, Map<YearMonth, Long> closedAt) {
    public static final RunningTime NONE = new RunningTime(0, Map.of());

    /** An idle server ticks once a minute. A longer step is a restart, or a clock that was set. */
    private static final long LONGEST_STEP_MS = 2 * Times.MINUTE_MS;

    public RunningTime after(long stepMs) {
        return stepMs > 0 && stepMs <= LONGEST_STEP_MS ? new RunningTime(ms + stepMs, closedAt) : this;
    }

    public RunningTime closing(YearMonth period) {
        Map<YearMonth, Long> more = new TreeMap<>(closedAt);
        more.put(period, ms);
        return new RunningTime(ms, more);
    }

    public long sinceClose(YearMonth period) {
        return ms - closedAt.getOrDefault(period, 0L);
    }

    public Packer pack(Packer out) {
        return out.number(ms)
                .list(
                        closedAt.entrySet(),
                        (each, to) -> to.text(each.getKey().toString()).number(each.getValue()));
    }

    public static RunningTime unpack(Unpacker in) {
        RunningTime time = new RunningTime(in.number(), new TreeMap<>());
        for (int left = in.integer(); left > 0; left--) {
            time.closedAt.put(TypedValues.period(in.text()), in.number());
        }
        return time;
    }
}
