package io.offhook.runtime.disk;

import static java.util.Comparator.comparingInt;
import static java.util.Comparator.comparingLong;

import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.ScratchIdentities;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.model.call.Times;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A shard's seen identities, by hour. Traffic comes roughly in time order, so few hours are hot at once: those stay
 * in logs on the heap, and the rest are frozen into sorted runs on disk. The heap is bounded whatever the order.
 */
public final class HourlyIdentities implements SeenIdentities {
    private static final int RECENT_HOURS = 32_768;
    private static final int MOST_KNOWN_HOURS = 32_768;
    private static final long LEAST_IDLE_ADDS = 100_000;
    private static final int ADDS_BETWEEN_CHECKS = 1 << 14;
    private static final long EASY_BYTES = 8 << 20;

    /** Keeps a log within the entries that its links can number. */
    private static final long LARGEST_HEAP = 1 << 30;

    /** An hour has a log for each kind, and after those this one, for identities of any kind and time. */
    private static final int RESTORED = Kind.values().length;

    /** A merge holds its shard up, for about a tenth of a second at this size. */
    private static final int LARGEST_MERGE = 4 << 20;

    /** A search of a run costs as much as filtering this many of its identities. */
    private static final int IDENTITIES_PER_SEARCH = 64;

    private static final int FEWEST_SEARCHES = 1000;

    /** An hour with unsorted identities is never dropped from the heap, so it must have enough of them to be worth that. */
    private static final int FEWEST_UNSORTED = 1000;

    private final Store store;
    private final RunFiles files;
    private final Ownership owner;
    private final long mostBytes;
    private final boolean scratch;
    private final PagePool pool;
    private final IdentitySorter sorter = new IdentitySorter();
    private final Map<Integer, Hour> known = new HashMap<>();
    private final @Nullable Hour[] recent = new Hour[RECENT_HOURS];
    private final List<int[]> forgotten = new ArrayList<>();
    private final ByteBuffer writeBuffer = ByteBuffer.allocateDirect(1 << 18);
    private final List<IdentityRun> filtered = new ArrayList<>();
    private long filterBytes;
    private long adds;
    private long nextCheck;

    /** An hour is frozen when it has had none of this many adds. It grows to fit how late the traffic comes. */
    private long idleAdds = LEAST_IDLE_ADDS;

    private static final class Hour {
        final int number;
        /** The largest first. */
        final List<IdentityRun> runs = new ArrayList<>();

        final @Nullable IdentityLog[] logs = new IdentityLog[RESTORED + 1];

        /** By kind, those on disk as they came, where no snapshot needs them sorted. Most are never asked about again. */
        final @Nullable IdentityRun[] unsorted = new IdentityRun[RESTORED];

        boolean hot;

        /** Whether it has identities on disk, or restored ones. */
        boolean hasOlder;

        long usedAt;
        boolean wentIdle;
        /** Never read: it keeps the compiler from dropping the loads that warm the cache. */
        @SuppressWarnings("UnusedVariable")
        long touched;

        Hour(int number) {
            this.number = number;
        }
    }

    public HourlyIdentities(Store store, Path directory, Ownership owner, long mostBytes) {
        this(store, directory, owner, mostBytes, false);
    }

    private HourlyIdentities(Store store, Path directory, Ownership owner, long mostBytes, boolean scratch) {
        this.scratch = scratch;
        this.store = store;
        this.files = new RunFiles(directory);
        this.owner = owner;
        this.mostBytes = Math.min(mostBytes, LARGEST_HEAP);
        this.pool = new PagePool(Math.min(4 * EASY_BYTES, mostBytes / 4));
    }

    /** An empty one that no snapshot keeps. Whatever the directory held is deleted. */
    public static HourlyIdentities inScratch(Path directory, long mostBytes) {
        try {
            Disk.deleteTree(directory);
        } catch (IOException stuck) {
            throw new UncheckedIOException(stuck);
        }
        return new HourlyIdentities(new MemoryStore(), directory, new Ownership(0, 1, true), mostBytes, true);
    }

    /** Gives each shard a directory of its own, and a quarter as much heap as its seen identities have. */
    public static ScratchIdentities scratchUnder(Path directory, MemoryShare ofOneShard) {
        return shard -> inScratch(directory.resolve("index-" + shard), ofOneShard.identityBytes() / 4);
    }

    @Override
    public long find(Kind kind, long timeMs, long high, long low) {
        Hour hour = hour(Times.hour(timeMs));
        IdentityLog log = hour.logs[kind.ordinal()];
        long measured = log == null ? UNSEEN : log.find(tick(hour, timeMs), high, low);
        return measured == UNSEEN ? findOlder(hour, kind, tick(hour, timeMs), high, low) : measured;
    }

    @Override
    public long add(Kind kind, long timeMs, long high, long low) {
        Hour hour = toAddTo(Times.hour(timeMs));
        int tick = tick(hour, timeMs);
        long measured = hour.hasOlder ? findOlder(hour, kind, tick, high, low) : UNSEEN;
        return measured == UNSEEN ? log(hour, kind.ordinal()).add(tick, high, low) : measured;
    }

    @Override
    public void restore(int hourNumber, long high, long low) {
        Hour hour = toAddTo(hourNumber);
        hour.hasOlder = true;
        log(hour, RESTORED).restore(high, low);
    }

    @Override
    public void expect(Kind kind, long timeMs, long high) {
        Hour hour = recent[Times.hour(timeMs) & (RECENT_HOURS - 1)];
        IdentityLog log = hour == null ? null : hour.logs[kind.ordinal()];
        if (hour != null && log != null) {
            hour.touched += log.touch(high);
            for (int i = 0; i < hour.runs.size(); i++) {
                IdentityRunFilter filter = hour.runs.get(i).filter;
                hour.touched += filter == null ? 0 : filter.touch(high);
            }
        }
    }

    /** Each table is read in a short loop of its own, so that the processor overlaps the cache misses. */
    @Override
    public void expectEvents(long timeMs, long[] highs, int count) {
        Hour hour = hour(Times.hour(timeMs));
        IdentityLog log = hour.logs[Kind.EVENT.ordinal()];
        long sum = 0;
        for (int i = 0; log != null && i < count; i++) {
            sum += log.touch(highs[i]);
        }
        for (IdentityRun run : hour.runs) {
            IdentityRunFilter filter = tick(hour, timeMs) > run.latestTicks[Kind.EVENT.ordinal()] ? null : run.filter;
            for (int i = 0; filter != null && i < count; i++) {
                sum += filter.touch(highs[i]);
            }
        }
        hour.touched = sum;
    }

    private static int tick(Hour hour, long timeMs) {
        return (int) (timeMs - hour.number * Times.HOUR_MS) >>> IdentityLog.TICK_BITS;
    }

    private Hour toAddTo(int number) {
        if (++adds >= nextCheck || pool.takenBytes() > mostBytes) {
            makeRoom();
        }
        Hour hour = hour(number);
        if (!hour.hot) {
            warm(hour);
        }
        hour.usedAt = adds;
        return hour;
    }

    private IdentityLog log(Hour hour, int place) {
        IdentityLog log = hour.logs[place];
        if (log == null) {
            log = new IdentityLog(pool);
            hour.logs[place] = log;
        }
        return log;
    }

    /** Takes effect at the next snapshot, when no other shard can still need a run they share. */
    @Override
    public void forget(int fromHour, int toHour) {
        forgotten.add(new int[] {fromHour, toHour});
    }

    /** Puts everything on disk for a snapshot. All shards must be at the same entry. */
    public void freezeAll() {
        freeze(known.values().stream().filter(hour -> hour.hot).toList());
        for (int[] hours : forgotten) {
            store.forEach(IdentityRun.KEY, (key, value) -> {
                int hour = IdentityRun.fromBytes(value).hour;
                if (hour >= hours[0] && hour < hours[1]) {
                    store.delete(key);
                }
            });
            known.keySet().removeIf(hour -> hour >= hours[0] && hour < hours[1]);
        }
        forgotten.clear();
        files.clear();
        Arrays.fill(recent, null);
    }

    private long findOlder(Hour hour, Kind kind, int tick, long high, long low) {
        IdentityRun unsorted = hour.unsorted[kind.ordinal()];
        if (unsorted != null && tick <= unsorted.latestTicks[kind.ordinal()]) {
            readBack(hour, unsorted);
            hour.unsorted[kind.ordinal()] = null;
        }
        IdentityLog restored = hour.logs[RESTORED];
        long measured = restored == null ? UNSEEN : restored.find(tick, high, low);
        for (int i = 0; i < hour.runs.size() && measured == UNSEEN; i++) {
            IdentityRun run = hour.runs.get(i);
            measured = tick > run.latestTicks[kind.ordinal()] ? UNSEEN : findFrozen(run, high, low);
        }
        return measured;
    }

    /** They are sorted when the hour is next frozen. */
    private void readBack(Hour hour, IdentityRun unsorted) {
        for (LongBuffer pairs = unsorted.pairs(files).duplicate(); pairs.hasRemaining(); ) {
            log(hour, RESTORED).restore(pairs.get(), pairs.get());
        }
        hour.hot = true;
    }

    private long findFrozen(IdentityRun run, long high, long low) {
        if (run.filter == null && ++run.searches > Math.max(FEWEST_SEARCHES, run.count / IDENTITIES_PER_SEARCH)) {
            filter(run);
        }
        return run.filter == null || run.filter.mayHold(high) ? run.find(files, high, low) : UNSEEN;
    }

    /** Filters share as much memory as the logs have. Those of idle hours give way. */
    private void filter(IdentityRun run) {
        run.searches = 0;
        filtered.removeIf(other -> {
            Hour hour = known.get(other.hour);
            boolean stale = hour == null
                    || !hour.runs.contains(other)
                    || (filterBytes + run.count > mostBytes && adds - hour.usedAt > idleAdds);
            if (stale) {
                other.filter = null;
                filterBytes -= other.count;
            }
            return stale;
        });
        if (filterBytes + run.count <= mostBytes) {
            run.filter = new IdentityRunFilter(run.pairs(files), run.count);
            filterBytes += run.count;
            filtered.add(run);
        }
    }

    private Hour hour(int number) {
        Hour hour = recent[number & (RECENT_HOURS - 1)];
        return hour != null && hour.number == number ? hour : load(number);
    }

    private Hour load(int number) {
        if (known.size() >= MOST_KNOWN_HOURS && known.size() % 1024 == 0 && !known.containsKey(number)) {
            known.values()
                    .removeIf(hour -> !hour.hot && Arrays.stream(hour.unsorted).allMatch(Objects::isNull));
            Arrays.fill(recent, null);
        }
        Hour hour = known.computeIfAbsent(number, key -> {
            Hour loaded = new Hour(number);
            store.forEach(IdentityRun.prefix(number), (name, value) -> loaded.runs.add(IdentityRun.fromBytes(value)));
            // A run written under another number of shards may hold any shard's identities.
            loaded.runs.removeIf(run -> run.shards == owner.count() && run.shard != owner.index());
            loaded.runs.sort(comparingInt(run -> -run.count));
            loaded.hasOlder = !loaded.runs.isEmpty();
            return loaded;
        });
        recent[number & (RECENT_HOURS - 1)] = hour;
        return hour;
    }

    private void warm(Hour hour) {
        if (hour.wentIdle) {
            idleAdds = Math.min(Math.max(idleAdds, (adds - hour.usedAt) * 3 / 2), mostBytes / 256);
        }
        hour.hot = true;
    }

    private void makeRoom() {
        nextCheck = adds + Math.max(ADDS_BETWEEN_CHECKS, 8L * known.size());
        if (pool.takenBytes() < Math.min(EASY_BYTES, mostBytes)) {
            return;
        }
        List<Hour> hot = known.values().stream()
                .filter(hour -> hour.hot)
                .sorted(comparingLong(hour -> hour.usedAt))
                .toList();
        int idle = (int) hot.stream()
                .filter(hour -> adds - hour.usedAt > Math.max(idleAdds, LEAST_IDLE_ADDS))
                .count();
        if (pool.takenBytes() > mostBytes) {
            freeze(hot.subList(0, Math.max(idle, (hot.size() + 1) / 2)));
        } else if (idle * 4 >= hot.size()) {
            hot.subList(0, idle).forEach(hour -> hour.wentIdle = true);
            // One straggler must not keep the heap full for good.
            idleAdds -= idleAdds / 64;
            freeze(hot.subList(0, idle));
        }
    }

    private void freeze(List<Hour> hours) {
        if (hours.isEmpty()) {
            return;
        }
        try (IdentityRunWriter writer = new IdentityRunWriter(files.directory, writeBuffer)) {
            for (Hour hour : hours) {
                if (scratch && !hour.hasOlder) {
                    for (Kind kind : Kind.values()) {
                        setAside(hour, kind, writer);
                    }
                }
                List<IdentityLog> logs =
                        Arrays.stream(hour.logs).filter(Objects::nonNull).toList();
                if (!logs.isEmpty()) {
                    freeze(hour, sorter.sort(logs), writer);
                }
                logs.forEach(IdentityLog::release);
                Arrays.fill(hour.logs, null);
                hour.hot = false;
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private void setAside(Hour hour, Kind kind, IdentityRunWriter writer) throws IOException {
        IdentityLog log = hour.logs[kind.ordinal()];
        if (log != null && log.count() >= FEWEST_UNSORTED) {
            IdentityRun run = writer.writeAsTheyCame(hour.number, log, owner);
            run.latestTicks[kind.ordinal()] = log.latestTick();
            hour.unsorted[kind.ordinal()] = run;
            hour.hasOlder = true;
            hour.logs[kind.ordinal()] = null;
            log.release();
        }
    }

    /** Takes in the runs that are not much larger, so that an hour has only a few. */
    private void freeze(Hour hour, LongBuffer sorted, IdentityRunWriter writer) throws IOException {
        List<LongBuffer> sources = new ArrayList<>(List.of(sorted));
        int count = sorted.remaining() / 2;
        int[] latestTicks = new int[RESTORED];
        Arrays.setAll(latestTicks, kind -> Math.max(latestTick(hour.logs[kind]), latestTick(hour.logs[RESTORED])));
        for (int i = hour.runs.size() - 1; i >= 0; i--) {
            IdentityRun run = hour.runs.get(i);
            if (run.shards == owner.count() && run.count <= 2L * count && run.count + count <= LARGEST_MERGE) {
                sources.add(run.pairs(files).duplicate());
                count += run.count;
                Arrays.setAll(latestTicks, kind -> Math.max(latestTicks[kind], run.latestTicks[kind]));
                store.delete(hour.runs.remove(i).key());
            }
        }
        IdentityRun merged = writer.write(hour.number, sources, owner);
        merged.latestTicks = latestTicks;
        store.put(merged.key(), merged.toBytes());
        hour.runs.add(merged);
        hour.hasOlder = true;
        hour.runs.sort(comparingInt(run -> -run.count));
    }

    private static int latestTick(@Nullable IdentityLog log) {
        return log == null ? -1 : log.latestTick();
    }
}
