package io.offhook.core.measure;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.identity.Identity;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Detail;
import io.offhook.model.call.Direction;
import io.offhook.model.call.NonAccess;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Signaling;
import io.offhook.model.call.Times;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import io.offhook.model.tariff.Rules;
import io.offhook.model.tariff.Ss7Start;
import io.offhook.model.tariff.Tariff;
import io.offhook.text.Labels;
import java.time.LocalDate;

/** Measures and classifies a call by its tariff. It keeps no state but caches, so any thread may have one. */
public final class CallMeasurer {
    private final AreaCodes areaCodes;
    private final ZoneClock[] clocks;
    private final Parties parties;
    private final Measurement result = new Measurement();

    public CallMeasurer(Configuration configuration) {
        this.areaCodes = configuration.areaCodes();
        this.clocks = ZoneClock.of(configuration.network());
        this.parties = new Parties(configuration);
    }

    /** The trunk group that recorded a call, as the end office that the call belongs to has it. */
    public TrunkGroup billedOn(TrunkGroup recorded, Setup setup) {
        return parties.billedOn(recorded, setup);
    }

    public int day(EndOffice office, long timeMs) {
        return clocks[office.zoneIndex()].epochDay(timeMs);
    }

    public Rules rules(EndOffice office, int day) {
        return office.tariff() == null ? Rules.WHERE_SILENT : office.tariff().rulesOn(day);
    }

    public Measurement measure(TrunkGroup recorded, CallRecord call) {
        TrunkGroup anyRow = parties.billedOn(recorded, call.setup);
        EndOffice office = anyRow.office();
        Setup setup = call.setup;
        int seizedDay = day(office, call.seizedMs);
        Rules rules = rules(office, seizedDay);
        long startMs = startMs(anyRow.on(seizedDay), call, rules.timing().ss7Start());
        boolean inOrder = isInOrder(call);
        boolean sound = inOrder && call.releasedMs - call.seizedMs <= Times.LONGEST_CALL_MS;
        boolean timed = sound && startMs != Times.NONE;
        result.day = day(office, timed ? startMs : call.seizedMs);
        TrunkGroup group = anyRow.on(result.day);
        boolean hasRow = group.days().has(result.day);
        result.nonAccess = hasRow && office.tariff() != null ? parties.kindOf(group, setup) : null;
        result.access = result.nonAccess == null && (group.access() || (!hasRow && office.tariff() != null));
        result.carrier = carrier(group, setup.carrier);
        result.identityHigh = Identity.high(group, call);
        result.identityLow = Identity.withCarrier(Identity.low(group, call), Math.max(0, result.carrier));
        result.ms = timed ? call.releasedMs - startMs : 0;
        result.seizedDay = seizedDay;
        result.traffic = setup.direction == Direction.TERMINATING
                ? Traffic.STANDARD
                : areaCodes.trafficTo(setup.dialedOrCalled(), setup.lineInformation);
        classify(group, call, rules.places());
        if (result.nonAccess != null) {
            return notAccess(group, call, result.nonAccess, sound);
        }
        Tariff tariff = office.tariff();
        boolean billable =
                sound && hasRow && (tariff == null || (result.carrier != Carrier.NONE && tariff.isInForce(result.day)));
        result.refusal = billable ? null : refusal(group, inOrder, sound).at(office.name(), result.carrier, result.day);
        return result;
    }

    /** Such a call is owed by nobody, so nothing about it is refused. With unsound times it is only left out of the sums. */
    private Measurement notAccess(TrunkGroup group, CallRecord call, NonAccess kind, boolean sound) {
        result.nonAccess = sound ? kind : null;
        result.refusal = null;
        result.cell = CellKey.ofNonAccess(group, result.day, call.setup.direction, kind, parties.farOcn(call.setup));
        result.ms = sound && call.answeredMs != Times.NONE ? call.releasedMs - call.answeredMs : 0;
        return result;
    }

    /** The record's own, else the trunk group's. The code 0000 names none. */
    public static int carrier(TrunkGroup group, int own) {
        return own > 0 ? own : group.carrier() > 0 ? group.carrier() : Carrier.NONE;
    }

    private static long startMs(TrunkGroup group, CallRecord call, Ss7Start start) {
        if (call.setup.direction == Direction.TERMINATING
                || (start == Ss7Start.ANSWER && group.signaling() != Signaling.MF)) {
            return call.answeredMs;
        }
        if (call.acknowledgedMs != Times.NONE) {
            return call.acknowledgedMs;
        }
        return start == Ss7Start.IAM && group.isDirectSs7() ? call.seizedMs : call.answeredMs;
    }

    private static boolean isInOrder(CallRecord call) {
        long acknowledgedMs = call.acknowledgedMs == Times.NONE ? call.seizedMs : call.acknowledgedMs;
        long answeredMs = call.answeredMs == Times.NONE ? acknowledgedMs : call.answeredMs;
        return call.seizedMs <= acknowledgedMs && acknowledgedMs <= answeredMs && answeredMs <= call.releasedMs;
    }

    private void classify(TrunkGroup group, CallRecord call, Rules.Places places) {
        int origin = CallEnd.ORIGIN.place(call.setup, places, areaCodes);
        int destination = CallEnd.DESTINATION.place(call.setup, places, areaCodes);
        boolean interstate = origin == AreaCodes.ABROAD
                || destination == AreaCodes.ABROAD
                || (origin != destination && origin != AreaCodes.NOWHERE && destination != AreaCodes.NOWHERE);
        boolean adequate =
                interstate || (origin == destination && origin == group.office().place());
        long nearEnd = parties.nearEnd(group.office(), call.setup);
        int local =
                PhoneNumber.isAbroad(nearEnd) ? AreaCodes.ABROAD : areaCodes.placeOf(PhoneNumber.jipAreaCode(nearEnd));
        boolean outOfState = local != group.office().place() && local != AreaCodes.NOWHERE;
        result.name = CallSample.nameOf(call.setup, call.seizedMs);
        result.origin = origin;
        result.destination = destination;
        result.cell = CellKey.of(
                group,
                result.day,
                Math.max(0, result.carrier),
                call.setup.direction,
                result.traffic,
                adequate ? Detail.ADEQUATE : Detail.INSUFFICIENT);
        result.marks = (call.seizedMs & Measurement.SEIZED_MASK)
                | 1L << Measurement.COUNTS_BIT
                | (call.setup.carrier > 0 ? 1L << Measurement.NAMES_CARRIER_BIT : 0)
                | (call.answeredMs == Times.NONE ? 0 : 1L << Measurement.ANSWERED_BIT)
                | (interstate ? 1L << Measurement.INTERSTATE_BIT : 0)
                | (outOfState ? 1L << Measurement.OUT_OF_STATE_BIT : 0)
                | (Parties.isWithinOneExchange(nearEnd, call.setup) && call.setup.carrier <= 0
                        ? 1L << Measurement.WITHIN_EXCHANGE_BIT
                        : 0)
                | (result.traffic == Traffic.TOLL_FREE ? Measurement.ofQuery(call.features) : 0);
    }

    private Refusal refusal(TrunkGroup group, boolean inOrder, boolean sound) {
        EndOffice office = group.office();
        if (!inOrder) {
            return Refusal.of(
                    Reason.BAD_TIMES,
                    "its times run backwards: seized, acknowledged, answered and released must be in that order");
        }
        if (!sound) {
            return Refusal.of(Reason.TOO_LONG, "it lasts more than 72 hours");
        }
        if (!group.days().has(result.day)) {
            return Refusal.of(
                    Reason.UNKNOWN_TRUNK_GROUP,
                    "no row of trunk group " + Labels.quote(group.name()) + " in trunk-groups.csv has "
                            + LocalDate.ofEpochDay(result.day));
        }
        return result.carrier == Carrier.NONE
                ? Refusal.of(Reason.UNKNOWN_CARRIER, "neither the record nor its trunk group names a carrier")
                : Refusal.of(
                        Reason.NO_TARIFF,
                        "tariff " + requireNonNull(office.tariff()).id() + " was not in force on "
                                + LocalDate.ofEpochDay(result.day));
    }
}
