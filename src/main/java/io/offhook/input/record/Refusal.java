package io.offhook.input.record;

import io.offhook.model.call.Carrier;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.Labels;
import org.jspecify.annotations.Nullable;

/**
 * Why a record cannot be billed, with what is known of where it belongs.
 *
 * @param day its day at its end office, or {@link #NO_DAY}
 * @param missing what the configuration lacks, if that is the cause
 */
public record Refusal(
        Reason reason,
        String message,
        String endOffice,
        int carrier,
        int day,
        @Nullable Missing missing) {
    public static final int NO_DAY = -1;

    /** A record's own names for its trunk group. Those its format does not have are empty. */
    public record Missing(
            String endOffice,
            String sensorId,
            String trunkGroup,
            String pointCode,
            String farPointCode,
            String address,
            String farAddress) {
        public Missing(String endOffice, String sensorId, String trunkGroup, String pointCode, String farPointCode) {
            this(endOffice, sensorId, trunkGroup, pointCode, farPointCode, "", "");
        }

        /** The office's end of a signalling route. */
        public String near() {
            return pointCode + address;
        }

        public String far() {
            return farPointCode + farAddress;
        }
    }

    public static Refusal of(Reason reason, String message) {
        return new Refusal(reason, message, "", Carrier.NONE, NO_DAY, null);
    }

    public static Refusal on(TrunkGroup group, Reason reason, String message) {
        return new Refusal(reason, message, group.office().name(), group.carrier(), NO_DAY, null);
    }

    public Refusal at(String office, int knownCarrier, int knownDay) {
        return new Refusal(reason, message, office, knownCarrier, knownDay, missing);
    }

    public Refusal lacking(Missing lacking) {
        return new Refusal(reason, message, endOffice, carrier, day, lacking);
    }

    public void pack(Packer out) {
        out.choice(reason).text(message).text(endOffice).number(carrier).number(day);
    }

    public static Refusal unpack(Unpacker in) {
        return new Refusal(in.choice(Reason.values()), in.text(), in.text(), in.integer(), in.integer(), null);
    }

    public static Refusal unknownOffice(String described, Missing missing) {
        return new Refusal(
                Reason.UNKNOWN_END_OFFICE,
                described + " is not in end-offices.csv",
                missing.endOffice(),
                Carrier.NONE,
                NO_DAY,
                missing);
    }

    public static Refusal unknownTrunkGroup(EndOffice office, String name) {
        return unknownTrunkGroup("trunk group " + Labels.quote(name), new Missing(office.name(), "", name, "", ""));
    }

    public static Refusal unknownTrunkGroup(String described, Missing missing) {
        String message = described + " of " + missing.endOffice() + " is not in trunk-groups.csv";
        return new Refusal(Reason.UNKNOWN_TRUNK_GROUP, message, missing.endOffice(), Carrier.NONE, NO_DAY, missing);
    }
}
