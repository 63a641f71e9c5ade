package io.offhook.core.period;

import java.time.Instant;
import java.time.ZoneId;
import java.util.IntSummaryStatistics;
import java.util.stream.Stream;

/**
 * The hours, in UTC, that some days take up at any end office.
 *
 * @param ahead with {@code behind}, by how many hours an office's clock may differ from UTC. One is usually negative
 */
public record Hours(DaySet days, int ahead, int behind) {
    /** Wherever the offices are. */
    public static Hours around(DaySet days) {
        return new Hours(days, 24, 24);
    }

    /** It allows for summer time in every zone. */
    public static Hours of(DaySet days, Stream<ZoneId> zones, long nowMs) {
        IntSummaryStatistics seconds = zones.mapToInt(zone -> zone.getRules()
                        .getStandardOffset(Instant.ofEpochMilli(nowMs))
                        .getTotalSeconds())
                .summaryStatistics();
        return new Hours(days, 1 - Math.floorDiv(-seconds.getMax(), 3600), -Math.floorDiv(seconds.getMin(), 3600));
    }

    public boolean has(int hour) {
        return hasAny(hour, hour);
    }

    public boolean hasAny(int firstHour, int lastHour) {
        return days.hasAny(Math.floorDiv(firstHour - behind, 24), Math.floorDiv(lastHour + ahead, 24));
    }
}
