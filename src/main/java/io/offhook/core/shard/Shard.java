package io.offhook.core.shard;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.config.Settings;
import io.offhook.core.billing.Biller;
import io.offhook.core.billing.Estimate;
import io.offhook.core.supervision.LinkLog;
import io.offhook.core.supervision.Switchboard;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SeenIdentities;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.UsageIndex;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The deterministic state machine for a set of end offices. It reads no clock, file or socket: all it knows comes as
 * entries, and all it keeps goes through {@link Store} and {@link SeenIdentities}. Verticles host it on one machine
 * and Kafka Streams across many.
 */
public final class Shard {
    private static final int CIRCUITS_STORED_AT_ONCE = 10_000;
    private static final int MOST_WAITING_EVENTS = 1024;
    /** A call's day may lie this far after, and its identity's hour this far before, an expired day. */
    private static final int EXPIRY_MARGIN_DAYS = 5;

    private final Ownership ownership;
    private final Store store;
    private final SeenIdentities seen;
    private final ShardOptions options;
    private final Suspense suspense;
    private final LinkLog links;
    private final Switchboard switchboard;
    private final Thread writer = Thread.currentThread();
    private SharedState shared;
    private @Nullable ConfiguredParts parts;
    private boolean storingAhead;

    /** Everything that hangs on the configuration and the closed periods, replaced when either changes. */
    private record ConfiguredParts(
            Configuration configuration,
            Periods periods,
            LedgerWriter ledgerWriter,
            LastHeard heard,
            Mediator mediator) {}

    public Shard(Ownership ownership, Store store, SeenIdentities seen, ShardOptions options) {
        this.ownership = ownership;
        this.store = store;
        this.seen = seen;
        this.options = options;
        this.suspense = new Suspense(store, ownership.index(), options.mostSuspended());
        this.links = new LinkLog(store);
        this.switchboard = new Switchboard(store, options.circuits(), ownership::ownsOffice, links);
        this.shared = SharedState.read(store);
        shared.current(store).ifPresent(this::settleIn);
    }

    public Optional<Configuration> configuration() {
        return Optional.ofNullable(parts).map(ConfiguredParts::configuration);
    }

    public ShardCounters activity() {
        return suspense.activity();
    }

    /** Whether events wait for ticks. */
    public boolean hasWaiting() {
        return switchboard.hasWaiting();
    }

    /** Applies records that were decoded under this shard's configuration. */
    public void onRecords(long id, Entry.Records entry, Batch batch) {
        for (Batch.Reported reported : batch.reports()) {
            links.add(reported.report());
            if (ownership.index() == 0) {
                activity().addPassedOver(reported.report().passedOver());
            }
        }
        parts().ledgerWriter().startEntry(id);
        int changedBefore = switchboard.changedCircuits();
        parts().mediator().onBatch(id, batch, shared.quietMs());
        if (storingAhead) {
            // More than the batch has changed, so the end comes however busy the feeds are.
            switchboard.flushCircuits((switchboard.changedCircuits() - changedBefore) * 5 / 4);
        }
        parts().ledgerWriter().endEntry();
        if (entry.cursor() != null && ownership.lead()) {
            entry.cursor().write(store);
        }
    }

    /** Applies any other entry, and returns the records that a {@link Entry.Recycle} took out of suspense. */
    public List<Suspended> onEntry(long id, Entry entry) {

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
        } else if (ownership.lead()) {
            return onLeadEntry(entry);
        }
        parts().ledgerWriter().endEntry();
        return List.of();
    }

    private List<Suspended> onLeadEntry(Entry entry) {
        if (entry instanceof Entry.Recycle recycle) {
            return suspense.withdraw(recycle.ids());
        } else if (entry instanceof Entry.WriteOff writeOff) {
            suspense.writeOff(writeOff);
        } else if (entry instanceof Entry.Cursor cursor) {
            cursor.write(store);
        } else if (entry instanceof Entry.Note note) {
            note.write(store);
        } else if (entry instanceof Entry.Loss loss) {
            loss.write(store);
        }
        return List.of();
    }

    private void onConfigure(Configuration next) {
        flushBooks();
        if (ownership.lead()) {
            store.put(
                    SharedState.CONFIGURATION + next.fingerprint(), next.files().toBytes());
        }
        shared = shared.with(next);
        settleIn(next);
    }

    private void onTick(long id, Entry.Tick tick) {
        long nowMs = tick.nowMs();
        // Several nodes may tick, with clocks a little apart, so only progress counts. A clock set far back starts
        // afresh.
        long progressMs = nowMs - shared.clockMs();
        if (progressMs > 0 || progressMs < -Times.MINUTE_MS) {
            shared = shared.at(nowMs, Math.max(0, Math.min(progressMs, Switchboard.LONGEST_TICK_MS)));
        }
        for (Periods.Closure closure : List.copyOf(parts().periods().closures())) {
            long closedForMs = Math.min(
                    nowMs - closure.closedMs(),
                    tick.conclusive() ? Long.MAX_VALUE : shared.running().sinceClose(closure.period()));
            if (!closure.expired()
                    && closedForMs >= parts().configuration().settings().lateUsageMs()) {
                expire(closure);
            }
        }
        parts().ledgerWriter().startEntry(id);
        switchboard.onTick(nowMs, shared.quietMs());
    }

    private void expire(Periods.Closure closure) {
        changePeriods(new Periods.Closure(closure.period(), closure.closedMs(), closure.configuration(), true));
        int[] days = parts().periods().expiredRun(parts().periods().firstDay(closure.period()));
        seen.forget((days[0] + EXPIRY_MARGIN_DAYS) * 24, (days[1] - EXPIRY_MARGIN_DAYS) * 24);
    }

    private void onClose(Entry.Close close) {
        if (parts().periods().isClosed(close.period())) {
            return;
        }
        flushBooks();
        Biller biller = new Biller(store, shared, parts().configuration());
        UsageIndex.offices(store, close.period()).stream()
                .filter(ownership::ownsOffice)
                .forEach(office -> biller.freeze(close.period(), office));
        shared = shared.closing(close.period());
        changePeriods(new Periods.Closure(
                close.period(), close.nowMs(), parts().configuration().fingerprint(), false));
    }

    private void onEstimated(Estimate estimate, boolean accepted) {
        if (ownership.ownsOffice(estimate.endOffice()) && !parts().periods().isClosed(estimate.period())) {
            if (accepted) {
                estimate.accept(store);
            } else {
                estimate.withdraw(store);
            }
        }
    }

    /** Ends a one-shot run. */
    public void finish() {
        parts().ledgerWriter().startEntry(Long.MAX_VALUE);
        switchboard.finish("the input ended before its release");
        parts().ledgerWriter().endEntry();
    }

    /** Stores all that reports read. */
    public void flushBooks() {
        if (parts != null) {
            parts().ledgerWriter().flush();
            parts().heard().flush(store);
        }
        suspense.flush();
        switchboard.flushCounts();
        if (ownership.lead()) {
            shared.write(store);
            links.flush(store);
        }
    }

    /** Stores everything: a shard made on the same stores afterwards carries on as this one would. */
    public void flush() {
        flushBooks();
        switchboard.flushCircuits(Integer.MAX_VALUE);
        storingAhead = false;
    }

    /** Stores some changed circuits, now and after each batch until the next {@link #flush}. True while many are left. */
    public boolean storeCircuitsAhead() {
        storingAhead = true;
        return switchboard.flushCircuits(CIRCUITS_STORED_AT_ONCE) > CIRCUITS_STORED_AT_ONCE;
    }

    /** Spares the first entry the wait for stored circuits to be read. */
    public void loadCircuits() {
        switchboard.load();
    }

    private void changePeriods(Periods.Closure closure) {
        flushBooks();
        shared = shared.with(parts().periods().with(closure));
        settleIn(parts().configuration());
    }

    private void settleIn(Configuration configuration) {
        Settings settings = configuration.settings();
        Periods periods = new Periods(settings.cycle(), shared.closures());
        LedgerWriter ledgerWriter = new LedgerWriter(
                configuration,
                periods,
                store,
                seen,
                suspense.activity(),
                options.receipts() ? new Receipts(configuration, periods, store, ownership.index()) : null);
        LastHeard heard = new LastHeard(configuration.network());
        EventIntake events = new EventIntake(configuration.network(), ledgerWriter, suspense, heard);
        parts = new ConfiguredParts(
                configuration,
                periods,
                ledgerWriter,
                heard,
                new Mediator(configuration, ownership, ledgerWriter, suspense, heard, events, switchboard));
        switchboard.configure(
                configuration.network(),
                new Switchboard.Limits(
                        settings.reorderWindowMs(), MOST_WAITING_EVENTS, settings.mostOpenCalls(), false),
                events);
    }

    private ConfiguredParts parts() {
        if (!Thread.currentThread().equals(writer)) {
            throw new IllegalStateException("a shard belongs to the thread that made it");
        }
        return requireNonNull(parts, "the first entry must be a configuration");
    }
}
