package io.offhook.core.suspense;

import io.offhook.core.book.Fate;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives each record its place in the balance and in its load's counts, and keeps those that are suspended. */
public final class Suspense {

    /** Hears of each record that is set aside, or taken out of suspense again. */
    public interface Witness {
        void onSetAside(Suspended record, Fate fate);

        void onTakenOut(Suspended record);
    }

    private final Store store;
    private final Supplier<Witness> witness;
    private final int shard;
    private final Balance balance = new Balance();
    private final ShardCounters activity = new ShardCounters();

    /** What has changed since the last flush. */
    private final Map<LoadDay, Load> changes = new HashMap<>();

    private @Nullable LoadDay lastPart;
    private Load lastChange = new Load(0);
    private long room;

    public Suspense(Store store, int shard, long mostKept, Supplier<Witness> witness) {
        this.witness = witness;
        this.store = store;
        this.shard = shard;
        this.room = mostKept;
        byte[] stored = store.get(Balance.KEY + shard);
        if (stored != null) {
            balance.add(stored);
        }
    }

    public ShardCounters activity() {
        return activity;
    }

    public Load of(LoadDay part) {
        if (lastPart == null || part.load() != lastPart.load() || part.day() != lastPart.day()) {
            lastPart = part;
            lastChange = changes.computeIfAbsent(part, any -> new Load(part.load()));
        }
        return lastChange;
    }

    /** Records are pending from when they are read until they are settled. */
    public void read(LoadDay part, long records) {
        Balance own = of(part).balance;
        own.read += records;
        own.pending += records;
    }

    /** @param day that of their usage, or {@link Refusal#NO_DAY} */
    public void settle(LoadDay part, Feed feed, Outcome outcome, int day, long records) {
        of(part).settle(day, outcome, records);
        activity.count(feed, outcome, records);
    }

    public void settle(Origin origin, Outcome outcome, int day) {
        settle(origin.loadDay(), Feed.of(origin.source()), outcome, day, 1);
    }

    /** Counts an event. A message that bears on several circuits is one record, so only its first event is counted. */
    public void settleEvent(long event, Outcome outcome, LoadDay part, int day) {
        if (PackedEvent.role(event) == SupervisionEvent.Role.OWN) {
            settle(part, PackedEvent.feed(event), outcome, day, 1);
        }
    }

    public void suspend(Suspended record) {
        Arrival arrival = record.arrival();
        of(arrival.origin().loadDay()).suspend(record.refusal(), 1);
        activity.count(Feed.of(arrival.origin().source()), Outcome.SUSPENDED, 1);
        witness.get().onSetAside(record, Fate.SUSPENDED);
        if (room-- > 0) {
            store.put(Suspended.KEY + arrival.id(), record.toBytes());
        }
    }

    /** Takes records out, to be pending again. An id that is not there is skipped, so nothing is taken twice. */
    public List<Suspended> takeOut(List<String> ids) {
        List<Suspended> records = new ArrayList<>();
        for (String id : ids) {
            byte[] stored = store.get(Suspended.KEY + id);
            if (stored != null) {
                Suspended record = Suspended.unpack(new Unpacker(stored));
                store.delete(Suspended.KEY + id);
                of(record.arrival().origin().loadDay()).suspend(record.refusal(), -1);
                witness.get().onTakenOut(record);
                records.add(record);
            }
        }
        return records;
    }

    public void writeOff(List<String> ids, String note, long nowMs) {
        takeOut(ids).forEach(record -> writeOff(new Suspended.WrittenOff(record, note, nowMs)));
    }

    /** The record must be pending. */
    public void writeOff(Suspended.WrittenOff written) {
        Arrival arrival = written.record().arrival();
        store.put(Suspended.WRITTEN_OFF + arrival.id(), written.toBytes());
        of(arrival.origin().loadDay()).writeOff(written.record().refusal().day());
        witness.get().onSetAside(written.record(), Fate.WRITTEN_OFF);
    }

    public void flush() {
        changes.forEach((part, change) -> {
            balance.add(change.balance.toBytes());
            byte[] stored = store.get(Load.prefix(part) + shard);
            if (stored != null) {
                change.add(stored);
            }
            store.put(Load.prefix(part) + shard, change.toBytes());
        });
        changes.clear();
        lastPart = null;
        store.put(Balance.KEY + shard, balance.toBytes());
    }

    /** Keeps many small loads from filling the heap between flushes. */
    public void makeRoom() {
        if (changes.size() > 10_000) {
            flush();
        }
    }
}
