package io.offhook.core.tap;

import io.offhook.core.state.KeyKind;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * When each end office's events were heard, from whatever feed, and so where a file of them is missing. A file that comes later
 * fills the silence. A day is kept in half hours, each with the times of its first and last event, which gives every longer silence
 * exactly. One thread.
 */
public final class OfficeLog {
    public static final long SHORTEST_SILENCE_MS = 30 * Times.MINUTE_MS;

    /** An end office that would usually have had so many calls does not have none by chance. */
    private static final int CALLS_OF_A_BUSY_TIME = 20;

    private static final int SLOTS = (int) (Times.DAY_MS / SHORTEST_SILENCE_MS);
    private static final int WEEK = 7;
    private static final int MOST_DAYS_HELD = 4000;

    /** The times are those of the last event before it and the first after it. */
    public record Silence(long fromMs, long toMs) {}

    private record Key(String office, int day) {
        String stored() {
            return KeyKind.EVENTS_HEARD.prefix() + day + "/" + Store.step(office);
        }
    }

    /** One end office's UTC day. Times are since its start, plus one, so that 0 is none. */
    private static final class Day {
        final int[] firstMs = new int[SLOTS];
        final int[] lastMs = new int[SLOTS];
        final int[] calls = new int[SLOTS];
        boolean isChanged;
        boolean isDropped;

        byte[] toBytes() {
            Packer out = new Packer();
            Stream.of(firstMs, lastMs, calls).flatMapToInt(Arrays::stream).forEach(out::number);
            return out.toBytes();
        }

        void read(Unpacker in) {
            Stream.of(firstMs, lastMs, calls).forEach(slots -> Arrays.setAll(slots, any -> in.integer()));
        }
    }

    /** Where one end office's events are noted. It keeps the day at hand, since nearly every event is of the same. */
    public final class Tally {
        private final String office;
        private long dayMs = Long.MAX_VALUE;
        private Day day = new Day();

        private Tally(String office) {
            this.office = office;
        }

        public void onEvent(long timeMs, boolean opensCall) {
            if (timeMs < dayMs || timeMs - dayMs >= Times.DAY_MS || day.isDropped) {
                dayMs = timeMs / Times.DAY_MS * Times.DAY_MS;
                day = day(office, timeMs / SHORTEST_SILENCE_MS);
            }
            int ms = (int) (timeMs - dayMs);
            int slot = ms / (int) SHORTEST_SILENCE_MS;
            day.firstMs[slot] = day.firstMs[slot] == 0 ? ms + 1 : Math.min(day.firstMs[slot], ms + 1);
            day.lastMs[slot] = Math.max(day.lastMs[slot], ms + 1);
            day.calls[slot] += opensCall ? 1 : 0;
            day.isChanged = true;
        }
    }

    private final Store store;
    private final Map<Key, Day> days = new HashMap<>();

    public OfficeLog(Store store) {
        this.store = store;
    }

    /** It takes a canonical name, as the other methods do. */
    public Tally tally(String office) {
        return new Tally(office);
    }

    /**
     * A silence of a whole end office between two of its events, in which it would usually be busy. New calls must
     * follow it, since the last releases of an export come ever more thinly with nothing missing.
     */
    public Optional<Silence> silenceBetween(String office, long fromMs, long toMs) {
        long heardMs = fromMs;
        for (long slot = fromMs / SHORTEST_SILENCE_MS; slot <= toMs / SHORTEST_SILENCE_MS; slot++) {
            Day day = day(office, slot);
            int at = (int) (slot % SLOTS);
            long beforeDayMs = slot / SLOTS * Times.DAY_MS - 1;
            if (day.lastMs[at] != 0) {
                Silence silence = new Silence(heardMs, beforeDayMs + day.firstMs[at]);
                if (silence.toMs - silence.fromMs >= SHORTEST_SILENCE_MS
                        && calls(office, slot) + calls(office, slot + 1) > 0
                        && usualCalls(office, silence) >= CALLS_OF_A_BUSY_TIME) {
                    return Optional.of(silence);
                }
                heardMs = beforeDayMs + day.lastMs[at];
            }
        }
        return Optional.empty();
    }

    /**
     * The same weekday is the best guide. Until a whole week has been heard, the busiest of the days before must do, and on an
     * office's first day the last half hour.
     */
    private long usualCalls(String office, Silence silence) {
        long weekMs = WEEK * Times.DAY_MS;
        if (isHeardInDayBefore(office, silence.fromMs - weekMs)
                && isHeardInDayBefore(office, silence.toMs - weekMs + Times.DAY_MS)) {
            return callsGoingBy(WEEK, office, silence);
        }
        long first = silence.fromMs / SHORTEST_SILENCE_MS;
        long byLastHalfHour = isHeard(office, silence.fromMs - weekMs, silence.fromMs - Times.DAY_MS)
                ? 0
                : Math.max(calls(office, first), calls(office, first - 1));
        return IntStream.range(1, WEEK)
                .mapToLong(daysAgo -> callsGoingBy(daysAgo, office, silence))
                .reduce(byLastHalfHour, Math::max);
    }

    /** An earlier day's calls at the same times. They count for less if the hour before was far quieter than on that day, as on a holiday. */
    private long callsGoingBy(int daysAgo, String office, Silence silence) {
        long first = silence.fromMs / SHORTEST_SILENCE_MS;
        long back = (long) daysAgo * SLOTS;
        long callsByMs = 0;
        for (long slot = first; slot * SHORTEST_SILENCE_MS < silence.toMs; slot++) {
            long sharedMs = Math.min(silence.toMs, (slot + 1) * SHORTEST_SILENCE_MS)
                    - Math.max(silence.fromMs, slot * SHORTEST_SILENCE_MS);
            callsByMs += sharedMs * calls(office, slot - back);
        }
        long calls = callsByMs / SHORTEST_SILENCE_MS;
        long before = 1L + calls(office, first) + calls(office, first - 1);
        long beforeThen = 1L + calls(office, first - back) + calls(office, first - 1 - back);
        // The silence itself may have taken half of that hour.
        return Math.min(calls, 2 * calls * before / beforeThen);
    }

    private boolean isHeardInDayBefore(String office, long timeMs) {
        return isHeard(office, timeMs - Times.DAY_MS, timeMs);
    }

    /** Whether an end office has an event in the half hours of two times, or between them. */
    public boolean isHeard(String office, long fromMs, long toMs) {
        return LongStream.rangeClosed(fromMs / SHORTEST_SILENCE_MS, toMs / SHORTEST_SILENCE_MS)
                .anyMatch(slot -> day(office, slot).lastMs[(int) (slot % SLOTS)] != 0);
    }

    private int calls(String office, long slot) {
        return day(office, slot).calls[(int) (slot % SLOTS)];
    }

    private Day day(String office, long slot) {
        if (days.size() > MOST_DAYS_HELD) {
            flush();
            days.values().forEach(day -> day.isDropped = true);
            days.clear();
        }
        return days.computeIfAbsent(new Key(office, (int) (slot / SLOTS)), key -> {
            Day day = new Day();
            Optional.ofNullable(store.get(key.stored())).map(Unpacker::new).ifPresent(day::read);
            return day;
        });
    }

    public void flush() {
        days.forEach((key, day) -> {
            if (day.isChanged) {
                day.isChanged = false;
                store.put(key.stored(), day.toBytes());
            }
        });
    }
}
