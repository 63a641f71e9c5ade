package io.offhook.core.shard;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.config.Settings;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Biller;
import io.offhook.core.billing.Estimate;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.GenerationIdentities;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SeenIdentities;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.UsageIndex;
import io.offhook.input.record.Edition;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The deterministic state machine for a set of end offices. It reads no clock, file or socket: all it knows comes as
 * entries, and all it keeps goes through {@link Store} and {@link SeenIdentities}. Verticles host it on one machine and
 * Kafka Streams across many.
 */
public final class Shard {
    private static final int CIRCUITS_STORED_AT_ONCE = 10_000;

    private final Ownership ownership;
    private final Store whole;
    private final SeenIdentities allSeen;
    private final ShardOptions options;
    private final NextGeneration next;
    private final FirstEdition firstEdition;
    private final Thread writer = Thread.currentThread();
    private SharedState shared;
    private Workings books;
    private Workings.@Nullable Parts parts;
    private boolean storingAhead;
    private boolean discarding;

    public Shard(Ownership ownership, Store store, SeenIdentities seen, ShardOptions options) {
        this.ownership = ownership;
        this.whole = store;
        this.allSeen = seen;
        this.options = options;
        this.next = new NextGeneration(ownership, store, seen);
        this.shared = SharedState.read(store);
        this.firstEdition = new FirstEdition(store);
        this.books = open(shared.revision().generation());
        shared.current(store).ifPresent(this::settleIn);
        if (parts != null && books.suspense.hasCountedBeforeLoads()) {
            firstEdition.wasUsed(parts.configuration().fingerprint(), shared.clockMs(), ownership.lead());
        }
    }

    private Workings open(int generation) {
        return new Workings(
                ownership,
                Generation.of(whole, generation),
                GenerationIdentities.of(allSeen, generation),
                options,
                WrittenOffRecords.NONE,
                firstEdition);
    }

    public Optional<Configuration> configuration() {
        return Optional.ofNullable(parts).map(Workings.Parts::configuration);
    }

    public ShardCounters activity() {
        return books.suspense.activity();
    }

    /** Whether any work waits for ticks. */
    public boolean hasWaiting() {
        return books.switchboard.hasWaiting() || discarding;
    }

    /** Applies records that were decoded under this shard's configuration. */
    public void onRecords(long id, Entry.Records entry, Batch batch) {
        moveTo(shared.using(batch.days(), settings().cycle()));
        next.hold(id, entry, shared.quietMs(), shared.revision());
        if (entry.chunk().layout().edition() == Edition.FIRST) {
            firstEdition.wasUsed(
                    parts().configuration().fingerprint(), entry.chunk().receivedMs(), ownership.lead());
        }
        mediate(id, batch, shared.quietMs());
        if (entry.cursor() != null && ownership.lead()) {
            entry.cursor().write(whole);
        }
    }

    private void mediate(long id, Batch batch, long quietMs) {
        for (Batch.Reported reported : batch.reports()) {
            books.links.add(reported.report());
            if (ownership.index() == 0) {
                activity().addPassedOver(reported.report().passedOver());
            }
        }
        if (ownership.lead()) {
            books.suspense
                    .of(batch.loadDay())
                    .arrived(batch, parts().configuration().fingerprint());
        }
        parts().ledgerWriter().startEntry(id);
        int changedBefore = books.switchboard.changedCircuits();
        parts().mediator().onBatch(id, batch, quietMs);
        if (storingAhead) {
            // More than the batch has changed, so the end comes however busy the feeds are.
            books.switchboard.flushCircuits((books.switchboard.changedCircuits() - changedBefore) * 5 / 4);
        }
        parts().ledgerWriter().endEntry();
        books.suspense.makeRoom();
    }

    /** Applies any other entry, and returns the records that a {@link Entry.Recycle} took out of suspense. */
    public List<Suspended> onEntry(long id, Entry entry) {
        if (upsetsCorrection(entry)) {
            abandonCorrection();
        }
        if (entry instanceof Entry.Configure configure) {
            onConfigure(Configuration.of(configure.files()));
        } else if (entry instanceof Entry.Tick tick) {
            onTick(id, tick);
        } else if (entry instanceof Entry.Close close) {
            onClose(close);
        } else if (entry instanceof Entry.Recycled recycled) {
            parts().ledgerWriter().startEntry(id);
            parts().mediator().onRecycled(recycled.records(), recycled.terms());
        } else if (entry instanceof Entry.Estimated estimated) {
            onEstimated(estimated.estimate(), estimated.accepted());
        } else if (entry instanceof Entry.Correct correct) {
            onCorrect(correct.step());
        } else if (ownership.lead()) {
            return onLeadEntry(entry);
        }
        parts().ledgerWriter().endEntry();
        return List.of();
    }

    private List<Suspended> onLeadEntry(Entry entry) {
        if (entry instanceof Entry.Recycle recycle) {
            return books.suspense.takeOut(recycle.ids());
        } else if (entry instanceof Entry.WriteOff writeOff) {
            books.suspense.writeOff(writeOff);
        } else if (entry instanceof Entry.Cursor cursor) {
            cursor.write(whole);
        } else if (entry instanceof Entry.Note note) {
            note.write(whole);
        } else if (entry instanceof Entry.Loss loss) {
            loss.write(whole);
        } else if (entry instanceof Entry.Acted acted && ownership.index() == 0) {
            acted.act().write(whole);
        }
        return List.of();
    }

    private void onConfigure(Configuration configuration) {
        flushBooks();
        if (ownership.lead()) {
            whole.put(
                    SharedState.CONFIGURATION + configuration.fingerprint(),
                    configuration.files().toBytes());
        }
        shared = shared.with(configuration);
        settleIn(configuration);
    }

    private void onTick(long id, Entry.Tick tick) {
        if (tick.nowMs() / Times.MINUTE_MS != shared.clockMs() / Times.MINUTE_MS) {
            books.giveUpRows(tick.nowMs() - Times.LONGEST_CALL_MS);
        }
        moveTo(shared.at(tick.nowMs(), tick.conclusive(), settings()));
        next.hold(id, tick, shared.quietSince(settings()), shared.revision());
        applyQuiet(id, tick, shared.quietSince(settings()));
        discarding = next.deleteSome(shared.running().ms());
    }

    private void applyQuiet(long id, Entry.Tick tick, long sinceQuietMs) {
        parts().ledgerWriter().startEntry(id);
        books.switchboard.onTick(tick.nowMs(), sinceQuietMs);
        parts().ledgerWriter().endEntry();
    }

    private void onClose(Entry.Close close) {
        if (parts().periods().isClosed(close.period())) {
            return;
        }
        flushBooks();
        Biller biller = new Biller(books.store, shared, parts().configuration(), close.edition());
        UsageIndex.offices(books.store, close.period()).stream()
                .filter(ownership::ownsOffice)
                .forEach(office -> biller.freeze(close.period(), office));
        moveTo(shared.closing(
                new Periods.Closure(
                        close.period(), close.nowMs(), parts().configuration().fingerprint(), false),
                settings().cycle()));
    }

    private void onEstimated(Estimate estimate, boolean accepted) {
        if (ownership.ownsOffice(estimate.endOffice()) && !parts().periods().isClosed(estimate.period())) {
            if (accepted) {
                estimate.accept(books.store);
            } else {
                estimate.withdraw(books.store);
            }
        }
    }

    /** Only commands count, since every shard of a cluster sees those in one order, and so decides alike. */
    private boolean upsetsCorrection(Entry entry) {
        return entry instanceof Entry.Recycle
                || (shared.revision().isCut()
                        && (entry instanceof Entry.Configure
                                || entry instanceof Entry.Close
                                || entry instanceof Entry.WriteOff
                                || entry instanceof Entry.Estimated));
    }

    private void abandonCorrection() {
        if (shared.revision().isPending()) {
            next.discard(shared.revision().begun(), List.of(), shared);
            shared = shared.with(shared.revision().abandon());
        }
    }

    private void onCorrect(CorrectionStep step) {
        if (step instanceof CorrectionStep.Begin) {
            abandonCorrection();
            shared = shared.with(shared.revision().begin(step.token()));
        } else if (step.token() == shared.revision().token()) {
            onOwnStep(step);
        }
    }

    private void onOwnStep(CorrectionStep step) {
        if (step instanceof CorrectionStep.Part part) {
            next.take(part, shared.revision());
        } else if (step instanceof CorrectionStep.Cut cut) {
            flushBooks();
            next.keepOpenLedger(shared.revision(), parts().periods());
            shared = shared.with(shared.revision().cut(cut.nowMs()));
        } else if (step instanceof CorrectionStep.Swap swap) {
            onSwap(swap);
        } else {
            abandonCorrection();
        }
    }

    private void onSwap(CorrectionStep.Swap swap) {
        flushBooks();
        int old = shared.revision().generation();
        if (swap.correction().change() instanceof Correction.Reopen reopen) {
            parts().periods()
                    .closure(reopen.period())
                    .filter(closure -> ownership.lead())
                    .ifPresent(closure -> Bill.makeVoid(whole, closure.period(), closure.closedMs()));
            shared = shared.reopening(reopen.period(), settings().cycle());
        }
        List<YearMonth> closed =
                shared.closures().stream().map(Periods.Closure::period).toList();
        next.discard(
                old,
                closed.stream().anyMatch(period -> shared.revision().generationOf(period, parts().periods()) == old)
                        ? closed
                        : List.of(),
                shared);
        shared = shared.with(shared.revision().swap());
        if (ownership.index() == 0) {
            swap.correction().write(whole, shared.revision().generation());
            swap.act().write(whole);
        }
        books.switchboard.retire();
        books = open(shared.revision().generation());
        settleIn(parts().configuration());
        books.forgetExpired(parts().periods(), closure -> true, this::discard);
        catchUp();
    }

    /** Gives the new generation what has come since the cut. The metrics have counted it already. */
    private void catchUp() {
        BatchDecoder decoder = new BatchDecoder(parts().configuration());
        Batch batch = new Batch();
        next.forEachHeld(shared.revision(), (id, entry, quietMs) -> {
            if (entry instanceof Entry.Records records) {
                mediate(id, decoder.decode(records.chunk(), batch), quietMs);
            } else if (entry instanceof Entry.Tick tick) {
                applyQuiet(id, tick, quietMs);
            }
        });
        activity().clear();
        List.of(NextGeneration.TAIL, NextGeneration.BEFORE).forEach(this::discard);
    }

    private void discard(String start) {
        next.discardInForce(start, shared);
    }

    /** Ends a one-shot run. */
    public void finish() {
        parts().ledgerWriter().startEntry(Long.MAX_VALUE);
        books.giveUpRows(Long.MAX_VALUE);
        books.switchboard.finish("the input ended before its release");
        parts().ledgerWriter().endEntry();
    }

    /** Stores all that reports read. */
    public void flushBooks() {
        if (parts != null) {
            parts().ledgerWriter().flush();
            parts().heard().flush(whole);
        }
        books.flushCounts();
        if (ownership.lead()) {
            shared.write(whole);
        }
    }

    /** Stores everything: a shard made on the same stores afterwards carries on as this one would. */
    public void flush() {
        flushBooks();
        books.switchboard.flushCircuits(Integer.MAX_VALUE);
        storingAhead = false;
    }

    /** Stores some changed circuits, now and after each batch until the next {@link #flush}. True while many are left. */
    public boolean storeCircuitsAhead() {
        storingAhead = true;
        return books.switchboard.flushCircuits(CIRCUITS_STORED_AT_ONCE) > CIRCUITS_STORED_AT_ONCE;
    }

    /** Spares the first entry the wait for stored circuits to be read. */
    public void loadCircuits() {
        books.switchboard.load();
    }

    private void moveTo(SharedState state) {
        if (state.hasSamePeriodsAs(shared)) {
            shared = state;
            return;
        }
        flushBooks();
        List<Periods.Closure> before = shared.closures();
        shared = state;
        settleIn(parts().configuration());
        books.forgetExpired(parts().periods(), closure -> !before.contains(closure), this::discard);
    }

    private void settleIn(Configuration configuration) {
        parts = books.partsFor(configuration, null, shared, ownership.index());
        books.assembleUnder(configuration, parts.events());
    }

    private Settings settings() {
        return parts().configuration().settings();
    }

    private Workings.Parts parts() {
        if (!Thread.currentThread().equals(writer)) {
            throw new IllegalStateException("a shard belongs to the thread that made it");
        }
        return requireNonNull(parts, "the first entry must be a configuration");
    }
}
