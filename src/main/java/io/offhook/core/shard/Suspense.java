package io.offhook.core.shard;

import io.offhook.input.record.Feed;
import io.offhook.input.record.Outcome;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;

/** Gives each record its place in the balance, and keeps those that are suspended. */
final class Suspense {
    private final Store store;
    private final String balanceKey;
    private final Balance balance = new Balance();
    private final ShardCounters activity = new ShardCounters();
    private long room;

    Suspense(Store store, int shard, long mostKept) {
        this.store = store;
        this.balanceKey = Balance.KEY + shard;
        this.room = mostKept;
        byte[] stored = store.get(balanceKey);
        if (stored != null) {
            balance.add(stored);
        }
    }

    ShardCounters activity() {
        return activity;
    }

    /** Records are pending from when they are read until they are settled. */
    void read(long records) {
        balance.read += records;
        balance.pending += records;
    }

    void settle(Feed feed, Outcome outcome, long records) {
        balance.pending -= records;
        balance.outcomes[outcome.ordinal()] += records;
        activity.count(feed, outcome, records);
    }

    void suspend(Suspended record) {
        settle(Feed.of(record.arrival().origin().source()), Outcome.SUSPENDED, 1);
        balance.reasons[record.refusal().reason().ordinal()]++;
        if (room-- > 0) {
            Packer out = new Packer();
            record.pack(out);
            store.put(Suspended.KEY + record.arrival().id(), out.toBytes());
        }
    }

    /** Takes records out, to be pending again. An id that is not there is passed over, so nothing is taken twice. */
    List<Suspended> withdraw(List<String> ids) {
        List<Suspended> records = new ArrayList<>();
        for (String id : ids) {
            byte[] stored = store.get(Suspended.KEY + id);
            if (stored != null) {
                Suspended record = Suspended.unpack(new Unpacker(stored));
                store.delete(Suspended.KEY + id);
                balance.outcomes[Outcome.SUSPENDED.ordinal()]--;
                balance.reasons[record.refusal().reason().ordinal()]--;
                balance.pending++;
                records.add(record);
            }
        }
        return records;
    }

    void writeOff(Entry.WriteOff writeOff) {
        for (Suspended record : withdraw(writeOff.ids())) {
            store.put(
                    Suspended.WRITTEN_OFF + record.arrival().id(),
                    new Suspended.WrittenOff(record, writeOff.note(), writeOff.nowMs()).toBytes());
            balance.pending--;
            balance.writtenOff++;
        }
    }

    void flush() {
        store.put(balanceKey, balance.toBytes());
    }
}
