package io.offhook.core.identity;

/** Where a shard gets room for an index that it can make again from its store. */
public interface ScratchIdentities {
    /** An empty set that no snapshot keeps. It takes the place of the last one that this shard was given. */
    SeenIdentities afresh(int shard);
}
