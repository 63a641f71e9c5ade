package io.offhook.input.isup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.offhook.input.frame.Octets;
import io.offhook.input.record.Setup;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;

/** Reads the numbers and the carrier of an initial address message. */
public final class IamReader {
    private static final int CALLING_NUMBER = 0x0A;
    private static final int REDIRECTING_NUMBER = 0x0B;
    private static final int TRANSIT_NETWORK = 0x23;
    private static final int GENERIC_ADDRESS = 0xC0;
    private static final int JURISDICTION = 0xC4;
    private static final int CARRIER_IDENTIFICATION = 0xC5;
    private static final int LINE_INFORMATION = 0xEA;
    private static final int CHARGE_NUMBER = 0xEB;
    private static final int ADDRESS_DIALED = 0x00;
    private static final int ADDRESS_PORTED = 0xC0;
    private static final int NUMBER_TRANSLATED = 0x10;
    private static final int NATURE_INTERNATIONAL = 0x04;
    private static final int NATURE_OPERATOR_FIRST = 0x71;
    private static final int NATURE_OPERATOR_INTERNATIONAL = 0x73;
    private static final int NATURE_OPERATOR_LAST = 0x74;
    private static final int NATURE_950 = 0x76;
    private static final int NATURE_TEST_LINE = 0x77;
    private static final int NATURE_SHARED_INTERNATIONAL = 0x74;
    private static final int CATEGORY_TEST_CALL = 0x0D;
    private static final int THREE_DIGIT_PLAN = 1;
    private static final int DIGITS_1_0 = 0x01;

    private final Octets in;
    private final byte[] digits = new byte[520];

    public IamReader(Octets in) {
        this.in = in;
    }

    public void read(int body, boolean ansi, boolean originating, SupervisionEvent into) {
        Setup setup = into.setup;
        setup.clear();
        setup.direction = originating ? Direction.ORIGINATING : Direction.TERMINATING;
        // ANSI has four fixed bytes and a pointer to the user service information; ITU has five fixed bytes.
        int calledPointer = body + 5;
        int called = calledPointer + in.u8(calledPointer);
        setup.called = number(called + 1, in.u8(called), ansi);
        int optionalPointer = calledPointer + 1;
        if (in.u8(optionalPointer) != 0) {
            readOptional(
                    setup, optionalPointer + in.u8(optionalPointer), ansi, (in.u8(body + 2) & NUMBER_TRANSLATED) != 0);
        }
        setup.carrier = originating ? setup.carrier : Carrier.NONE;
        setup.takeCarrier(accessCode(called + 1, in.u8(called)));
        into.testCall = in.u8(body + 3) == CATEGORY_TEST_CALL
                || (ansi && in.u8(called) > 0 && (in.u8(called + 1) & 0x7F) == NATURE_TEST_LINE);
    }

    private void readOptional(Setup setup, int start, boolean ansi, boolean translated) {
        int transitCarrier = Carrier.NONE;
        for (int at = start; !in.isCutShort() && in.u8(at) != 0; at += 2 + in.u8(at + 1)) {
            int value = at + 2;
            int length = in.u8(at + 1);
            // But for these two numbers, the same codes mean other things in ITU.
            switch (ansi || in.u8(at) == CALLING_NUMBER || in.u8(at) == REDIRECTING_NUMBER ? in.u8(at) : 0) {
                case CALLING_NUMBER -> setup.calling = callingNumber(value, length, ansi);
                case REDIRECTING_NUMBER -> setup.redirecting = number(value, length, false);
                case CHARGE_NUMBER -> setup.chargeNumber = chargeNumber(value, length);
                case JURISDICTION -> setup.jip = PhoneNumber.parse(digits, 0, unpack(value, length * 2, 0));
                case LINE_INFORMATION -> setup.lineInformation = length > 0 ? in.u8(value) : Setup.NO_LINE_INFORMATION;
                case CARRIER_IDENTIFICATION -> setup.carrier = carrier(value, length);
                case TRANSIT_NETWORK -> transitCarrier = carrier(value, length);
                case GENERIC_ADDRESS -> readGenericAddress(setup, value, length, translated);
                default -> {}
            }
        }
        setup.carrier = setup.carrier == Carrier.NONE ? transitCarrier : setup.carrier;
    }

    /** After a portability dip the called parameter holds the routing number, and the number called is here. */
    private void readGenericAddress(Setup setup, int value, int length, boolean translated) {
        if (length > 3 && in.u8(value) == ADDRESS_DIALED) {
            setup.dialed = number(value + 1, length - 1, true);
        } else if (length > 3 && in.u8(value) == ADDRESS_PORTED && translated) {
            setup.lrn = setup.called;
            setup.called = number(value + 1, length - 1, false);
        }
    }

    /** ANSI has further natures for a number that several lines share, and one of them is international. */
    private long callingNumber(int value, int length, boolean ansi) {
        long number = number(value, length, false);
        boolean international = ansi && length > 2 && (in.u8(value) & 0x7F) == NATURE_SHARED_INTERNATIONAL;
        return international && nibble(value + 2, 0) != 1 ? PhoneNumber.saidAbroad(number) : number;
    }

    /** Natures 5 to 7 say that the number is the called party's, which tells nothing of the origin. */
    private long chargeNumber(int value, int length) {
        int nature = length == 0 ? 0 : in.u8(value) & 0x7F;
        return nature >= 5 && nature <= 7 ? PhoneNumber.BLANK : number(value, length, false);
    }

    private long number(int value, int length, boolean ansiCalled) {
        if (length == 0) {
            return PhoneNumber.BLANK;
        }
        int nature = in.u8(value) & 0x7F;
        int count = (length - 2) * 2 - (in.u8(value) >> 7);
        int prefix = 0;
        if (nature == NATURE_INTERNATIONAL || (ansiCalled && nature == NATURE_OPERATOR_INTERNATIONAL)) {
            digits[prefix++] = '+';
        } else if (ansiCalled && nature == NATURE_950 && count <= 4) {
            return PhoneNumber.parse(
                    "950" + (count == 4 ? new String(digits, 0, unpack(value + 2, 4, 0), US_ASCII) : "0000"));
        }
        boolean operator = ansiCalled && nature >= NATURE_OPERATOR_FIRST && nature <= NATURE_OPERATOR_LAST;
        return PhoneNumber.parse(digits, 0, unpack(value + 2, count, prefix)) | (operator ? PhoneNumber.OPERATOR : 0);
    }

    /** The carrier of a 101XXXX that the switch has left before a number. Its first byte rules out nearly every call. */
    private int accessCode(int value, int length) {
        return length > 5 && in.u8(value + 2) == DIGITS_1_0
                ? AttachedNumber.parse(new String(digits, 0, unpack(value + 2, 7, 0), US_ASCII))
                        .accessCode()
                : Carrier.NONE;
    }

    private int carrier(int value, int length) {
        if (length < 3) {
            return Carrier.NONE;
        }
        int count = (in.u8(value) & 0xF) == THREE_DIGIT_PLAN ? 3 : 4;
        int carrier = 0;
        for (int i = 0; i < count; i++) {
            if (nibble(value + 1, i) > 9) {
                return Carrier.NONE;
            }
            carrier = carrier * 10 + nibble(value + 1, i);
        }
        return carrier == 0 ? Carrier.NONE : carrier;
    }

    /** Writes digits as ASCII behind a prefix, and returns where they end. Codes above 9 are no digits. */
    private int unpack(int at, int count, int prefix) {
        int end = prefix;
        for (int i = 0; i < count; i += 2) {
            int pair = in.u8(at + i / 2);
            if ((pair & 0xF) <= 9) {
                digits[end++] = (byte) ('0' + (pair & 0xF));
            }
            if (i + 1 < count && pair >> 4 <= 9) {
                digits[end++] = (byte) ('0' + (pair >> 4));
            }
        }
        return end;
    }

    /** The first digit is in the low half of a byte. */
    private int nibble(int at, int index) {
        return in.u8(at + index / 2) >> (index % 2 * 4) & 0xF;
    }
}
