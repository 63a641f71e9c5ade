package io.offhook.core.shard;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Biller;
import io.offhook.core.book.BookExpiry;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.GenerationIdentities;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.period.DaySet;
import io.offhook.core.state.Extent;
import io.offhook.core.state.Generation;
import io.offhook.core.state.Generations;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.ShardCounters;
import io.offhook.core.suspense.Suspended;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * The deterministic state machine for a set of end offices. It reads no clock, file or socket: all it knows comes as
 * entries, and all it keeps goes through {@link Store} and {@link SeenIdentities}. Verticles host it on one machine and
 * Kafka Streams across many.
 *
 * <p>Its {@link Bookkeeper} applies the entries. This class follows the steps of a correction: it holds entries back while
 * the books must stand still, and changes bookkeepers at the swap.
 */
public final class Shard {
    private static final int CIRCUITS_STORED_AT_ONCE = 10_000;

    private final Ownership ownership;
    private final Store whole;
    private final SeenIdentities allSeen;
    private final ShardOptions options;
    private final Discards discards;
    private final Thread writer = Thread.currentThread();
    private Bookkeeper keeper;
    private boolean storingAhead;
    private boolean discarding;

    public Shard(Ownership ownership, Store store, SeenIdentities seen, ShardOptions options) {
        this.ownership = ownership;
        this.whole = store;
        this.allSeen = seen;
        this.options = options;
        this.discards = new Discards(store, ownership.leadsStore());
        this.keeper =
                new Bookkeeper(ownership, store, seen, SharedState.read(store), options, Bookkeeper.Occasion.LIVE);
    }

    public Optional<Configuration> configuration() {
        return keeper.isConfigured() ? Optional.of(keeper.inForce()) : Optional.empty();
    }

    public ShardCounters activity() {
        return keeper.suspense.activity();
    }

    /** Whether any work waits for ticks. */
    public boolean hasWaiting() {
        return keeper.switchboard.hasWaiting() || discarding;
    }

    /** Applies records that were decoded under this shard's configuration. */
    public void onRecords(long id, Entry.Records entry, Batch batch) {
        requireOwnThread();
        if (generations().isCut()) {
            hold(id, entry);
        } else {
            int changedBefore = keeper.switchboard.changedCircuits();
            keeper.onArrival(batch);
            keeper.onRows(id, batch, keeper.inForce());
            if (storingAhead) {
                // It stores a quarter more circuits than this batch changed, so that the backlog shrinks however busy
                // the feeds are.
                keeper.switchboard.flushCircuits((keeper.switchboard.changedCircuits() - changedBefore) * 5 / 4);
            }
        }
        if (entry.cursor() != null) {
            keeper.onMemo(id, entry.cursor());
        }
    }

    /** Applies any other entry, and returns the records that a {@link Entry.Recycle} took out of suspense. */
    public List<Suspended> onEntry(long id, Entry entry) {
        requireOwnThread();
        if (upsetsCorrection(entry)) {
            endCorrection();
        }
        if (entry instanceof Entry.Correct correct) {
            onStep(correct.step());
        } else if (entry instanceof Entry.Tick && generations().isCut()) {
            hold(id, entry);
        } else {
            apply(id, entry);
            discarding = entry instanceof Entry.Tick
                    ? discards.deleteSome(keeper.shared().running().ms())
                    : discarding;
        }
        return keeper.handBack();
    }

    /** Adds what only live work does: a close freezes bills, and a tick moves on what waits for time to pass. */
    private void apply(long id, Entry entry) {
        long day = keeper.shared().running().ms() / Times.DAY_MS;
        if (entry instanceof Entry.Close close && !keeper.periods().isClosed(close.period())) {
            freezeBills(close.period());
        }
        entry.handTo(keeper, id);
        if (entry instanceof Entry.Tick tick) {
            keeper.applyQuiet(id, tick.nowMs());
        }
        if (ownership.leadsStore() && keeper.shared().running().ms() / Times.DAY_MS != day) {
            BookExpiry.run(keeper.store, keeper.shared(), keeper.inForce().settings());
        }
    }

    private void freezeBills(YearMonth period) {
        keeper.flushForReports();
        Biller biller = new Biller(keeper.store, keeper.shared(), keeper.inForce());
        UsageIndex.offices(keeper.store, period).stream()
                .filter(office -> ownership.ownsOffice(keeper.shared().switchOf(office)))
                .forEach(office -> biller.freeze(period, office));
    }

    /** Only commands count, since every shard of a cluster sees those in one order, and so decides alike. */
    private boolean upsetsCorrection(Entry entry) {
        return entry instanceof Entry.Recycle
                || (generations().isCut()
                        && (entry instanceof Entry.Configure
                                || entry instanceof Entry.Close
                                || entry instanceof Entry.WriteOff
                                || entry instanceof Entry.Estimated));
    }

    private void onStep(CorrectionStep step) {
        if (step instanceof CorrectionStep.Begin begin) {
            endCorrection();
            keeper.setGenerations(generations().begin(begin.token(), begin.dryRun()));
        } else if (step.token() != generations().token()) {
            return;
        } else if (step instanceof CorrectionStep.Part part) {
            take(part);
        } else if (step instanceof CorrectionStep.Cut cut) {
            keeper.setGenerations(generations().cut(cut.nowMs()));
            keeper.flushForReports();
        } else if (step instanceof CorrectionStep.Swap swap) {
            onSwap(swap);
        } else {
            endCorrection();
        }
    }

    private void take(CorrectionStep.Part part) {
        if (ownership.leadsStore()) {
            part.values().forEach(value -> whole.put(begun() + value.key(), value.bytes()));
        }
        part.forEachIdentity(ownership, GenerationIdentities.begun(allSeen, generations())::restore);
    }

    private void onSwap(CorrectionStep.Swap swap) {
        keeper.flushForReports();
        Generations before = generations();
        Extent extent = requireNonNull(swap.correction().extent());
        SharedState shared = keeper.shared().with(before.swap(extent));
        if (swap.correction().change() instanceof Correction.Reopen reopen) {
            keeper.periods()
                    .closure(reopen.period())
                    .filter(closure -> ownership.leadsStore())
                    .ifPresent(closure -> Bill.makeVoid(whole, closure.period(), closure.closedMs()));
            shared = shared.reopening(reopen.period(), keeper.periods().cycle());
        }
        // The correction has not read the events of other days, so it knows nothing of circuits last used then.
        keeper.switchboard.handOnIdle(
                lastUsedMs -> !extent.hours().has(Times.hour(lastUsedMs)),
                Generation.of(whole, shared.generations(), before.begun()));
        keeper.switchboard.retire();
        keeper = new Bookkeeper(ownership, whole, allSeen, shared, options, Bookkeeper.Occasion.LIVE);
        if (ownership.leadsStore()) {
            discards.addReplaced(before, shared, keeper.periods());
            forEachStaged(KeyKind.DROP, (key, none) -> keeper.store.delete(key));
            forEachStaged(KeyKind.PUT, keeper.store::put);
        }
        if (ownership.isFirst()) {
            swap.correction().write(whole, generations().generation());
            swap.act().write(whole);
        }
        keeper.forgetExpired(closure -> extent.usage().overlaps(DaySet.of(closure.period(), keeper.periods())));
    }

    private void forEachStaged(KeyKind kind, BiConsumer<String, byte[]> visitor) {
        String start = begun() + kind.prefix();
        whole.forEach(start, (key, value) -> visitor.accept(key.substring(start.length()), value));
        discards.add(start, keeper.shared());
    }

    private void hold(long id, Entry entry) {
        if (ownership.leadsStore()) {
            whole.put(held() + Store.step(id), EntryCodec.toBytes(entry));
        }
    }

    /** Applies what was held back, to the new books if there has been a swap and otherwise to the old. */
    private void endCorrection() {
        if (generations().isPending()) {
            String held = held();
            if (generations().begun() != generations().generation()) {
                discards.add(begun(), keeper.shared());
            }
            keeper.setGenerations(generations().end());
            whole.forEach(
                    held,
                    (key, value) -> apply(
                            HexFormat.fromHexDigitsToLong(key.substring(held.length())),
                            EntryCodec.read(new Unpacker(value))));
            discards.add(held, keeper.shared());
        }
    }

    private String held() {
        return KeyKind.HELD.prefix() + Store.step(generations().token()) + "/";
    }

    private String begun() {
        return Generation.prefix(generations().begun());
    }

    private Generations generations() {
        return keeper.shared().generations();
    }

    /** Ends a one-shot run. */
    public void finish() {
        keeper.finish();
    }

    /** Stores all that reports read. */
    public void flushForReports() {
        requireOwnThread();
        keeper.flushForReports();
    }

    /** Stores everything: a shard made on the same stores afterwards carries on as this one would. */
    public void flush() {
        flushForReports();
        keeper.switchboard.flushCircuits(Integer.MAX_VALUE);
        storingAhead = false;
    }

    /** How many circuits the next {@link #flush} will store. */
    public int changedCircuits() {
        return keeper.switchboard.changedCircuits();
    }

    /** Stores some changed circuits, now and after each batch until the next {@link #flush}. True while many are left. */
    public boolean storeCircuitsAhead() {
        storingAhead = true;
        return keeper.switchboard.flushCircuits(CIRCUITS_STORED_AT_ONCE) > CIRCUITS_STORED_AT_ONCE;
    }

    /** Spares the first entry the wait for stored circuits to be read. */
    public void loadCircuits() {
        keeper.switchboard.load();
    }

    private void requireOwnThread() {
        if (!Thread.currentThread().equals(writer)) {
            throw new IllegalStateException("a shard belongs to the thread that made it");
        }
    }
}
