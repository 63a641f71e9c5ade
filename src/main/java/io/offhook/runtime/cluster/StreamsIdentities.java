package io.offhook.runtime.cluster;

import io.offhook.core.identity.SeenIdentities;
import io.offhook.model.call.Times;
import io.offhook.runtime.disk.HourlyIdentities;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Seen identities in a Kafka Streams state store, which logs them in blocks. They are looked up in a scratch index like
 * a single node's, which takes in an hour's blocks when it is first asked about that hour.
 *
 * <pre>
 * key: 4 bytes, then two longs                           value
 * BLOCK and the hour, its first identity                 identities as pairs of longs
 * TO_FORGET, the first 4 bytes of a range of keys, 0     the key that ends the range
 * </pre>
 */
final class StreamsIdentities implements SeenIdentities {
    private static final int BLOCK = 1 << 30;
    private static final int TO_FORGET = Integer.MAX_VALUE;
    private static final int PAIR_BYTES = 2 * Long.BYTES;
    private static final int LARGEST_BLOCK = 256 * 1024;

    /** Few enough to leave the transaction short. */
    private static final int BYTES_DROPPED_PER_STEP = 8 << 20;

    private static final int BYTES_PER_KEY = 400;

    /** The index starts afresh after this many more than it took in, which frees the disk of hours gone cold. */
    private static final long ADDS_PER_INDEX = 32_000_000;

    private final KeyValueStore<Bytes, byte[]> store;
    private final Path scratch;
    private final long heapBytes;
    private final Map<Integer, Hour> hours = new HashMap<>();
    private final List<Hour> unlogged = new ArrayList<>();
    private HourlyIdentities index;
    private @Nullable Hour last;
    private long addsLeft = ADDS_PER_INDEX;

    private static final class Hour {
        final int number;
        ByteBuffer block = ByteBuffer.allocate(0);

        Hour(int number) {
            this.number = number;
        }
    }

    StreamsIdentities(KeyValueStore<Bytes, byte[]> store, Path scratch, long heapBytes) {
        this.store = store;
        this.scratch = scratch;
        this.heapBytes = heapBytes;
        this.index = HourlyIdentities.inScratch(scratch, heapBytes);
    }

    @Override
    public long find(Kind kind, long timeMs, long high, long low) {
        hour(Times.hour(timeMs));
        return index.find(kind, timeMs, high, low);
    }

    @Override
    public long add(Kind kind, long timeMs, long high, long low) {
        Hour hour = hour(Times.hour(timeMs));
        long measured = index.add(kind, timeMs, high, low);
        if (measured == UNSEEN) {
            keep(hour, high, low);
        }
        return measured;
    }

    @Override
    public void restore(int hourNumber, long high, long low) {
        Hour hour = hour(hourNumber);
        index.restore(hourNumber, high, low);
        keep(hour, high, low);
    }

    @Override
    public void expect(Kind kind, long timeMs, long high) {
        index.expect(kind, timeMs, high);
    }

    @Override
    public void expectEvents(long timeMs, long[] highs, int count) {
        index.expectEvents(timeMs, highs, count);
    }

    private void keep(Hour hour, long high, long low) {
        roomIn(hour).putLong(high).putLong(low);
        addsLeft--;
    }

    private ByteBuffer roomIn(Hour hour) {
        if (hour.block.capacity() == 0) {
            unlogged.add(hour);
        }
        if (hour.block.position() == LARGEST_BLOCK) {
            log(hour);
        } else if (!hour.block.hasRemaining()) {
            hour.block = ByteBuffer.allocate(Math.max(4 * PAIR_BYTES, 4 * hour.block.capacity()))
                    .put(hour.block.flip());
        }
        return hour.block;
    }

    /** Stores what has been added. It must come before each commit. */
    void flush() {
        for (Hour hour : unlogged) {
            log(hour);
            hour.block = ByteBuffer.allocate(0);
        }
        unlogged.clear();
        if (addsLeft < 0) {
            dropIndex();
        }
    }

    private void log(Hour hour) {
        byte[] pairs = new byte[hour.block.position()];
        hour.block.get(0, pairs).clear();
        storeBlock(hour.number, pairs);
    }

    /** Stores a block that the index knows already, or whose hour has not been asked about. */
    void storeBlock(int hour, byte[] pairs) {
        store.put(blockKey(hour, pairs), pairs);
    }

    static Bytes blockKey(int hour, byte[] pairs) {
        ByteBuffer first = ByteBuffer.wrap(pairs);
        return key(BLOCK | hour, first.getLong(), first.getLong());
    }

    /** Also frees the scratch directory. */
    void dropIndex() {
        index = HourlyIdentities.inScratch(scratch, heapBytes);
        hours.clear();
        last = null;
        addsLeft = ADDS_PER_INDEX;
    }

    private Hour hour(int number) {
        if (last == null || last.number != number) {
            last = hours.computeIfAbsent(number, this::load);
        }
        return last;
    }

    private Hour load(int number) {
        Hour hour = new Hour(number);
        try (KeyValueIterator<Bytes, byte[]> blocks =
                store.range(key(BLOCK | number, 0, 0), key(BLOCK | number, -1, -1))) {
            while (blocks.hasNext()) {
                for (ByteBuffer pairs = ByteBuffer.wrap(blocks.next().value); pairs.hasRemaining(); addsLeft++) {
                    index.restore(number, pairs.getLong(), pairs.getLong());
                }
            }
        }
        return hour;
    }

    @Override
    public void forget(int fromHour, int toHour) {
        store.put(
                key(TO_FORGET, BLOCK | fromHour, 0),
                key(BLOCK | Math.max(fromHour, toHour), 0, 0).get());
    }

    /** Drops some of what is to be forgotten, and says whether more may be left. */
    boolean forgetSome() {
        try (KeyValueIterator<Bytes, byte[]> ranges = store.range(key(TO_FORGET, 0, 0), null)) {
            if (!ranges.hasNext()) {
                return false;
            }
            KeyValue<Bytes, byte[]> range = ranges.next();
            int reached = (int) ByteBuffer.wrap(range.key.get()).getLong(Integer.BYTES);
            try (KeyValueIterator<Bytes, byte[]> doomed = store.range(key(reached, 0, 0), Bytes.wrap(range.value))) {
                for (int left = BYTES_DROPPED_PER_STEP; left > 0 && doomed.hasNext(); ) {
                    KeyValue<Bytes, byte[]> next = doomed.next();
                    reached = ByteBuffer.wrap(next.key.get()).getInt();
                    left -= BYTES_PER_KEY + next.value.length;
                    store.put(next.key, null);
                }
                store.delete(range.key);
                if (doomed.hasNext()) {
                    store.put(key(TO_FORGET, reached, 0), range.value);
                }
            }
            return true;
        }
    }

    private static Bytes key(int kind, long high, long low) {
        return Bytes.wrap(ByteBuffer.allocate(Integer.BYTES + PAIR_BYTES)
                .putInt(kind)
                .putLong(high)
                .putLong(low)
                .array());
    }
}
