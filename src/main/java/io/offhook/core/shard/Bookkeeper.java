package io.offhook.core.shard;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.config.Settings;
import io.offhook.core.assembly.supervision.CallListener;
import io.offhook.core.assembly.supervision.Switchboard;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.billing.ClosedResult;
import io.offhook.core.billing.Estimate;
import io.offhook.core.book.BookWriter;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.GenerationIdentities;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.mediation.CallJoiner;
import io.offhook.core.mediation.CallObserver;
import io.offhook.core.mediation.EventIntake;
import io.offhook.core.mediation.LastHeard;
import io.offhook.core.mediation.LedgerWriter;
import io.offhook.core.mediation.LoneRows;
import io.offhook.core.mediation.Mediator;
import io.offhook.core.mediation.RowWriter;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Periods;
import io.offhook.core.state.Generation;
import io.offhook.core.state.Generations;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.suspense.Suspense;
import io.offhook.core.tap.LinkLog;
import io.offhook.input.chunk.Arrival;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Applies entries to the books of a set of end offices. It is the only class that does: a {@link Shard} stands in front of
 * it for live work, and a {@code CorrectedJournal} when the journal is read again.
 */
public final class Bookkeeper implements Entry.Handler {
    private static final int MOST_WAITING_EVENTS = 1024;

    /**
     * Identities and keys this close to the edge of a run of expired days are kept, since they may be of a call on a
     * day that has not expired.
     */
    private static final int EXPIRY_MARGIN_DAYS = 5;

    /** What is done otherwise when the journal is read again. The defaults are for live work. */
    public interface Occasion {
        Occasion LIVE = new Occasion() {};

        /** The state that says which open bill takes late usage. */
        default SharedState placingLateUsage(SharedState shared) {
            return shared;
        }

        /** What the switchboard is to tell of the calls that an intake's events make. */
        default CallListener listener(EventIntake events) {
            return events;
        }

        default void beforePeriodsChange(long id) {}
    }

    /** Everything that hangs on a configuration and on the closed periods, to be made anew when either changes. */
    public record Mediation(
            Periods periods,
            RowWriter rows,
            LedgerWriter ledgerWriter,
            LastHeard heard,
            EventIntake events,
            Mediator mediator) {}

    public final Generation store;
    public final Suspense suspense;
    public final LinkLog links;
    public final Switchboard switchboard;
    private final Ownership ownership;
    private final SeenIdentities seen;
    private final DaySet booked;
    private final BookWriter book;
    private final CallObserver observer;
    private final Discards discards;
    private final LoneRows loneRows;
    private final Occasion occasion;
    private final Map<Configuration, Mediation> mediations = new LinkedHashMap<>();
    private final List<Suspended> takenOut = new ArrayList<>();
    private SharedState shared;
    private @Nullable Configuration inForce;
    private @Nullable Configuration assembling;
    private @Nullable BatchDecoder decoder;
    private long entryId;
    private @Nullable Mediation atWork;

    public Bookkeeper(
            Ownership ownership,
            Store whole,
            SeenIdentities allSeen,
            SharedState shared,
            ShardOptions options,
            Occasion occasion) {
        this.ownership = ownership;
        this.store = Generation.inForce(whole, shared.generations());
        this.seen = GenerationIdentities.inForce(allSeen, shared.generations());
        this.shared = shared;
        this.booked = options.booked();
        this.book = new BookWriter(store::put, () -> Store.step(entryId) + "-" + ownership.index());
        this.occasion = occasion;
        this.discards = new Discards(whole, ownership.leadsStore());
        this.suspense = new Suspense(
                store,
                ownership.index(),
                options.mostSuspended(),
                () -> requireNonNull(atWork).rows());
        this.links = new LinkLog(store);
        this.loneRows = new LoneRows(store, () -> options.scratch().afresh(ownership.index()));
        this.observer = options.observer();
        this.switchboard = new Switchboard(store, options.circuits(), ownership::ownsOffice, links);
        shared.current(store).ifPresent(this::settleIn);
    }

    public SharedState shared() {
        return shared;
    }

    /** For a change that leaves the generation in force as it is. */
    void setGenerations(Generations generations) {
        shared = shared.with(generations);
    }

    boolean isConfigured() {
        return inForce != null;
    }

    public Configuration inForce() {
        return requireNonNull(inForce, "the first entry must be a configuration");
    }

    Periods periods() {
        return mediation(inForce()).periods();
    }

    @Override
    public void onRecords(long id, Entry.Records records) {
        decoder = decoder == null ? new BatchDecoder(inForce()) : decoder.under(inForce());
        Batch batch = decoder.decode(records.chunk(), new Batch());
        onArrival(batch);
        onRows(id, batch, inForce());
    }

    /** Notes a chunk in its load, and what its tap heard. It comes once for each chunk, before {@link #onRows}. */
    public void onArrival(Batch batch) {
        for (Batch.Reported reported : batch.reports()) {
            links.add(reported.report());
            if (ownership.isFirst()) {
                suspense.activity().addPassedOver(reported.report().passedOver());
            }
        }
        if (ownership.leadsStore()) {
            suspense.of(batch.loadDay()).arrived(batch, inForce().fingerprint());
        }
    }

    /** Takes a batch's rows to their fates. It was decoded under the configuration given. */
    public void onRows(long id, Batch batch, Configuration configuration) {
        entryId = id;
        moveTo(shared.using(batch.days(), settings().cycle()));
        Mediation own = mediation(configuration);
        if (ownership.leadsStore()) {
            suspense.of(batch.loadDay()).reach.add(batch, id, own.periods()::isExpired);
        }
        if (batch.hasEvents() && !configuration.equals(assembling)) {
            assembleIn(configuration);
        }
        own.mediator().onBatch(id, batch, shared.quietMs());
        endEntry();
    }

    /** As {@link Mediator#onEarly}. */
    public void onEarly(long id, Arrival arrival, Configuration configuration, long othersFromMs) {
        entryId = id;
        if (!configuration.equals(assembling)) {
            assembleIn(configuration);
        }
        mediation(configuration).mediator().onEarly(arrival, othersFromMs);
    }

    @Override
    public void onRecycle(long id, Entry.Recycle recycle) {
        entryId = id;
        takenOut.addAll(ownership.leadsStore() ? suspense.takeOut(recycle.ids()) : List.of());
    }

    /** The records that have been taken out of suspense since the last call, to come back as {@link Entry.Recycled}. */
    public List<Suspended> handBack() {
        List<Suspended> records = List.copyOf(takenOut);
        takenOut.clear();
        return records;
    }

    @Override
    public void onRecycled(long id, Entry.Recycled recycled) {
        onRecycled(id, recycled, inForce());
    }

    public void onRecycled(long id, Entry.Recycled recycled, Configuration configuration) {
        entryId = id;
        mediation(configuration).mediator().onRecycled(recycled.records(), recycled.terms());
        endEntry();
    }

    @Override
    public void onWriteOff(long id, Entry.WriteOff writeOff) {
        entryId = id;
        if (ownership.leadsStore()) {
            suspense.writeOff(writeOff.ids(), writeOff.note(), writeOff.nowMs());
        }
    }

    @Override
    public void onConfigure(long id, Entry.Configure configure) {
        Configuration configuration = Configuration.of(configure.files());
        flushForReports();
        if (ownership.leadsStore()) {
            store.put(
                    SharedState.CONFIGURATION + configuration.fingerprint(),
                    configuration.files().toBytes());
        }
        shared = shared.with(configuration);
        settleIn(configuration);
    }

    @Override
    public void onTick(long id, Entry.Tick tick) {
        entryId = id;
        if (tick.nowMs() / Times.MINUTE_MS != shared.clockMs() / Times.MINUTE_MS) {
            CallJoiner.giveUp(tick.nowMs() - Times.LONGEST_CALL_MS, store, ownership, suspense);
        }
        moveTo(shared.at(tick.nowMs(), settings()));
    }

    /** Applies the events of circuits that have gone quiet, and gives up calls that have been open too long. */
    public void applyQuiet(long id, long nowMs) {
        entryId = id;

        switchboard.onTick(nowMs, shared.quietSince(settings()));
        endEntry();
    }

    public void applyArrivedBy(long id, long receivedMs) {
        entryId = id;
        switchboard.applyArrivedBy(receivedMs);
    }

    @Override
    public void onClose(long id, Entry.Close close) {
        entryId = id;
        if (periods().isClosed(close.period())) {
            return;
        }

        moveTo(shared.closing(
                new Periods.Closure(
                        close.period(), close.nowMs(), inForce().fingerprint(), false, close.statementDate()),
                settings().cycle()));
    }

    @Override
    public void onSeal(long id, Entry.Seal seal) {
        periods()
                .closure(seal.period())
                .filter(closure -> closure.closedMs() == seal.closedMs())
                .ifPresent(closure -> ClosedResult.take(
                        store, closure, seal.part(), (key, value) -> ownership.holds(key, value, shared)));
    }

    @Override
    public void onEstimated(long id, Entry.Estimated estimated) {
        Estimate estimate = estimated.estimate();
        if (ownership.ownsOffice(shared.switchOf(estimate.endOffice()))
                && !periods().isClosed(estimate.period())) {
            if (estimated.accepted()) {
                estimate.accept(store);
            } else {
                estimate.withdraw(store);
            }
        }
    }

    @Override
    public void onMemo(long id, Entry.Memo memo) {
        // Every partition of a cluster gets a line of the history, so only the first writes it. Any other memo reaches
        // one store, whose lead shard writes it.
        if (memo instanceof Entry.History ? ownership.isFirst() : ownership.leadsStore()) {
            memo.write(store);
        }
    }

    /** Does nothing: {@link Shard} and {@code CorrectedJournal} see to a correction's steps. */
    @Override
    public void onCorrect(long id, CorrectionStep step) {}

    /** Ends a one-shot run. */
    void finish() {
        entryId = Long.MAX_VALUE;
        mediation(inForce());
        CallJoiner.giveUp(Long.MAX_VALUE, store, ownership, suspense);
        switchboard.finish("the input ended before its release");
        endEntry();
    }

    public void endEntry() {
        mediations.values().forEach(each -> each.ledgerWriter().endEntry());
        suspense.makeRoom();
    }

    /** Stores all that reports and corrections read. */
    public void flushForReports() {
        for (Mediation each : mediations.values()) {
            each.ledgerWriter().flush();
            each.heard().flush(store);
        }
        book.flush();
        loneRows.flush();
        suspense.flush();
        switchboard.flushCounts();
        if (ownership.leadsStore()) {
            links.flush(store);
            shared.write(store);
        }
    }

    private void moveTo(SharedState state) {
        if (state.hasSamePeriodsAs(shared)) {
            shared = state;
            return;
        }
        occasion.beforePeriodsChange(entryId);
        flushForReports();
        List<Periods.Closure> before = shared.closures();
        shared = state;
        settleIn(inForce());
        forgetExpired(closure -> !before.contains(closure));
    }

    /** Drops the identities, and the keys that are filed by day, of some of the periods that have expired. */
    void forgetExpired(Predicate<Periods.Closure> which) {
        Periods periods = periods();
        for (Periods.Closure closure : periods.closures()) {
            if (closure.expired() && which.test(closure)) {
                int[] days = periods.expiredRun(periods.firstDay(closure.period()));
                seen.forget((days[0] + EXPIRY_MARGIN_DAYS) * 24, (days[1] - EXPIRY_MARGIN_DAYS) * 24);
                IntStream.range(
                                Math.max(
                                        days[0] + EXPIRY_MARGIN_DAYS,
                                        periods.firstDay(closure.period()) - 2 * EXPIRY_MARGIN_DAYS),
                                Math.min(
                                        days[1] - 2 * EXPIRY_MARGIN_DAYS,
                                        periods.lastDay(closure.period()) + EXPIRY_MARGIN_DAYS))
                        .forEach(day -> Arrays.stream(KeyKind.values())
                                .filter(kind -> kind.scope == KeyKind.Scope.BY_DAY)
                                .forEach(kind -> discards.add(store.locate(kind.prefix() + day + "/"), shared)));
            }
        }
    }

    private void settleIn(Configuration configuration) {
        mediations.clear();
        inForce = configuration;
        assembleIn(inForce);
    }

    private void assembleIn(Configuration configuration) {
        assembling = configuration;
        Settings settings = configuration.settings();
        EventIntake events = mediation(configuration).events();
        switchboard.configure(
                configuration.scope(),
                new Switchboard.Limits(
                        settings.reorderWindowMs(), MOST_WAITING_EVENTS, settings.mostOpenCalls(), false),
                occasion.listener(events));
    }

    /** Records that are set aside from now on get their rows under this configuration too. */
    public Mediation mediation(Configuration configuration) {
        atWork = mediations.computeIfAbsent(configuration, this::makeMediation);
        return atWork;
    }

    private Mediation makeMediation(Configuration configuration) {
        Periods periods = occasion.placingLateUsage(shared)
                .periods(configuration.settings().cycle());
        RowWriter rows = new RowWriter(book, booked, configuration, periods);
        LedgerWriter ledgerWriter =
                new LedgerWriter(configuration, periods, store, seen, suspense.activity(), rows, observer);
        LastHeard heard = new LastHeard(configuration.network());
        EventIntake events = new EventIntake(configuration.scope(), ledgerWriter, suspense, heard);
        CallJoiner joiner = new CallJoiner(configuration, periods, store, ledgerWriter, suspense, loneRows);
        return new Mediation(
                periods,
                rows,
                ledgerWriter,
                heard,
                events,
                new Mediator(configuration, ownership, ledgerWriter, suspense, heard, events, switchboard, joiner));
    }

    private Settings settings() {
        return inForce().settings();
    }
}
