package io.offhook.model.call;

import java.time.Instant;
import java.time.LocalDate;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Times are epoch milliseconds in longs. */
public final class Times {
    public static final long NONE = Long.MIN_VALUE;
    public static final long MINUTE_MS = 60_000;
    public static final long HOUR_MS = 60 * MINUTE_MS;
    public static final long DAY_MS = 24 * HOUR_MS;
    public static final long LONGEST_CALL_MS = 72 * HOUR_MS;
    public static final int FIRST_YEAR = 1971;
    public static final int LAST_YEAR = 2199;

    private static final long FIRST_MS = LocalDate.of(FIRST_YEAR, 1, 1).toEpochDay() * DAY_MS;
    private static final long LAST_MS = LocalDate.of(LAST_YEAR + 1, 1, 1).toEpochDay() * DAY_MS;

    private record HourText(long hour, String text) {}

    private static final AtomicReferenceArray<@Nullable HourText> HOUR_TEXTS = new AtomicReferenceArray<>(1024);

    private Times() {}

    public static boolean isPlausible(long timeMs) {
        return timeMs >= FIRST_MS && timeMs < LAST_MS;
    }

    public static int hour(long timeMs) {
        return (int) (timeMs / HOUR_MS);
    }

    /** As {@link Instant#toString}, which is asked once for each hour, since a listing of calls writes millions of times. */
    public static String format(long timeMs) {
        if (timeMs == NONE) {
            return "";
        }
        long hour = Math.floorDiv(timeMs, HOUR_MS);
        HourText known = HOUR_TEXTS.get((int) hour & (HOUR_TEXTS.length() - 1));
        if (known == null || known.hour != hour) {
            String whole = Instant.ofEpochMilli(hour * HOUR_MS).toString();
            known = new HourText(hour, whole.substring(0, whole.length() - "00:00Z".length()));
            HOUR_TEXTS.set((int) hour & (HOUR_TEXTS.length() - 1), known);
        }
        int ms = (int) (timeMs - hour * HOUR_MS);
        StringBuilder text = new StringBuilder(24)
                .append(known.text)
                .append(digit(ms / 600_000))
                .append(digit(ms / 60_000))
                .append(':')
                .append(digit(ms / 10_000 % 6))
                .append(digit(ms / 1000));
        if (ms % 1000 != 0) {
            text.append('.').append(digit(ms / 100)).append(digit(ms / 10)).append(digit(ms));
        }
        return text.append('Z').toString();
    }

    private static char digit(int value) {
        return (char) ('0' + value % 10);
    }

    /**
     * Settles a call's times in the hour that repeats each autumn. Each is in {@code times}, in the order they must
     * occur, and again in {@code later} with its second reading. The shortest call whose times are in order wins, and
     * of two such the earlier.
     */
    public static void settle(long[] times, long[] later) {
        int best = 0;
        long shortest = Long.MAX_VALUE;
        for (int choice = 0; choice < 1 << times.length; choice++) {
            long span = span(times, later, choice);
            if (span < shortest) {
                shortest = span;
                best = choice;
            }
        }
        for (int i = 0; i < times.length; i++) {
            times[i] = (best >> i & 1) == 1 ? later[i] : times[i];
        }
    }

    private static long span(long[] times, long[] later, int choice) {
        long first = NONE;
        long previous = NONE;
        for (int i = 0; i < times.length; i++) {
            long time = (choice >> i & 1) == 1 ? later[i] : times[i];
            if (time != NONE) {
                if (time < previous) {
                    return Long.MAX_VALUE;
                }
                first = first == NONE ? time : first;
                previous = time;
            }
        }
        return previous - first;
    }
}
