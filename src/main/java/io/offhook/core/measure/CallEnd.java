package io.offhook.core.measure;

import io.offhook.input.record.Setup;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.tariff.NumberField;
import io.offhook.model.tariff.Rules;
import java.util.List;
import java.util.Optional;

/** One end of a call. Its place is that of the first number that has one, among those that the tariff lists for it. */
enum CallEnd {
    ORIGIN(Direction.ORIGINATING),
    DESTINATION(Direction.TERMINATING);

    /** The direction of the calls whose local party is at this end. */
    private final Direction local;

    CallEnd(Direction local) {
        this.local = local;
    }

    int place(Setup setup, Rules.Places places, AreaCodes areaCodes) {
        // The usual call has no number that could come before its calling or called one.
        if (places.isUsual() && (setup.chargeNumber | setup.redirecting) == PhoneNumber.BLANK) {
            int place = areaCodes.placeOfNumber(this == ORIGIN ? setup.calling : setup.called);
            if (place != AreaCodes.NOWHERE) {
                return place;
            }
        }
        List<NumberField> fields = fields(places);
        for (int i = 0; i < fields.size(); i++) {
            int place = placeBy(fields.get(i), setup, areaCodes);
            if (place != AreaCodes.NOWHERE) {
                return place;
            }
        }
        return AreaCodes.NOWHERE;
    }

    /** The number that gives the {@link #place}. */
    Optional<NumberField> decidedBy(Setup setup, Rules.Places places, AreaCodes areaCodes) {
        return fields(places).stream()
                .filter(field -> placeBy(field, setup, areaCodes) != AreaCodes.NOWHERE)
                .findFirst();
    }

    private List<NumberField> fields(Rules.Places places) {
        return this == ORIGIN ? places.origin() : places.destination();
    }

    private int placeBy(NumberField field, Setup setup, AreaCodes areaCodes) {
        if (field == NumberField.LOCAL_PARTY && setup.direction != local) {
            return AreaCodes.NOWHERE;
        }
        long number = setup.number(field);
        int place = areaCodes.placeOfNumber(number);
        return place != AreaCodes.NOWHERE ? place : areaCodes.placeOf(areaCodeOfShort(field, number, setup));
    }

    private static int areaCodeOfShort(NumberField field, long number, Setup setup) {
        return switch (field) {
            case JIP -> PhoneNumber.jipAreaCode(number);
            case CALLING, CHARGE_NUMBER -> PhoneNumber.areaCodeOfCaller(number);
            case CALLED, DIALED -> PhoneNumber.areaCode(setup.inFull(number));
            case LRN, REDIRECTING, LOCAL_PARTY -> 0;
        };
    }
}
