package io.offhook.model.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.stream.LongStream;

/**
 * A normalised telephone number in one long. Zero is a blank number.
 *
 * <pre>
 *  bits 0-49  the digits as a number, or a hash of text that is no number
 *       50-53 how many digits
 *       54    the digits start with a country code other than 1
 *       55    it is text
 *       56    it was dialed through an operator prefix
 *       57    its nature of address says that it is abroad
 * </pre>
 */
public final class PhoneNumber {
    public static final long BLANK = 0;
    public static final long OPERATOR = 1L << 56;

    private static final int LENGTH_SHIFT = 50;
    private static final long DIGITS = (1L << LENGTH_SHIFT) - 1;
    private static final long ABROAD = 1L << 54;
    private static final long TEXT = 1L << 55;
    private static final long SAID_ABROAD = 1L << 57;

    /** Stands for any word or digits that a switch writes for a number that it may not or cannot give. */
    public static final long WITHHELD = TEXT;

    private static final long RESTRICTED_ON_A_KEYPAD = national(7_378_742_833L);
    private static final int MOST_DIGITS = 15;
    private static final int ACCESS_CODE_DIGITS = 7;
    private static final long[] POWERS =
            LongStream.iterate(1, power -> power * 10).limit(19).toArray();

    private PhoneNumber() {}

    public static long parse(String typed) {
        byte[] bytes = typed.getBytes(UTF_8);
        return parse(bytes, 0, bytes.length);
    }

    /** Drops punctuation, a carrier access code (101XXXX) and a leading 0, 1 or +1. */
    public static long parse(byte[] bytes, int from, int to) {
        long usual = parseUsual(bytes, from, to);
        return usual != BLANK || from == to ? usual : parseAsTyped(bytes, from, to);
    }

    /** Reads ten digits that start with an area code, alone or behind 1 or +1. Gives {@link #BLANK} for anything else. */
    public static long parseUsual(byte[] bytes, int from, int to) {
        int length = to - from;
        boolean usual =
                length == 10 || ((length == 11 || (length == 12 && bytes[from] == '+')) && bytes[to - 11] == '1');
        return usual ? parseTenDigits(bytes, to - 10) : BLANK;
    }

    /** Reads ten digits that start with an area code. Gives {@link #BLANK} for anything else. */
    private static long parseTenDigits(byte[] bytes, int from) {
        int first = bytes[from] - '0';
        int second = bytes[from + 1] - '0';
        long lastEight = eightDigits(Hashing.word(bytes, from + 2));
        return first < 2 || first > 9 || second < 0 || second > 9 || lastEight < 0
                ? BLANK
                : national((first * 10L + second) * 100_000_000 + lastEight);
    }

    /** Converts eight ASCII digits at once, by pairs, then fours; negative if any is not a digit. */
    public static long eightDigits(long word) {
        long digits = word ^ 0x3030303030303030L;
        if (((digits | (digits + 0x0606060606060606L)) & 0xF0F0F0F0F0F0F0F0L) != 0) {
            return -1;
        }
        long pairs = (digits * 10 + (digits >>> 8)) & 0x00FF00FF00FF00FFL;
        long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000FFFF0000FFFFL;
        return (fours & 0xFFFF) * 10_000 + (fours >>> 32);
    }

    private static long parseAsTyped(byte[] bytes, int from, int to) {
        int end = withoutSpreadsheetDecimals(bytes, from, to);
        long digits = 0;
        int count = 0;
        boolean plus = false;
        boolean accessCodeSeen = false;
        for (int at = from; at < end; at++) {
            int letter = letterAt(bytes, from, at);
            if (letter >= '0' && letter <= '9' && count < POWERS.length - 1) {
                digits = digits * 10 + (letter - '0');
                if (isAccessCode(digits, ++count) && !plus && !accessCodeSeen) {
                    accessCodeSeen = true;
                    digits = 0;
                    count = 0;
                }
            } else if (letter == '+') {
                plus |= count == 0;
            } else if (letter > 0 && Character.isLetterOrDigit(letter)) {
                return TEXT | (Hashing.high(bytes, from, to) & DIGITS);
            }
        }
        return plus ? international(digits, count) : dialed(digits, count);
    }

    /** Whether the first digits that were dialed are 101 and a carrier's code. */
    static boolean isAccessCode(long digits, int count) {
        return count == ACCESS_CODE_DIGITS && digits / 10_000 == 101;
    }

    /** The last of a full-width digit's three bytes reads as that digit. */
    private static int letterAt(byte[] bytes, int from, int at) {
        int digit = bytes[at] - (byte) 0x90;
        boolean wide = at - from >= 2 && bytes[at - 2] == (byte) 0xEF && bytes[at - 1] == (byte) 0xBC;
        return wide && digit >= 0 && digit <= 9 ? '0' + digit : bytes[at];
    }

    /** Ten digits that start with an area code. */
    public static long national(long digits) {
        return 10L << LENGTH_SHIFT | digits;
    }

    /** Digits outside the North American plan, whatever they start with. */
    public static long abroad(long digits) {
        return ABROAD | pack(digits, Long.toString(digits).length());
    }

    /** Marks a number as abroad, and leaves it the identity that it had without that. */
    public static long saidAbroad(long number) {
        return number == BLANK ? BLANK : number | SAID_ABROAD;
    }

    private static long dialed(long digits, int count) {
        if (count == 0) {
            return BLANK;
        }
        if (count > 3 && digits / POWERS[count - 3] == 11) {
            return international(digits % POWERS[count - 3], count - 3);
        }
        if (count > 2 && digits / POWERS[count - 2] == 1) {
            return OPERATOR | international(digits % POWERS[count - 2], count - 2);
        }
        if (digits == 0) {
            // Switches fill a missing number with zeros; only 0 and 00 reach an operator.
            return count <= 2 ? OPERATOR : BLANK;
        }
        long first = digits / POWERS[count - 1];
        if (first == 0) {
            return OPERATOR | pack(digits, count - 1);
        }
        return first == 1 && (count == 11 || count == 8)
                ? pack(digits % POWERS[count - 1], count - 1)
                : pack(digits, count);
    }

    private static long international(long digits, int count) {
        if (count == 0) {
            return BLANK;
        }
        return digits / POWERS[count - 1] == 1
                ? pack(digits % POWERS[count - 1], count - 1)
                : ABROAD | pack(digits, count);
    }

    private static long pack(long digits, int count) {
        return count > MOST_DIGITS
                ? TEXT | (Hashing.high(count, digits) & DIGITS)
                : (long) count << LENGTH_SHIFT | digits;
    }

    /** A data frame writes 6025550101.0 for a number in a column that has blanks. */
    private static int withoutSpreadsheetDecimals(byte[] bytes, int from, int to) {
        int end = to;
        while (end > from && to - end < 2 && bytes[end - 1] == '0') {
            end--;
        }
        return end < to && end > from && bytes[end - 1] == '.' ? end - 1 : to;
    }

    /** The number without how it was dialed, as a call's identity takes it. */
    public static long bare(long number) {
        return number & ~(OPERATOR | SAID_ABROAD);
    }

    public static boolean isOperator(long number) {
        return (number & OPERATOR) != 0;
    }

    /** Whether it is ten digits that need no closer look. */
    public static boolean isPlain(long number) {
        return number >>> LENGTH_SHIFT == 10
                && number != RESTRICTED_ON_A_KEYPAD
                && (number & DIGITS) < 9_999_999_999L
                && (number & DIGITS) >= 2_000_000_000L;
    }

    /** Whether it is text, or has more digits than a number here does, and so may hide one. */
    public static boolean isUnreadable(long number) {
        return isText(number) ? number != WITHHELD : !isAbroad(number) && (number >>> LENGTH_SHIFT & 0xF) > 10;
    }

    /** Whether it has ten digits, and nothing else. */
    public static boolean isNational(long number) {
        return (number & ~DIGITS) == national(0);
    }

    public static boolean isText(long number) {
        return (number & TEXT) != 0;
    }

    /** The area code and exchange of a ten-digit number, else 0. */
    public static int exchange(long number) {
        return hasDigits(number, 10) ? (int) ((number & DIGITS) / 10_000) : 0;
    }

    public static int exchangeOfNumberOrJip(long number) {
        return hasDigits(number, 6) ? (int) (number & DIGITS) : exchange(number);
    }

    public static int thousandsDigit(long number) {
        return (int) ((number & DIGITS) / 1000 % 10);
    }

    /** 911, 411 and their like, with or without a 1 before them. */
    public static boolean isN11(long number) {
        long code = (number & DIGITS) - (hasDigits(number, 4) ? 1000 : 0);
        return (hasDigits(number, 3) || hasDigits(number, 4)) && code % 100 == 11 && code > 200 && code < 1000;
    }

    public static boolean isAbroad(long number) {
        return (number & (ABROAD | SAID_ABROAD)) != 0;
    }

    public static boolean is950(long number) {
        return hasDigits(number, 7) && (number & DIGITS) / 10_000 == 950;
    }

    /** The area code of a ten-digit number, else 0. */
    public static int areaCode(long number) {
        return hasDigits(number, 10) ? (int) ((number & DIGITS) / 10_000_000) : 0;
    }

    /** As {@link #areaCode}, but three digits are an area code alone, as a switch sends when it cannot tell the caller's line. */
    public static int areaCodeOfCaller(long number) {
        return hasDigits(number, 3) ? (int) (number & DIGITS) : areaCode(number);
    }

    /** Whether it has seven digits. A 950 number is whole without an area code. */
    public static boolean lacksAreaCode(long number) {
        return hasDigits(number, 7) && !is950(number);
    }

    /** Seven digits behind an area code, or as they are if that is 0. */
    public static long inAreaCode(int areaCode, long sevenDigits) {
        return areaCode == 0 ? sevenDigits : national(areaCode * 10_000_000L + (sevenDigits & DIGITS));
    }

    /** A jurisdiction information parameter is an area code and an exchange. */
    public static int jipAreaCode(long jip) {
        return hasDigits(jip, 6) ? (int) ((jip & DIGITS) / 1000) : areaCode(jip);
    }

    private static boolean hasDigits(long number, int count) {
        return (number & ~OPERATOR) >>> LENGTH_SHIFT == count;
    }

    public static String format(long number) {
        if (number == BLANK) {
            return "";
        } else if (isText(number)) {
            return number == WITHHELD ? "(withheld)" : "(text)";
        }
        int count = (int) (number >>> LENGTH_SHIFT) & 0xF;
        String digits = Long.toString(POWERS[count] + (number & DIGITS)).substring(1);
        return (isAbroad(number) ? isOperator(number) ? "01" : "011" : isOperator(number) ? "0" : "") + digits;
    }
}
