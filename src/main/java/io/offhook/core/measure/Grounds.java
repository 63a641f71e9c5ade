package io.offhook.core.measure;

import io.offhook.config.Configuration;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.network.EndOffice;
import io.offhook.model.tariff.NumberField;
import io.offhook.model.tariff.Rules;
import io.offhook.text.Labels;

/** Says in words which of a call's numbers decided its local party, its end office and its places, and why. */
public final class Grounds {
    private final AreaCodes areaCodes;
    private final Parties parties;
    private final CallMeasurer measurer;

    /** @param configuration the one that the calls were measured under */
    public Grounds(Configuration configuration) {
        this.areaCodes = configuration.areaCodes();
        this.parties = new Parties(configuration);
        this.measurer = new CallMeasurer(configuration);
    }

    public static String ofParty(Setup setup) {
        return switch (setup.localField()) {
            case CALLED -> "called: the call terminates here";
            case CHARGE_NUMBER -> "charge_number: the call is charged to it";
            case REDIRECTING -> "redirecting: it forwarded the call and no other number is charged";
            default -> "calling: no other number is charged or forwarded the call";
        };
    }

    /** @param office the one that the call belongs to */
    public String ofOffice(EndOffice office, Setup setup) {
        if (!office.isHosted()) {
            return "recorded there";
        }
        long nearEnd = parties.nearEnd(office, setup);
        if (!office.equals(parties.officeListing(nearEnd, office))) {
            return "its record names it";
        }
        String party = named(setup.localField(), setup);
        NumberField routing = setup.direction == Direction.ORIGINATING ? NumberField.JIP : NumberField.LRN;
        return "hosted by " + office.host() + ", and "
                + (nearEnd == setup.localParty() ? party : named(routing, setup)) + " is in its exchanges"
                + (nearEnd == setup.localParty() ? "" : "; no office of the switch lists the local party");
    }

    public String ofPlaces(EndOffice office, CallRecord call) {
        Setup setup = call.setup;
        Rules.Places places =
                measurer.rules(office, measurer.day(office, call.seizedMs)).places();
        return ofEnd(CallEnd.ORIGIN, places, setup) + "; " + ofEnd(CallEnd.DESTINATION, places, setup);
    }

    private String ofEnd(CallEnd end, Rules.Places places, Setup setup) {
        return Labels.of(end)
                + end.decidedBy(setup, places, areaCodes)
                        .map(field ->
                                " by " + named(field == NumberField.LOCAL_PARTY ? setup.localField() : field, setup))
                        .orElse(" unknown");
    }

    private static String named(NumberField field, Setup setup) {
        return field.toString().replace('-', '_') + " " + PhoneNumber.format(setup.number(field));
    }
}
