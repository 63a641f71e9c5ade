package io.offhook.model.network;

import io.offhook.model.call.Times;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.List;

/** Converts between instants and a zone's local time, remembering the stretch in which its offset holds. One thread. */
public final class ZoneClock {
    public static final long IN_DOUBT = -1;

    private final ZoneRules rules;
    private long offsetMs;
    private long fromMs = Long.MAX_VALUE / 2;
    private long untilMs = Long.MAX_VALUE / 2;

    public ZoneClock(ZoneId zone) {
        this.rules = zone.getRules();
    }

    /** A clock for each zone of a network, to index by {@link EndOffice#zoneIndex()}. */
    public static ZoneClock[] of(Network network) {
        return network.offices().stream()
                .map(EndOffice::zone)
                .distinct()
                .map(ZoneClock::new)
                .toArray(ZoneClock[]::new);
    }

    public int epochDay(long timeMs) {
        if (timeMs < fromMs || timeMs >= untilMs) {
            remember(timeMs);
        }
        return (int) ((timeMs + offsetMs) / Times.DAY_MS);
    }

    /** The first instant at which clocks showed a local time, or {@link Times#NONE} if they skipped it. */
    public long earlier(long localMs) {
        return isWellInside(localMs) ? localMs - offsetMs : lookUp(localMs, false);
    }

    /** The same as {@link #earlier}, except in the hour that repeats. */
    public long later(long localMs) {
        return isWellInside(localMs) ? localMs - offsetMs : lookUp(localMs, true);
    }

    /** The one instant of a local time, or {@link #IN_DOUBT} if it has none or two. */
    public long sole(long localMs) {
        if (isWellInside(localMs)) {
            return localMs - offsetMs;
        }
        long timeMs = earlier(localMs);
        return timeMs != Times.NONE && timeMs == later(localMs) ? timeMs : IN_DOUBT;
    }

    private boolean isWellInside(long localMs) {
        long timeMs = localMs - offsetMs;
        return timeMs >= fromMs + 2 * Times.HOUR_MS && timeMs < untilMs - 2 * Times.HOUR_MS;
    }

    private long lookUp(long localMs, boolean later) {
        List<ZoneOffset> offsets =
                rules.getValidOffsets(LocalDateTime.ofEpochSecond(Math.floorDiv(localMs, 1000), 0, ZoneOffset.UTC));
        if (offsets.isEmpty()) {
            return Times.NONE;
        }
        long timeMs = localMs - offsets.get(later ? offsets.size() - 1 : 0).getTotalSeconds() * 1000L;
        if (timeMs < fromMs || timeMs >= untilMs) {
            remember(timeMs);
        }
        return timeMs;
    }

    private void remember(long timeMs) {
        Instant instant = Instant.ofEpochMilli(timeMs);
        ZoneOffsetTransition before = rules.previousTransition(instant.plusMillis(1));
        ZoneOffsetTransition after = rules.nextTransition(instant);
        offsetMs = rules.getOffset(instant).getTotalSeconds() * 1000L;
        fromMs = before == null ? Long.MIN_VALUE / 2 : before.getInstant().toEpochMilli();
        untilMs = after == null ? Long.MAX_VALUE / 2 : after.getInstant().toEpochMilli();
    }
}
