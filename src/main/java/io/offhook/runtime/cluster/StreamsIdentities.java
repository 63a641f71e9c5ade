package io.offhook.runtime.cluster;

import io.offhook.core.usage.Identity;
import io.offhook.core.usage.Measurement;
import io.offhook.core.usage.SeenIdentities;
import java.nio.ByteBuffer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Seen identities in a Kafka Streams state store. A key is the hour and the hash; its value is the measured time. */
final class StreamsIdentities implements SeenIdentities {
    /** Hours waiting to be dropped are listed under a number that no real hour has. */
    private static final int TO_FORGET = Integer.MAX_VALUE;
    /** Few enough to leave the transaction short. */
    private static final int DROPPED_PER_STEP = 20_000;

    private final KeyValueStore<Bytes, byte[]> store;

    StreamsIdentities(KeyValueStore<Bytes, byte[]> store) {
        this.store = store;
    }

    @Override
    public int find(int hour, long high, long low) {
        return measured(store.get(key(hour, high, low)));
    }

    @Override
    public int add(int hour, long high, long low) {
        return measured(store.putIfAbsent(
                key(hour, high, low),
                ByteBuffer.allocate(Integer.BYTES)
                        .putInt((int) Measurement.ms(low))
                        .array()));
    }

    @Override
    public void forget(int fromHour, int toHour) {
        store.put(
                key(TO_FORGET, fromHour, 0),
                key(Math.max(fromHour, toHour), 0, 0).get());
    }

    /** Drops some of what is to be forgotten, and says whether more may be left. */
    boolean forgetSome() {
        try (KeyValueIterator<Bytes, byte[]> ranges = store.range(key(TO_FORGET, 0, 0), null)) {
            if (!ranges.hasNext()) {
                return false;
            }
            KeyValue<Bytes, byte[]> range = ranges.next();
            int fromHour = (int) ByteBuffer.wrap(range.key.get()).getLong(Integer.BYTES);
            try (KeyValueIterator<Bytes, byte[]> doomed = store.range(key(fromHour, 0, 0), Bytes.wrap(range.value))) {
                int reachedHour = fromHour;
                for (int left = DROPPED_PER_STEP; left > 0 && doomed.hasNext(); left--) {
                    Bytes key = doomed.next().key;
                    reachedHour = ByteBuffer.wrap(key.get()).getInt();
                    store.put(key, null);
                }
                store.delete(range.key);
                if (doomed.hasNext()) {
                    store.put(key(TO_FORGET, reachedHour, 0), range.value);
                }
            }
            return true;
        }
    }

    private static int measured(byte @Nullable [] value) {
        return value == null ? UNSEEN : ByteBuffer.wrap(value).getInt();
    }

    private static Bytes key(int hour, long high, long low) {
        return Bytes.wrap(ByteBuffer.allocate(Integer.BYTES + 2 * Long.BYTES)
                .putInt(hour)
                .putLong(high)
                .putLong(low & ~Identity.MEASURED_MASK)
                .array());
    }
}
