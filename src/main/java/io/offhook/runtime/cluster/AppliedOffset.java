package io.offhook.runtime.cluster;

import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.Optional;

/**
 * The last message of the journal topic that a partition has applied. Brokers forget the offsets of a group that has
 * stopped for long, so the books keep their own.
 */
public record AppliedOffset(int partition, long offset, long timestamp) {
    static final String KEY = "applied-offset";

    public static Optional<AppliedOffset> read(Store store) {
        return Optional.ofNullable(store.get(KEY)).map(AppliedOffset::fromBytes);
    }

    static AppliedOffset fromBytes(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        return new AppliedOffset(in.integer(), in.number(), in.number());
    }

    void write(Store store) {
        store.put(
                KEY,
                new Packer().number(partition).number(offset).number(timestamp).toBytes());
    }

    /** A broker that has lost its tail gives old offsets to newer messages. */
    boolean covers(long otherOffset, long otherTimestamp) {
        return otherOffset <= offset && otherTimestamp <= timestamp;
    }
}
