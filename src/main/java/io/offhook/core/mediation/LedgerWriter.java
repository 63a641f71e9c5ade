package io.offhook.core.mediation;

import io.offhook.config.Accounts;
import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.book.Place;
import io.offhook.core.identity.Identity;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.identity.SeenIdentities.Kind;
import io.offhook.core.ledger.Ledger;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.measure.CallMeasurer;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.Measurement;
import io.offhook.core.period.Periods;
import io.offhook.core.suspense.ShardCounters;
import io.offhook.core.toll.Dialed;
import io.offhook.core.toll.TollLedger;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.NonAccess;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Store;
import io.offhook.text.Decimals;
import java.time.YearMonth;
import org.jspecify.annotations.Nullable;

/** Enters calls in the books under one configuration: each at most once, and none whose period has expired. */
public final class LedgerWriter {

    /** Sets the identity of a call that was not access apart. If a new configuration makes it access, a copy must still be billed. */
    private static final long NOT_ACCESS = 0x4E6F416363657373L;

    private final Configuration configuration;
    private final Periods periods;
    private final Store store;
    private final SeenIdentities seen;
    private final ShardCounters activity;
    private final CallMeasurer measurer;
    private final Ledger ledger;
    private final TollLedger toll;
    private final CallObserver observer;
    private final RowWriter rows;

    public LedgerWriter(
            Configuration configuration,
            Periods periods,
            Store store,
            SeenIdentities seen,
            ShardCounters activity,
            RowWriter rows,
            CallObserver observer) {
        this.observer = observer;
        this.configuration = configuration;
        this.periods = periods;
        this.store = store;
        this.seen = seen;
        this.activity = activity;
        this.measurer = new CallMeasurer(configuration);
        this.ledger = new Ledger(store, configuration, periods);
        this.toll = new TollLedger(store);
        this.rows = rows;
    }

    RowWriter rows() {
        return rows;
    }

    CallMeasurer measurer() {
        return measurer;
    }

    void expectEvents(long timeMs, long[] highs, int count) {
        seen.expectEvents(timeMs, highs, count);
    }

    void expectCall(long high, long marks) {
        seen.expect(Kind.CALL, Measurement.seizedMs(marks), high);
    }

    /** The hot path. Gives {@link Outcome#SUSPENDED}, having changed nothing, for a call that needs a closer look. */
    Outcome enterPlain(Batch batch, int row) {
        long cell = batch.cell(row);
        long marks = batch.marks(row);
        long high = batch.identityHigh(row);
        long low = Identity.withTime(batch.identityLow(row), batch.ms(row));
        int day = CellKey.day(cell);
        if (periods.isExpired(day)) {
            return Outcome.SUSPENDED;
        }

        if (CellKey.isNonAccess(cell)) {
            return enterNonAccess(high, low, cell, marks);
        }
        long before = seen.add(Kind.CALL, Measurement.seizedMs(marks), high, low);
        if (before != SeenIdentities.UNSEEN) {
            return agree(before, low, cell, marks) ? Outcome.DUPLICATE : Outcome.SUSPENDED;
        }
        addAccess(cell, batch.name(row), batch.ms(row), marks);
        return Outcome.MEDIATED;
    }

    private void addAccess(long cell, long name, long ms, long marks) {
        ledger.add(cell, ms, marks);
        ledger.sample(cell, name, ms, marks);
        activity.addAccessTime(ms);
    }

    private Outcome enterNonAccess(long high, long low, long cell, long marks) {
        if (!addNonAccessIfNew(high, low, marks)) {
            return copyOfNonAccess(cell).outcome();
        }
        ledger.add(cell, Identity.storedMs(low), marks);
        return Outcome.IGNORED;
    }

    /** A call that was billed as access, under another configuration, is not counted again. */
    private boolean addNonAccessIfNew(long high, long low, long marks) {
        long seizedMs = Measurement.seizedMs(marks);
        return seen.find(Kind.CALL, seizedMs, high, low) == SeenIdentities.UNSEEN
                && seen.add(Kind.CALL, seizedMs, Identity.variant(high, NOT_ACCESS), low) == SeenIdentities.UNSEEN;
    }

    /** Every record on a trunk group that is not for access is ignored, a copy too. */
    private static Verdict copyOfNonAccess(long cell) {
        return CellKey.nonAccessKind(cell) == NonAccess.OTHER ? Verdict.IGNORED : Verdict.DUPLICATE;
    }

    /** A record that names no carrier agrees with any, and so does a call whose carrier was not stored. */
    private static boolean agree(long before, long low, long cell, long marks) {
        int carrier = Identity.storedCarrier(before, low, CellKey.carrier(cell));
        return before != SeenIdentities.UNSEEN
                && Identity.storedMs(before) == Identity.storedMs(low)
                && (carrier == CellKey.carrier(cell) || carrier == 0 || !Measurement.namesCarrier(marks));
    }

    /** Enters a whole call, or the time since a long call's last record, with all checks. */
    Verdict enter(TrunkGroup group, CallRecord call, Place place) {
        Measurement measured = measurer.measure(group, call);
        Accounts.Account payer = payer(group, call, measured);
        Verdict verdict = admit(group, call, measured, payer);
        if (verdict.outcome() == Outcome.MEDIATED) {
            post(call, measured);
            postToll(call, measured, payer, 1);
        }
        Verdict counted = asCounted(verdict, measured, payer);
        if (counted.refusal() == null) {
            rows.onCall(place, counted.outcome(), call, measured);
        }
        return counted;
    }

    /** A call that has been admitted, but reaches no bill, is ignored in the balance. */
    static Verdict asCounted(Verdict verdict, Measurement measured, Accounts.@Nullable Account payer) {
        return verdict.outcome() == Outcome.MEDIATED && !measured.access && payer == null ? Verdict.IGNORED : verdict;
    }

    /** Makes all the checks, and notes the identity of a record that passes them. It posts nothing. */
    Verdict admit(TrunkGroup group, CallRecord call, Measurement measured, Accounts.@Nullable Account payer) {
        long low = Identity.withTime(measured.identityLow, measured.ms);
        if (!measured.access && payer == null) {
            if (measured.nonAccess == null || periods.isExpired(measured.day)) {
                return Verdict.IGNORED;
            }
            return addNonAccessIfNew(identityHigh(call, measured), low, measured.marks)
                    ? Verdict.MEDIATED
                    : copyOfNonAccess(measured.cell);
        }
        long seizedMs = Measurement.seizedMs(measured.marks);
        long high = identityHigh(call, measured);
        long ms = measured.ms;
        if (measured.refusal != null) {
            boolean billedAlready = measured.refusal.reason() == Reason.UNKNOWN_CARRIER
                    && agree(seen.find(Kind.CALL, seizedMs, high, low), low, measured.cell, measured.marks);
            return billedAlready ? Verdict.DUPLICATE : Verdict.suspended(measured.refusal);
        }
        if (periods.isExpired(measured.day)) {
            return Verdict.suspended(tooOld(measured.day).at(group.office().name(), measured.carrier, measured.day));
        }
        long before = seen.add(Kind.CALL, seizedMs, high, low);
        if (before == SeenIdentities.UNSEEN) {
            return Verdict.MEDIATED;
        }
        String message = Identity.storedMs(before) == ms
                ? "the same call was already billed to carrier "
                        + Carrier.label(Identity.storedCarrier(before, low, CellKey.carrier(measured.cell)))
                        + ", and this record names " + Carrier.label(measured.carrier)
                : "the same call was already billed with " + Decimals.seconds(Identity.storedMs(before))
                        + " s, and this record gives " + Decimals.seconds(ms) + " s";
        return agree(before, low, measured.cell, measured.marks)
                ? Verdict.DUPLICATE
                : Verdict.suspended(
                        Refusal.of(Reason.CONFLICT, message).at(group.office().name(), measured.carrier, measured.day));
    }

    private void post(CallRecord call, Measurement measured) {
        long ms = measured.ms;
        boolean counted = call.part == CallRecord.Part.WHOLE;
        addTime(call, measured, ms, counted, 1);
        if (counted) {
            sample(measured);
        }
    }

    void sample(Measurement measured) {
        if (measured.access) {
            ledger.sample(measured.cell, measured.name, measured.ms, measured.marks);
        }
    }

    private void addTime(CallRecord call, Measurement measured, long ms, boolean counted, int sign) {
        observer.onTime(call, measured, sign * ms);
        if (measured.access || measured.nonAccess != null) {
            ledger.add(measured.cell, ms, counted ? measured.marks : Measurement.uncounted(measured.marks), sign);
        }
        activity.addAccessTime(measured.access ? sign * ms : 0);
    }

    private TrunkGroup billedOn(Measurement measured) {
        return CellKey.trunkGroup(measured.cell, configuration.network());
    }

    /** A call reported in parts has no single time to price, so it is left out of retail bills. */
    private void postToll(CallRecord call, Measurement measured, Accounts.@Nullable Account payer, int sign) {
        if (payer != null && call.part == CallRecord.Part.WHOLE) {
            YearMonth period = periods.billingPeriod(measured.day);
            int farPlace = call.setup.direction == Direction.ORIGINATING ? measured.destination : measured.origin;
            EndOffice office = billedOn(measured).office();
            UsageIndex.add(store, period, office.name());
            toll.add(
                    period,
                    periods.cycle().periodOf(measured.day),
                    measured.day,
                    office,
                    payer,
                    call,
                    call.releasedMs - call.answeredMs,
                    farPlace,
                    sign);
        }
    }

    /**
     * Whether a call is being refused for this reason, with these times, for the first time. If not, the record is a
     * copy of one that is in suspense already, and counts as a duplicate.
     */
    boolean isFirstRefusal(TrunkGroup group, CallRecord call, Reason reason) {
        long detail = Hashing.high(
                Hashing.high(Hashing.high(reason.ordinal(), call.releasedMs), call.answeredMs), call.acknowledgedMs);
        return reason == Reason.TOO_OLD
                || seen.add(
                                Kind.CALL,
                                call.seizedMs,
                                Identity.variant(Identity.high(group, call), detail),
                                Identity.low(group, call))
                        == SeenIdentities.UNSEEN;
    }

    /** Notes the refusal that a call would meet, if any, and bills nothing. */
    void noteRefusal(TrunkGroup group, CallRecord call) {
        Refusal refusal = measurer.measure(group, call).refusal;

        isFirstRefusal(group, call, refusal == null ? Reason.CONFLICT : refusal.reason());
    }

    /** Each record of a long call has an identity of its own. */
    private static long identityHigh(CallRecord call, Measurement measured) {
        return call.part == CallRecord.Part.WHOLE
                ? measured.identityHigh
                : Identity.variant(
                        measured.identityHigh, call.part == CallRecord.Part.ROW ? call.rowMarks : call.partId);
    }

    /** Whether one of the several rows of a call has come before. */
    boolean hasRow(TrunkGroup group, CallRecord row) {
        return seen.find(
                        Kind.CALL,
                        row.seizedMs,
                        Identity.ofRow(Identity.high(group, row), row),
                        Identity.low(group, row))
                != SeenIdentities.UNSEEN;
    }

    void noteRow(TrunkGroup group, CallRecord row) {
        seen.add(Kind.CALL, row.seizedMs, Identity.ofRow(Identity.high(group, row), row), Identity.low(group, row));
    }

    boolean hasWholeRow(Batch batch, int row) {
        return seen.find(
                        Kind.CALL,
                        Measurement.seizedMs(batch.marks(row)),
                        batch.identityHigh(row),
                        batch.identityLow(row))
                != SeenIdentities.UNSEEN;
    }

    /** Notes a whole row that is new, and posts it as a call. */
    Outcome postWholeRow(Batch batch, int row) {
        long cell = batch.cell(row);
        long marks = batch.marks(row);
        long ms = batch.ms(row);
        seen.add(
                Kind.CALL,
                Measurement.seizedMs(marks),
                batch.identityHigh(row),
                Identity.withTime(batch.identityLow(row), ms));
        if (!observer.equals(CallObserver.NONE)) {
            CallRecord call = JoinedCall.callOf(batch.wholeRow(row));
            observer.onTime(call, measurer.measure(batch.group(row), call), ms);
        }
        if (CellKey.isNonAccess(cell)) {
            ledger.add(cell, ms, marks);
            return Outcome.IGNORED;
        }
        addAccess(cell, batch.name(row), ms, marks);
        return Outcome.MEDIATED;
    }

    /**
     * Adds time to the books for a call that its rows make, or with a sign of -1 takes that back.
     *
     * @param whole whether it is the whole call, and not further time on one that stands
     */
    void postJoined(TrunkGroup group, CallRecord call, long ms, boolean whole, int sign) {
        Measurement measured = measurer.measure(group, call);
        addTime(call, measured, ms, whole, sign);
        if (whole) {
            postToll(call, measured, payer(group, call, measured), sign);
        }
    }

    Accounts.@Nullable Account payer(TrunkGroup group, CallRecord call, Measurement measured) {
        // Directory assistance is not access, but its caller pays for it.
        Accounts.Account payer = measured.access
                        || measured.nonAccess == NonAccess.N11
                        || billedOn(measured).office().tariff() == null
                ? configuration.accounts().payer(call, measured.traffic, measured.carrier, measured.day)
                : null;
        return payer == null || Dialed.of(call, group.on(measured.day).local()) == Dialed.FREE ? null : payer;
    }

    /** Notes an event's identity, and says whether it is new. */
    boolean addEventIfNew(long high, long low, long event) {
        return seen.add(Kind.EVENT, PackedEvent.timeMs(event), high, low) == SeenIdentities.UNSEEN;
    }

    boolean isExpired(int day) {
        return periods.isExpired(day);
    }

    Refusal tooOld(int day) {
        return Refusal.of(
                Reason.TOO_OLD,
                "period " + periods.cycle().periodOf(day) + " has been closed too long to check it for duplicates");
    }

    public void endEntry() {

        ledger.makeRoom();
    }

    public void flush() {
        ledger.flush();
        toll.flush();
    }
}
