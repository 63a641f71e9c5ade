package io.offhook.core.book;

import io.offhook.model.call.PhoneNumber;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The telephone numbers of a block's rows. Nearly all are blank or have ten digits, and fit 34 bits. Any other would widen its
 * whole column, so it stands in a list, and its column has only its place there.
 */
final class NumberColumns {
    private static final long BEFORE_TEN_DIGITS = PhoneNumber.national(0) - 1;
    private static final long FIRST_LISTED = 10_000_000_001L;

    private static final int[] WORDS =
            RowWords.NUMBERS.stream().mapToInt(word -> word).toArray();

    private final Column[] columns = new Column[WORDS.length];
    private final List<Long> listed;
    private final int rows;

    NumberColumns(byte[] stored, int rows) {
        Unpacker in = new Unpacker(stored);
        Arrays.setAll(columns, any -> new Column(in, rows));
        this.listed = in.list(Unpacker::number);
        this.rows = rows;
    }

    /** It overwrites the columns that it is given. */
    static void pack(long[][] words, int rows, Packer out) {
        Map<Long, Integer> places = new LinkedHashMap<>();
        for (int column : WORDS) {
            long[] numbers = words[column];
            for (int row = numbers[0] == PhoneNumber.BLANK && Column.isConstant(numbers, rows) ? rows : 0;
                    row < rows;
                    row++) {
                long number = numbers[row];
                if (number != PhoneNumber.BLANK) {
                    numbers[row] = PhoneNumber.isNational(number)
                            ? number - BEFORE_TEN_DIGITS
                            : FIRST_LISTED + places.computeIfAbsent(number, any -> places.size());
                }
            }
            Column.pack(numbers, rows, out);
        }
        out.list(places.keySet(), (number, each) -> each.number(number));
    }

    void read(int row, long[] words) {
        for (int column = 0; column < columns.length; column++) {
            long code = columns[column].get(row);
            words[WORDS[column]] = code == 0
                    ? PhoneNumber.BLANK
                    : code < FIRST_LISTED ? code + BEFORE_TEN_DIGITS : listed.get((int) (code - FIRST_LISTED));
        }
    }

    /** @param number as {@link PhoneNumber#bare} gives it; blank for all the rows */
    BitSet rowsWith(long number) {
        BitSet found = new BitSet(rows);
        if (number == PhoneNumber.BLANK) {
            found.set(0, rows);
        } else if (PhoneNumber.isNational(number)) {
            find(number - BEFORE_TEN_DIGITS, found);
        }
        for (int place = 0; place < listed.size(); place++) {
            if (listed.get(place) == BookRow.ANY_NUMBER || PhoneNumber.bare(listed.get(place)) == number) {
                find(FIRST_LISTED + place, found);
            }
        }
        return found;
    }

    private void find(long code, BitSet found) {
        Arrays.stream(columns).forEach(column -> column.find(code, rows, found));
    }
}
