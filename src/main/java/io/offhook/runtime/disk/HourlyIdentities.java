package io.offhook.runtime.disk;

import static java.util.Comparator.comparingInt;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.offhook.core.entry.Ownership;
import io.offhook.core.usage.SeenIdentities;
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
import org.jspecify.annotations.Nullable;

/**
 * A shard's seen identities, by hour. Traffic comes roughly in time order, so few hours are hot at once: those stay
 * in tables on the heap, and the rest are frozen into sorted runs on disk. The heap is bounded whatever the order.
 */
public final class HourlyIdentities implements SeenIdentities {
    private static final int RECENT_HOURS = 32_768;
    private static final int MOST_KNOWN_HOURS = 32_768;
    private static final long LEAST_IDLE_ADDS = 100_000;
    private static final int ADDS_BETWEEN_CHECKS = 1 << 14;
    private static final long EASY_BYTES = 8 << 20;

    /** A merge holds its shard up, for about a tenth of a second at this size. */
    private static final int LARGEST_MERGE = 4 << 20;

    /** A search of a run costs as much as filtering this many of its identities. */
    private static final int IDENTITIES_PER_SEARCH = 64;

    private static final int FEWEST_SEARCHES = 1000;

    private final Store store;
    private final RunFiles files;
    private final Ownership owner;
    private final long mostBytes;
    private final ArrayPool pool;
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

        @Nullable
        IdentityTable hot;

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
        this.store = store;
        this.files = new RunFiles(directory);
        this.owner = owner;
        this.mostBytes = mostBytes;
        this.pool = new ArrayPool(Math.min(4 * EASY_BYTES, mostBytes / 4));
    }

    /** An empty one that no snapshot keeps. Whatever the directory held is deleted. */
    public static HourlyIdentities inScratch(Path directory, long mostBytes) {
        try {
            Disk.deleteTree(directory);
        } catch (IOException stuck) {
            throw new UncheckedIOException(stuck);
        }
        return new HourlyIdentities(new MemoryStore(), directory, new Ownership(0, 1, true), mostBytes);
    }

    /** A shard's share of the heap for hot tables. One that grows briefly needs twice as much again. */
    public static long heapShare(int shards) {
        return Math.min(400L << 20, Runtime.getRuntime().maxMemory() / 8) / shards;
    }

    @Override
    public long find(int hourNumber, long high, long low) {
        Hour hour = hour(hourNumber);
        long measured = hour.hot == null ? UNSEEN : hour.hot.measuredAt(hour.hot.slot(high, low));
        return measured == UNSEEN ? findFrozen(hour, high, low) : measured;
    }

    @Override
    public long add(int hourNumber, long high, long low) {
        if (++adds >= nextCheck || pool.takenBytes() > mostBytes) {
            makeRoom();
        }
        Hour hour = hour(hourNumber);
        IdentityTable hot = hour.hot == null ? warm(hour) : hour.hot;
        hour.usedAt = adds;
        int slot = hot.slot(high, low);
        long measured = hot.measuredAt(slot);
        if (measured == UNSEEN && !hour.runs.isEmpty()) {
            measured = findFrozen(hour, high, low);
        }
        if (measured == UNSEEN) {
            hot.put(slot, high, low);
        }
        return measured;
    }

    @Override
    public void expect(int hourNumber, long high) {
        Hour hour = recent[hourNumber % RECENT_HOURS];
        if (hour != null && hour.hot != null) {
            hour.touched += hour.hot.touch(high);
            for (int i = 0; i < hour.runs.size(); i++) {
                IdentityRunFilter filter = hour.runs.get(i).filter;
                hour.touched += filter == null ? 0 : filter.touch(high);
            }
        }
    }

    /** Takes effect at the next snapshot, when no other shard can still need a run they share. */
    @Override
    public void forget(int fromHour, int toHour) {
        forgotten.add(new int[] {fromHour, toHour});
    }

    /** Puts everything on disk for a snapshot. All shards must be at the same entry. */
    public void freezeAll() {
        freeze(known.values().stream().filter(hour -> hour.hot != null).toList());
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

    private long findFrozen(Hour hour, long high, long low) {
        long measured = UNSEEN;
        for (int i = 0; i < hour.runs.size() && measured == UNSEEN; i++) {
            IdentityRun run = hour.runs.get(i);
            if (run.filter == null && ++run.searches > Math.max(FEWEST_SEARCHES, run.count / IDENTITIES_PER_SEARCH)) {
                filter(run);
            }
            measured = run.filter == null || run.filter.mayHold(high) ? run.find(files, high, low) : UNSEEN;
        }
        return measured;
    }

    /** Filters share as much memory as the tables have. Those of idle hours give way. */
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
        Hour hour = recent[number % RECENT_HOURS];
        return hour != null && hour.number == number ? hour : load(number);
    }

    private Hour load(int number) {
        if (known.size() >= MOST_KNOWN_HOURS && known.size() % 1024 == 0 && !known.containsKey(number)) {
            known.values().removeIf(hour -> hour.hot == null);
            Arrays.fill(recent, null);
        }
        Hour hour = known.computeIfAbsent(number, key -> {
            Hour loaded = new Hour(number);
            store.forEach(IdentityRun.prefix(number), (name, value) -> loaded.runs.add(IdentityRun.fromBytes(value)));
            // A run written under another number of shards may hold any shard's identities.
            loaded.runs.removeIf(run -> run.shards == owner.count() && run.shard != owner.index());
            loaded.runs.sort(comparingInt(run -> -run.count));
            return loaded;
        });
        recent[number % RECENT_HOURS] = hour;
        return hour;
    }

    /** An hour is likely to be about as busy as the one before. */
    private IdentityTable warm(Hour hour) {
        if (hour.wentIdle) {
            idleAdds = Math.min(Math.max(idleAdds, (adds - hour.usedAt) * 3 / 2), mostBytes / 256);
        }
        Hour before = known.get(hour.number - 1);
        int expected = before == null || before.hot == null || !hour.runs.isEmpty() ? 0 : before.hot.count();
        hour.hot = new IdentityTable(pool, (int) Math.min(expected, mostBytes / 256));
        return hour.hot;
    }

    private void makeRoom() {
        nextCheck = adds + Math.max(ADDS_BETWEEN_CHECKS, 8L * known.size());
        if (pool.takenBytes() < Math.min(EASY_BYTES, mostBytes)) {
            return;
        }
        List<Hour> hot = known.values().stream()
                .filter(hour -> hour.hot != null)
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
                IdentityTable hot = requireNonNull(hour.hot);
                if (hot.count() > 0) {
                    freeze(hour, hot, writer);
                }
                hot.release();
                hour.hot = null;
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    /** Takes in the runs that are not much larger, so that an hour has only a few. */
    private void freeze(Hour hour, IdentityTable hot, IdentityRunWriter writer) throws IOException {
        List<LongBuffer> sources = new ArrayList<>(List.of(hot.sorted()));
        int count = hot.count();
        for (int i = hour.runs.size() - 1; i >= 0; i--) {
            IdentityRun run = hour.runs.get(i);
            if (run.shards == owner.count() && run.count <= 2L * count && run.count + count <= LARGEST_MERGE) {
                sources.add(run.pairs(files).duplicate());
                count += run.count;
                store.delete(hour.runs.remove(i).key());
            }
        }
        IdentityRun merged = writer.write(hour.number, sources, owner);
        store.put(merged.key(), merged.toBytes());
        hour.runs.add(merged);
        hour.runs.sort(comparingInt(run -> -run.count));
    }
}
