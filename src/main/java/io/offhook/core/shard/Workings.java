package io.offhook.core.shard;

import io.offhook.config.Configuration;
import io.offhook.config.Settings;
import io.offhook.core.supervision.CallListener;
import io.offhook.core.supervision.LinkLog;
import io.offhook.core.supervision.Switchboard;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SeenIdentities;
import io.offhook.core.usage.SharedState;
import io.offhook.input.record.Edition;
import io.offhook.store.Store;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What turns records into one generation of the books, for one set of end offices. */
final class Workings {
    private static final int MOST_WAITING_EVENTS = 1024;

    /** A call's day may lie this far after, and its identity's hour this far before, an expired day. */
    private static final int EXPIRY_MARGIN_DAYS = 5;

    final Store store;
    final Suspense suspense;
    final LinkLog links;
    final Switchboard switchboard;

    private final Ownership ownership;
    private final SeenIdentities seen;
    private final boolean receipts;
    private final FirstEdition firstEdition;

    /** Everything that hangs on a configuration and the closed periods, to be replaced when either changes. */
    record Parts(
            Configuration configuration,
            Periods periods,
            LedgerWriter ledgerWriter,
            LastHeard heard,
            EventIntake events,
            Mediator mediator) {}

    Workings(
            Ownership ownership,
            Store store,
            SeenIdentities seen,
            ShardOptions options,
            WrittenOffRecords writtenOff,
            FirstEdition firstEdition) {
        this.firstEdition = firstEdition;
        this.ownership = ownership;
        this.store = store;
        this.seen = seen;
        this.receipts = options.receipts();
        this.suspense = new Suspense(store, ownership.index(), options.mostSuspended(), writtenOff);
        this.links = new LinkLog(store);
        this.switchboard = new Switchboard(store, options.circuits(), ownership::ownsOffice, links);
    }

    /** @param receiptNumber must differ between parts that take records of the same entry */
    Parts partsFor(Configuration configuration, @Nullable Edition reread, SharedState shared, int receiptNumber) {
        Periods periods = shared.periods(configuration.settings().cycle());
        LedgerWriter ledgerWriter = new LedgerWriter(
                configuration,
                periods,
                store,
                seen,
                suspense.activity(),
                receipts ? new Receipts(configuration, reread, periods, store, receiptNumber) : null);
        LastHeard heard = new LastHeard(configuration.network());
        EventIntake events = new EventIntake(configuration.network(), ledgerWriter, suspense, heard);
        return new Parts(
                configuration,
                periods,
                ledgerWriter,
                heard,
                events,
                new Mediator(
                        configuration,
                        ownership,
                        ledgerWriter,
                        suspense,
                        heard,
                        events,
                        switchboard,
                        firstEdition,
                        new Seizures(configuration, periods, store, ledgerWriter, suspense)));
    }

    /** Readies the switchboard for events that were decoded under a configuration. */
    void assembleUnder(Configuration configuration, CallListener listener) {
        Settings settings = configuration.settings();
        switchboard.configure(
                configuration.network(),
                new Switchboard.Limits(
                        settings.reorderWindowMs(), MOST_WAITING_EVENTS, settings.mostOpenCalls(), false),
                listener);
    }

    void giveUpRows(long cameByMs) {
        Seizures.giveUp(cameByMs, store, ownership, suspense);
    }

    /** @param discard is given the start of each range of keys that is no longer needed */
    void forgetExpired(Periods periods, Predicate<Periods.Closure> isNew, Consumer<String> discard) {
        periods.closures().stream()
                .filter(Periods.Closure::expired)
                .filter(isNew)
                .forEach(closure -> {
                    int[] days = periods.expiredRun(periods.firstDay(closure.period()));
                    seen.forget((days[0] + EXPIRY_MARGIN_DAYS) * 24, (days[1] - EXPIRY_MARGIN_DAYS) * 24);
                    IntStream.range(
                                    Math.max(
                                            days[0] + EXPIRY_MARGIN_DAYS,
                                            periods.firstDay(closure.period()) - 2 * EXPIRY_MARGIN_DAYS),
                                    Math.min(
                                            days[1] - 2 * EXPIRY_MARGIN_DAYS,
                                            periods.lastDay(closure.period()) + EXPIRY_MARGIN_DAYS))
                            .forEach(day -> discard.accept(Seizures.KEY + day + "/"));
                });
    }

    /** Stores the counts that reports read. */
    void flushCounts() {
        suspense.flush();
        switchboard.flushCounts();
        if (ownership.lead()) {
            links.flush(store);
        }
    }
}
