package io.offhook.core.entry;

import io.offhook.core.batch.Batch;
import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.input.record.Refusal;
import io.offhook.model.network.EndOffice;
import io.offhook.store.Unpacker;

/**
 * Which end offices a shard owns.
 *
 * @param leadsStore whether it writes, in its store, what belongs to no end office. The shards of one node share a store,
 *     so only one of them does. In a cluster each shard has a store of its own, so they all do
 */
public record Ownership(int index, int count, boolean leadsStore) {
    public static int shardOf(int lane, int count) {
        return lane % count;
    }

    /** Whether it does what must be done once in all, such as writing the history. Even a cluster has only one. */
    public boolean isFirst() {
        return index == 0;
    }

    public boolean ownsLane(int lane) {
        return lane == Batch.ANY_LANE ? leadsStore : shardOf(lane, count) == index;
    }

    /** Whether a key belongs in this shard's store, where every shard has one of its own. */
    public boolean holds(String key, byte[] value, SharedState shared) {
        KeyKind kind = KeyKind.of(key);
        return switch (kind.home) {
            case OF_ITS_OFFICE -> ownsOffice(shared.switchOf(kind.officeOf(key)));
            case OF_ITS_REFUSAL ->
                ownsOffice(shared.switchOf(Refusal.unpack(new Unpacker(value)).endOffice()));
            case OF_THE_REST ->
                holds(Generation.bare(key).substring(kind.prefix().length()), value, shared);
            case FIRST, THIS_JOURNAL -> isFirst();
            case EVERY -> true;
        };
    }

    public boolean ownsOffice(String name) {
        return ownsLane(EndOffice.laneOf(name));
    }
}
