package io.offhook.model.network;

import static java.util.Objects.requireNonNullElseGet;

import io.offhook.model.call.PhoneNumber;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A number for each exchange (NPA-NXX), for each block of a thousand numbers in one, or for a single telephone number. The
 * narrowest entry wins. Exchanges and blocks are arrays all through, since every call may look in them.
 */
public final class ExchangeTable {
    public static final int NONE = -1;

    private static final int EXCHANGE_DIGITS = 6;
    private static final int WHOLE_EXCHANGE = 10;

    /** By area code and then exchange: 0 for none, a value plus one, or minus one more than its place in {@link #divided}. */
    private final int[] @Nullable [] byAreaCode = new int[1000][];

    /** For an exchange with blocks of its own, the value of each block and then that of the rest, each plus one. */
    private int[] divided = new int[0];

    private int dividedLength;

    private final Map<Long, Integer> singles = new HashMap<>();

    /** As {@link #parse}, but it takes the ten digits of a single number too. */
    static String parseExchangeOrNumber(String typed) {
        long number = PhoneNumber.parse(typed);
        return PhoneNumber.isPlain(number) ? PhoneNumber.format(number) : parse(typed);
    }

    /** Gives the six or seven digits of an exchange as people write it. */
    public static String parse(String typed) {
        StringBuilder digits = new StringBuilder();
        boolean plain = true;
        for (char letter : (typed.endsWith(".0") && typed.indexOf('.') == typed.length() - 2
                        ? typed.substring(0, typed.length() - 2)
                        : typed)
                .toCharArray()) {
            if (letter >= '0' && letter <= '9') {
                digits.append(letter);
            } else {
                plain &= "-()/. ".indexOf(letter) >= 0;
            }
        }
        if (!plain
                || digits.length() < EXCHANGE_DIGITS
                || digits.length() > EXCHANGE_DIGITS + 1
                || digits.charAt(0) < '2') {
            throw new IllegalArgumentException(
                    "write an area code and exchange, as in 602-555, or with a thousands digit, as in 602-555-0");
        }
        return digits.toString();
    }

    /** False, with nothing changed, if it has that entry already. */
    boolean add(String digits, int value) {
        if (digits.length() > EXCHANGE_DIGITS + 1) {
            return singles.putIfAbsent(PhoneNumber.parse(digits), value) == null;
        }
        int exchange = Integer.parseInt(digits.substring(0, EXCHANGE_DIGITS));
        int[] page = requireNonNullElseGet(byAreaCode[exchange / 1000], () -> new int[1000]);
        byAreaCode[exchange / 1000] = page;
        int entry = page[exchange % 1000];
        int block = digits.length() == EXCHANGE_DIGITS ? WHOLE_EXCHANGE : digits.charAt(EXCHANGE_DIGITS) - '0';
        if (block != WHOLE_EXCHANGE && entry >= 0) {
            entry = divide(entry);
            page[exchange % 1000] = entry;
        }
        int[] holder = entry < 0 ? divided : page;
        int at = entry < 0 ? -1 - entry + block : exchange % 1000;
        boolean isNew = holder[at] == 0;
        holder[at] = isNew ? value + 1 : holder[at];
        return isNew;
    }

    private int divide(int entry) {
        int start = dividedLength;
        dividedLength += WHOLE_EXCHANGE + 1;
        divided = dividedLength <= divided.length ? divided : Arrays.copyOf(divided, 2 * dividedLength);
        divided[start + WHOLE_EXCHANGE] = entry;
        return -1 - start;
    }

    /** The value for a ten-digit number or a JIP, which has no thousands digit; {@link #NONE} if there is none. */
    public int find(long number) {
        Integer single = singles.isEmpty() ? null : singles.get(PhoneNumber.bare(number));
        if (single != null) {
            return single;
        }
        int exchange = PhoneNumber.exchangeOfNumberOrJip(number);
        int[] page = byAreaCode[exchange / 1000];
        int entry = page == null ? 0 : page[exchange % 1000];
        if (entry >= 0) {
            return entry - 1;
        }
        int own = PhoneNumber.exchange(number) == 0 ? 0 : divided[-1 - entry + PhoneNumber.thousandsDigit(number)];
        return (own == 0 ? divided[-1 - entry + WHOLE_EXCHANGE] : own) - 1;
    }
}
