package io.offhook.upgrade;

import io.offhook.core.entry.Entry;
import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.period.DaySet;
import io.offhook.core.shard.Shard;
import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Suspended;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds the identities of the calls that some books may still bill: those that wait on circuits, and those in suspense. A
 * reading of the journal may have billed them, and if its identities were kept they would pass for their own duplicates.
 */
final class UnbilledIdentities implements SeenIdentities {
    private static final int RECYCLED_AT_ONCE = 20_000;

    private final Set<Long> highs = new HashSet<>();

    private UnbilledIdentities() {}

    /**
     * Has a shard bill them all, in a copy of the books.
     *
     * @param trial an empty store for that copy
     * @return their high words
     */
    static Set<Long> of(Generation books, Store trial, ShardOptions options) {
        Stream.of(KeyKind.CONFIGURATION, KeyKind.CIRCUIT, KeyKind.WAITING, KeyKind.OPEN_CALLS, KeyKind.LINK)
                .forEach(kind -> books.forEach(kind.prefix(), trial::put));
        SharedState.read(books).with(SharedState.blank().generations()).write(trial);
        UnbilledIdentities asked = new UnbilledIdentities();
        Shard shard = new Shard(new Ownership(0, 1, true), trial, asked, options.booking(DaySet.NONE));
        shard.loadCircuits();
        shard.finish();

        List<Suspended> records = new ArrayList<>();
        Runnable recycle = () -> {
            shard.onEntry(0, new Entry.Recycled(List.copyOf(records), Entry.Terms.ACROSS_GAPS));
            records.clear();
        };
        books.forEach(Suspended.KEY, (key, value) -> {
            records.add(Suspended.unpack(new Unpacker(value)));
            if (records.size() == RECYCLED_AT_ONCE) {
                recycle.run();
            }
        });
        recycle.run();
        return asked.highs;
    }

    @Override
    public long find(Kind kind, long timeMs, long high, long low) {
        return UNSEEN;
    }

    @Override
    public long add(Kind kind, long timeMs, long high, long low) {
        highs.add(high);
        return UNSEEN;
    }

    @Override
    public void restore(int hour, long high, long low) {}

    @Override
    public void forget(int fromHour, int toHour) {}
}
