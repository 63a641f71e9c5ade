package io.offhook.core.shard;

import io.offhook.model.network.EndOffice;

/**
 * Which end offices a shard owns.
 *
 * @param lead whether it keeps what belongs to no end office. Each store has one lead.
 */
public record Ownership(int index, int count, boolean lead) {
    public static int shardOf(int lane, int count) {
        return lane % count;
    }

    public boolean ownsLane(int lane) {
        return lane == Batch.ANY_LANE ? lead : shardOf(lane, count) == index;
    }

    public boolean ownsOffice(String name) {
        return ownsLane(EndOffice.laneOf(name));
    }
}
