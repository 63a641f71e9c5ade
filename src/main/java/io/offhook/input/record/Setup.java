package io.offhook.input.record;

import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.tariff.NumberField;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;

/** What a call is known by from its opening: its direction, carrier and numbers. Mutable, so that decoders reuse one. */
public final class Setup {
    public static final int NO_LINE_INFORMATION = -1;
    public static final int HIGHEST_LINE_INFORMATION = 255;
    public static final int MOST_WORDS = 8;

    private static final int DIRECTION_SHIFT = 7;
    private static final int LINE_SHIFT = 8;
    private static final int CARRIER_SHIFT = 17;

    /** Beside a packed direction, it says that a redirecting number follows. Few calls have one. */
    private static final int FORWARDED = 2;

    public Direction direction = Direction.ORIGINATING;
    public int carrier = Carrier.NONE;
    public int lineInformation = NO_LINE_INFORMATION;
    public long calling;
    public long chargeNumber;
    public long jip;
    public long called;
    public long dialed;
    public long lrn;

    /** The number that last forwarded the call. */
    public long redirecting;

    public long number(NumberField field) {
        return switch (field) {
            case CALLING -> calling;
            case CHARGE_NUMBER -> chargeNumber;
            case JIP -> jip;
            case CALLED -> called;
            case DIALED -> dialed;
            case LRN -> lrn;
            case REDIRECTING -> redirecting;
            case LOCAL_PARTY -> localParty();
        };
    }

    /** Which of its numbers is the Company's own customer. Fewer than ten digits name nobody, so they give way to the next. */
    public NumberField localField() {
        if (direction == Direction.TERMINATING) {
            return NumberField.CALLED;
        }
        if (PhoneNumber.exchange(chargeNumber) != 0) {
            return NumberField.CHARGE_NUMBER;
        }
        if (mayForward(redirecting)) {
            return NumberField.REDIRECTING;
        }
        return calling == PhoneNumber.BLANK && chargeNumber != PhoneNumber.BLANK
                ? NumberField.CHARGE_NUMBER
                : NumberField.CALLING;
    }

    /** A toll-free number is no customer's line. It is only translated into one. */
    public static boolean mayForward(long number) {
        return PhoneNumber.exchange(number) != 0 && !AreaCodes.isTollFree(PhoneNumber.areaCode(number));
    }

    /** The number that {@link #localField} chooses, found quickly for the usual call, which leaves no choice. */
    public long localParty() {
        if ((chargeNumber | redirecting) != PhoneNumber.BLANK) {
            return number(localField());
        }
        return direction == Direction.ORIGINATING ? calling : called;
    }

    /** What the caller asked for, which decides the kind of a call. */
    public long dialedOrCalled() {
        return dialed == PhoneNumber.BLANK ? called : dialed;
    }

    /** A number that was called or dialed, in full. Seven digits from the local party are in its own area code. */
    public long inFull(long number) {
        return PhoneNumber.lacksAreaCode(number) && direction == Direction.ORIGINATING
                ? PhoneNumber.inAreaCode(PhoneNumber.areaCodeOfCaller(localParty()), number)
                : number;
    }

    /**
     * Writes the setup in up to {@link #MOST_WORDS} words and returns how many: its small fields and which numbers
     * follow, then each number that is not blank.
     */
    public int toWords(long[] words, int at) {
        words[at] = (long) (carrier + 1) << CARRIER_SHIFT
                | (long) (lineInformation + 1) << LINE_SHIFT
                | (long) direction.ordinal() << DIRECTION_SHIFT;
        int next = put(words, at, at + 1, 0, calling);
        next = put(words, at, next, 1, called);
        if ((chargeNumber | jip | dialed | lrn | redirecting) != 0) {
            next = put(words, at, next, 2, chargeNumber);
            next = put(words, at, next, 3, jip);
            next = put(words, at, next, 4, dialed);
            next = put(words, at, next, 5, lrn);
            next = put(words, at, next, 6, redirecting);
        }
        return next - at;
    }

    private static int put(long[] words, int head, int next, int field, long number) {
        if (number == PhoneNumber.BLANK) {
            return next;
        }
        words[head] |= 1L << field;
        words[next] = number;
        return next + 1;
    }

    /** How many words there are, by the first of them. */
    public static int wordCount(long head) {
        return 1 + Long.bitCount(head & ((1 << DIRECTION_SHIFT) - 1));
    }

    public void fromWords(long[] words, int at) {
        long head = words[at];
        direction = (head >>> DIRECTION_SHIFT & 1) == 0 ? Direction.ORIGINATING : Direction.TERMINATING;
        lineInformation = (int) (head >>> LINE_SHIFT & 0x1FF) - 1;
        carrier = (int) (head >>> CARRIER_SHIFT) - 1;
        int next = at + 1;
        calling = (head & 1) == 0 ? PhoneNumber.BLANK : words[next++];
        called = (head & 2) == 0 ? PhoneNumber.BLANK : words[next++];
        chargeNumber = (head & 4) == 0 ? PhoneNumber.BLANK : words[next++];
        jip = (head & 8) == 0 ? PhoneNumber.BLANK : words[next++];
        dialed = (head & 16) == 0 ? PhoneNumber.BLANK : words[next++];
        lrn = (head & 32) == 0 ? PhoneNumber.BLANK : words[next++];
        redirecting = (head & 64) == 0 ? PhoneNumber.BLANK : words[next];
    }

    public void clear() {
        carrier = Carrier.NONE;
        lineInformation = NO_LINE_INFORMATION;
        calling = PhoneNumber.BLANK;
        chargeNumber = PhoneNumber.BLANK;
        jip = PhoneNumber.BLANK;
        called = PhoneNumber.BLANK;
        dialed = PhoneNumber.BLANK;
        lrn = PhoneNumber.BLANK;
        redirecting = PhoneNumber.BLANK;
    }

    /** Fills what is blank from a number's parameters. On the caller, {@code rn} says where the call came from. */
    public void takeParameters(AttachedNumber attached, boolean ofCaller) {
        if (ofCaller) {
            jip = jip != PhoneNumber.BLANK
                    ? jip
                    : attached.numberIn(attached.parameters().containsKey("rn") ? "rn" : "jip");
            lineInformation = lineInformation == NO_LINE_INFORMATION ? attached.lineInformation() : lineInformation;
        } else {
            lrn = lrn == PhoneNumber.BLANK ? attached.numberIn("rn") : lrn;
            takeCarrier(attached.carrier());
        }
    }

    /** Takes a carrier that an originating call's number names, unless it has one. The code 0000 names none. */
    public void takeCarrier(int named) {
        if (carrier <= 0 && named != Carrier.NONE && direction == Direction.ORIGINATING) {
            carrier = named;
        }
    }

    /** Its carrier and numbers in words, each after a space. */
    public String describe() {
        StringBuilder text = new StringBuilder(carrier == Carrier.NONE ? "" : " carrier " + Carrier.label(carrier));
        for (NumberField field : NumberField.values()) {
            if (field != NumberField.LOCAL_PARTY && number(field) != PhoneNumber.BLANK) {
                text.append(" " + field + " " + PhoneNumber.format(number(field)));
            }
        }
        return text.append(lineInformation < 0 ? "" : " oli " + lineInformation).toString();
    }

    public boolean hasNumber(long bare) {
        return PhoneNumber.bare(calling) == bare
                || PhoneNumber.bare(called) == bare
                || PhoneNumber.bare(dialed) == bare
                || PhoneNumber.bare(chargeNumber) == bare
                || PhoneNumber.bare(redirecting) == bare
                || lrn == bare;
    }

    /** Whether it has nothing but its direction and its calling and called numbers. */
    public boolean hasOnlyItsParties() {
        return carrier == Carrier.NONE
                && lineInformation == NO_LINE_INFORMATION
                && (chargeNumber | jip | dialed | lrn | redirecting) == PhoneNumber.BLANK;
    }

    public void copyFrom(Setup other) {
        direction = other.direction;
        carrier = other.carrier;
        lineInformation = other.lineInformation;
        calling = other.calling;
        chargeNumber = other.chargeNumber;
        jip = other.jip;
        called = other.called;
        dialed = other.dialed;
        lrn = other.lrn;
        redirecting = other.redirecting;
    }

    public boolean hasSameNumbersAs(Setup other) {
        return direction == other.direction && calling == other.calling && called == other.called;
    }

    public void pack(Packer out) {
        boolean forwarded = redirecting != PhoneNumber.BLANK;
        out.number(direction.ordinal() | (forwarded ? FORWARDED : 0))
                .number(carrier)
                .number(lineInformation);
        out.number(calling)
                .number(chargeNumber)
                .number(jip)
                .number(called)
                .number(dialed)
                .number(lrn);
        if (forwarded) {
            out.number(redirecting);
        }
    }

    public static Setup unpack(Unpacker in) {
        Setup setup = new Setup();
        int head = in.integer();
        setup.direction = Direction.values()[head & ~FORWARDED];
        setup.carrier = in.integer();
        setup.lineInformation = in.integer();
        setup.calling = in.number();
        setup.chargeNumber = in.number();
        setup.jip = in.number();
        setup.called = in.number();
        setup.dialed = in.number();
        setup.lrn = in.number();
        setup.redirecting = (head & FORWARDED) == 0 ? PhoneNumber.BLANK : in.number();
        return setup;
    }
}
