package io.offhook.record;

import io.offhook.call.Carrier;
import io.offhook.call.Direction;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.tariff.NumberField;

/** What a call is known by from its opening: its direction, carrier and numbers. Mutable, so that decoders reuse one. */
public final class Setup {
    public static final int NO_LINE_INFORMATION = -1;

    public Direction direction = Direction.ORIGINATING;
    public int carrier = Carrier.NONE;
    public int lineInformation = NO_LINE_INFORMATION;
    public long calling;
    public long chargeNumber;
    public long jip;
    public long called;
    public long dialed;
    public long lrn;

    public long number(NumberField field) {
        return switch (field) {
            case CALLING -> calling;
            case CHARGE_NUMBER -> chargeNumber;
            case JIP -> jip;
            case CALLED -> called;
            case DIALED -> dialed;
            case LRN -> lrn;
        };
    }

    public boolean hasSameNumbersAs(Setup other) {
        return direction == other.direction && calling == other.calling && called == other.called;
    }

    public void pack(Packer out) {
        out.choice(direction).number(carrier).number(lineInformation);
        out.number(calling)
                .number(chargeNumber)
                .number(jip)
                .number(called)
                .number(dialed)
                .number(lrn);
    }

    public static Setup unpack(Unpacker in) {
        Setup setup = new Setup();
        setup.direction = in.choice(Direction.values());
        setup.carrier = in.integer();
        setup.lineInformation = in.integer();
        setup.calling = in.number();
        setup.chargeNumber = in.number();
        setup.jip = in.number();
        setup.called = in.number();
        setup.dialed = in.number();
        setup.lrn = in.number();
        return setup;
    }
}
