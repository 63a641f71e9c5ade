package io.offhook.core.mediation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Accounts;
import io.offhook.config.Configuration;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.batch.Batch;
import io.offhook.core.book.Place;
import io.offhook.core.entry.Ownership;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.Measurement;
import io.offhook.core.period.Periods;
import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.suspense.Suspense;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes one call of the several records that some switches write for it: its rows, or a long call's times so far. The call is billed as soon as it is whole, and
 * again in place of that whenever a further row changes it, so the rows may come in any order.
 */
public final class CallJoiner {
    /** The rows that wait for their call to become whole, by when they came. */
    static final String UNENDED = KeyKind.UNENDED.prefix();

    private final Configuration configuration;
    private final Periods periods;
    private final Generation store;
    private final LedgerWriter ledgerWriter;
    private final Suspense suspense;
    private final LoneRows loneRows;

    /** The day that a period was last asked for, and the answer. */
    private int lastDay;

    private YearMonth lastPeriod;

    public CallJoiner(
            Configuration configuration,
            Periods periods,
            Generation store,
            LedgerWriter ledgerWriter,
            Suspense suspense,
            LoneRows loneRows) {
        this.configuration = configuration;
        this.periods = periods;
        this.store = store;
        this.ledgerWriter = ledgerWriter;
        this.suspense = suspense;
        this.loneRows = loneRows;
        this.lastPeriod = periods.billingPeriod(lastDay);
    }

    /** Suspends the rows that came by a time and still wait. A row that comes later can still make their call whole. */
    public static void giveUp(long cameByMs, Store store, Ownership ownership, Suspense suspense) {
        List<String> keys = new ArrayList<>();
        store.scan(UNENDED, (key, value) -> {
            String[] steps = key.split("/");
            boolean due = HexFormat.fromHexDigitsToLong(steps[1]) <= cameByMs;
            if (due && ownership.ownsOffice(Store.name(steps[2]))) {
                keys.add(key);
            }
            return due;
        });
        for (String key : keys) {
            suspense.suspend(Suspended.unpack(new Unpacker(requireNonNull(store.get(key)))));
            store.delete(key);
        }
    }

    /**
     * The quick way for a row that is a whole call, with the same result as {@link #onRow}. It gives {@link
     * Outcome#SUSPENDED}, having posted nothing, for one that needs that closer look.
     */
    Outcome onWholeRow(Batch batch, int row) {
        int day = CellKey.day(batch.cell(row));
        if (ledgerWriter.isExpired(day)) {
            return Outcome.SUSPENDED;
        }
        if (ledgerWriter.hasWholeRow(batch, row)) {
            return Outcome.DUPLICATE;
        }
        long ms = batch.ms(row);
        return loneRows.offer(
                        batch.group(row), batch.wholeRow(row), ms, billingPeriod(day), configuration.fingerprint())
                ? ledgerWriter.postWholeRow(batch, row)
                : Outcome.SUSPENDED;
    }

    private YearMonth billingPeriod(int day) {
        if (day != lastDay) {
            lastDay = day;
            lastPeriod = periods.billingPeriod(day);
        }
        return lastPeriod;
    }

    /** Empty while the row waits for the rest of its call. One that was recycled and would still wait is suspended again. */
    Optional<Verdict> onRow(TrunkGroup group, CallRecord row, Arrival arrival, @Nullable Suspended earlier) {
        Measurement own = ledgerWriter.measurer().measure(group, row);
        int day = own.day;
        if (own.refusal != null
                && (own.refusal.reason() == Reason.BAD_TIMES || own.refusal.reason() == Reason.TOO_LONG)) {
            return Optional.of(Verdict.suspended(own.refusal));
        }
        if (ledgerWriter.isExpired(day)) {
            return Optional.of(
                    Verdict.suspended(ledgerWriter.tooOld(day).at(group.office().name(), own.carrier, day)));
        }
        if ((earlier == null || !earlier.seen()) && ledgerWriter.hasRow(group, row)) {
            ledgerWriter.rows().onCall(Place.of(arrival), Outcome.DUPLICATE, row, own);
            return Optional.of(Verdict.DUPLICATE);
        }
        loneRows.moveNear(group, row);
        Map<String, List<JoinedCall>> changed = new HashMap<>();
        JoinedCall joined = gather(group, row, changed);
        TrunkGroup on =
                requireNonNullElse(configuration.network().trunkGroup(group.office(), joined.trunkGroup()), group);
        Optional<Verdict> fate = Optional.empty();
        if (joined.isWhole()) {
            Measurement measured = ledgerWriter.measurer().measure(on, joined.call());
            Verdict verdict = !measured.access && ledgerWriter.payer(on, joined.call(), measured) == null
                    ? Verdict.IGNORED
                    : measured.refusal == null ? Verdict.MEDIATED : Verdict.suspended(measured.refusal);
            if (verdict.refusal() != null) {
                return Optional.of(verdict);
            }
            fate = Optional.of(verdict);
            boolean posts = verdict.outcome() == Outcome.MEDIATED || measured.nonAccess != null;
            for (String key : joined.waiting()) {
                release(key, verdict.outcome());
            }
            joined.call().borrowId(row);
            if (!row.setup.hasSameNumbersAs(joined.call().setup)) {
                // The call has its first row's numbers, and a search must find this row by its own.
                ledgerWriter.rows().onSpare(arrival, verdict.outcome());
            }
            if (!posts) {
                ledgerWriter.rows().onCall(Place.of(arrival), verdict.outcome(), joined.call(), measured);
            }
            joined = joined.with(
                    posts ? post(on, joined, Place.of(arrival), verdict.outcome()) : joined.posted(), List.of());
        } else {
            joined = hold(joined, on, arrival, day, earlier != null);
        }
        ledgerWriter.noteRow(group, row);
        changed.computeIfAbsent(key(group, row, CallKeys.day(row, joined.call().seizedMs)), this::read)
                .add(joined);
        changed.forEach((key, filed) -> JoinedCall.write(store, key, filed));
        loneRows.onFiled(group, row, joined.call());
        return fate;
    }

    /** Each of these records gives a long call from its start, so only its time beyond what is posted is new. */
    Verdict onCallSoFar(TrunkGroup group, CallRecord call, Place place) {
        Measurement measured = ledgerWriter.measurer().measure(group, call);
        Accounts.Account payer = ledgerWriter.payer(group, call, measured);
        Verdict verdict = ledgerWriter.admit(group, call, measured, payer);
        Verdict counted = LedgerWriter.asCounted(verdict, measured, payer);
        if (verdict.outcome() == Outcome.MEDIATED) {
            String office = CallKeys.step(group.office());
            String id = Store.step(measured.identityHigh);
            String key = CallKeys.prefix(CallKeys.day(call, call.seizedMs), office) + id;
            List<JoinedCall.Posted> posted =
                    read(key).stream().findFirst().map(JoinedCall::posted).orElse(List.of());
            JoinedCall joined = new JoinedCall(group.name(), call, 0, posted, List.of());
            JoinedCall.write(
                    store, key, List.of(joined.with(post(group, joined, place, counted.outcome()), List.of())));
        } else if (verdict.refusal() == null) {
            ledgerWriter.rows().onCall(place, verdict.outcome(), call, measured);
        }
        return counted;
    }

    /** Joins the row with what is known of its call, which is taken out of the lists that it stood in. */
    private JoinedCall gather(TrunkGroup group, CallRecord row, Map<String, List<JoinedCall>> changed) {
        JoinedCall joined = JoinedCall.of(group.name(), row);
        Map<String, List<JoinedCall>> filed = filedNear(group, row);
        List<JoinedCall> known = filed.values().stream().flatMap(List::stream).toList();
        boolean byLeg = row.has(CallRecord.BY_LEG);
        for (JoinedCall same : byLeg
                ? RowLegs.of(joined, known, group.carrier())
                : known.stream().filter(each -> each.isOneCallWith(row)).toList()) {
            filed.forEach((key, calls) -> {
                if (calls.remove(same)) {
                    changed.put(key, calls);
                }
            });
            // If a row of the known call has been written off and nothing of it is billed, the new row starts a call of
            // its own.
            boolean isWrittenOff = same.posted().isEmpty()
                    && same.waiting().stream()
                            .anyMatch(waiting -> store.get(Suspended.WRITTEN_OFF + idOf(waiting)) != null);
            joined = isWrittenOff ? joined : joined.join(same, byLeg);
        }
        return joined;
    }

    /** The lists of calls with a row's id, from all the days on which its own could have been filed. */
    private Map<String, List<JoinedCall>> filedNear(TrunkGroup group, CallRecord row) {
        Map<String, List<JoinedCall>> filed = new LinkedHashMap<>();
        for (int day = CallKeys.firstDayNear(row); day <= CallKeys.lastDayNear(row); day++) {
            filed.computeIfAbsent(key(group, row, CallKeys.day(row, day * Times.DAY_MS)), this::read);
        }
        return filed;
    }

    private JoinedCall hold(JoinedCall joined, TrunkGroup group, Arrival arrival, int day, boolean recycled) {
        Refusal refusal = (joined.hasStart()
                        ? Refusal.of(Reason.NO_RELEASE, "no row with this call's release has come")
                        : Refusal.of(Reason.NO_SETUP, "no row with this call's start has come"))
                .at(group.office().name(), joined.hasStart() ? group.carrier() : Carrier.NONE, day);
        Suspended record = new Suspended(arrival, refusal, true, CallBounds.NONE);
        String key = UNENDED + Store.step(arrival.origin().receivedMs()) + "/"
                + Store.step(group.office().name()) + "/" + arrival.id();
        if (recycled) {
            suspense.suspend(record);
        } else {
            store.put(key, record.toBytes());
        }
        return joined.with(
                joined.posted(),
                Stream.concat(joined.waiting().stream(), Stream.of(key))
                        .distinct()
                        .toList());
    }

    private void release(String key, Outcome outcome) {
        byte[] stored = store.get(key);
        store.delete(key);
        (stored == null ? suspense.takeOut(List.of(idOf(key))) : List.of(Suspended.unpack(new Unpacker(stored))))
                .forEach(record -> {
                    suspense.settle(
                            record.arrival().origin(), outcome, record.refusal().day());
                    ledgerWriter.rows().onSpare(record.arrival(), outcome);
                });
    }

    private static String idOf(String waiting) {
        return waiting.substring(waiting.lastIndexOf('/') + 1);
    }

    /**
     * Takes back what was posted for a call, and posts it as it now is. Time that was posted under another
     * configuration or in a closed period cannot be taken back, so it stays, and only the time beyond it is added.
     */
    private List<JoinedCall.Posted> post(TrunkGroup group, JoinedCall joined, Place place, Outcome outcome) {
        Measurement measured = ledgerWriter.measurer().measure(group, joined.call());
        if (joined.posted().isEmpty()) {
            ledgerWriter.sample(measured);
        }

        long ms = measured.ms;
        YearMonth period = periods.billingPeriod(measured.day);
        List<JoinedCall.Posted> posted = new ArrayList<>();
        List<JoinedCall.Posted> replaced = new ArrayList<>();
        for (JoinedCall.Posted old : joined.posted()) {
            TrunkGroup was = configuration.network().trunkGroup(group.office(), old.trunkGroup());
            if (was == null
                    || old.call().part != CallRecord.Part.WHOLE
                    || !old.configuration().equals(configuration.fingerprint())
                    || !periods.billingPeriod(ledgerWriter.measurer().measure(was, old.call()).day)
                            .equals(old.period())) {
                posted.add(old);
                ms = Math.max(0, ms - old.ms());
                continue;
            }
            ledgerWriter.postJoined(was, old.call(), old.ms(), old.whole(), -1);
            replaced.add(old);
        }
        boolean whole = joined.call().part == CallRecord.Part.WHOLE
                ? posted.isEmpty()
                : joined.call().part == CallRecord.Part.START && posted.stream().noneMatch(JoinedCall.Posted::whole);
        ledgerWriter.postJoined(group, joined.call(), ms, whole, 1);
        JoinedCall.Posted now =
                new JoinedCall.Posted(group.name(), joined.call(), ms, whole, configuration.fingerprint(), period);
        writeRows(group, replaced, now, place, outcome);
        posted.add(now);
        return posted;
    }

    private void writeRows(
            TrunkGroup group, List<JoinedCall.Posted> replaced, JoinedCall.Posted now, Place place, Outcome outcome) {
        RowWriter rows = ledgerWriter.rows();
        if (!rows.isOn()) {
            return;
        }
        boolean isUnchanged = replaced.size() == 1 && replaced.get(0).hasSameCallAs(now);
        for (JoinedCall.Posted old : isUnchanged ? List.<JoinedCall.Posted>of() : replaced) {
            TrunkGroup was = requireNonNull(configuration.network().trunkGroup(group.office(), old.trunkGroup()));
            old.call().borrowId(now.call());
            rows.onReplaced(
                    place, old.call(), ledgerWriter.measurer().measure(was, old.call()), old.whole() ? 1 : 0, old.ms());
        }
        rows.onPart(
                place,
                outcome,
                now.call(),
                ledgerWriter.measurer().measure(group, now.call()),
                now.whole() && !isUnchanged ? 1 : 0,
                isUnchanged ? 0 : now.ms());
    }

    private List<JoinedCall> read(String key) {
        return JoinedCall.read(store, key);
    }

    private static String key(TrunkGroup group, CallRecord row, int day) {
        return CallKeys.of(day, CallKeys.step(group.office()), CallKeys.id(group, row), row);
    }
}
