package io.offhook.core.book;

import io.offhook.core.state.KeyKind;
import io.offhook.input.chunk.LoadDay;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Some thousands of rows of one {@link Shelf}, stored by {@link Column}. A search for a number reads the rest of a block only if
 * its numbers have that one.
 *
 * <pre>
 * call-day/DAY          empty: the day has blocks
 * call-index/DAY/NAME   this record
 * calls/NAME/numbers    its {@link NumberColumns}
 * calls/NAME/rest       the other columns of {@link RowWords}, those below, its sources, and its ids one after the other
 * </pre>
 *
 * @param firstEntry with {@code lastEntry}, the range of the journal that its rows' records lie in
 */
public record Block(
        String name, Shelf shelf, int rows, int reversals, long firstEntry, long lastEntry, List<LoadDay> loads) {
    /** Twice the ordinal of its fate, and one more for a reversal. */
    static final int FATE = RowWords.COUNT;

    static final int SOURCE = FATE + 1;
    static final int ENTRY = FATE + 2;
    static final int ROW = FATE + 3;

    /** Less its row, since the two mostly rise together. */
    static final int POSITION = FATE + 4;

    static final int ID_LENGTH = FATE + 5;
    static final int COLUMNS = FATE + 6;

    static final int[] OTHER_COLUMNS = IntStream.range(0, COLUMNS)
            .filter(column -> !RowWords.NUMBERS.contains(column))
            .toArray();

    private static final Fate[] FATES = Fate.values();

    record Source(String name, LoadDay load) {
        void pack(Packer out) {
            out.text(name).number(load.load()).number(load.day());
        }

        static Source unpack(Unpacker in) {
            return new Source(in.text(), new LoadDay(in.number(), in.integer()));
        }
    }

    static String indexPrefix(int day) {
        return KeyKind.CALL_INDEX.prefix() + day + "/";
    }

    String indexKey() {
        return indexPrefix(shelf.day()) + name;
    }

    String numbersKey() {
        return KeyKind.CALLS.prefix() + name + "/numbers";
    }

    String restKey() {
        return KeyKind.CALLS.prefix() + name + "/rest";
    }

    Packer pack(Packer out) {
        shelf.pack(out.text(name))
                .number(rows)
                .number(reversals)
                .number(firstEntry)
                .number(lastEntry);
        return out.list(loads, (load, each) -> each.number(load.load()).number(load.day()));
    }

    static Block unpack(Unpacker in) {
        return new Block(
                in.text(),
                Shelf.unpack(in),
                in.integer(),
                in.integer(),
                in.number(),
                in.number(),
                in.list(each -> new LoadDay(each.number(), each.integer())));
    }

    public boolean overlaps(long fromEntry, long toEntry) {
        return firstEntry <= toEntry && fromEntry <= lastEntry;
    }

    /** Whether its range of the journal has any of some entries. */
    public boolean hasAnyOf(NavigableSet<Long> entries) {
        return !entries.subSet(firstEntry, true, lastEntry, true).isEmpty();
    }

    /**
     * Reads it from the store, and gives what passes on its rows, in turn and in one object. A block that has expired since it was
     * listed has none.
     *
     * @param number as {@link NumberColumns#rowsWith} takes it
     */
    Consumer<CallBook.Visitor> fetch(Store store, long number) {
        byte[] stored = store.get(numbersKey());
        NumberColumns numbers = stored == null ? null : new NumberColumns(stored, rows);
        BitSet wanted = numbers == null ? new BitSet() : numbers.rowsWith(number);
        byte[] rest = wanted.isEmpty() ? null : store.get(restKey());
        return numbers == null || rest == null
                ? visitor -> {}
                : visitor -> forEach(numbers, new Unpacker(rest), wanted, visitor);
    }

    private void forEach(NumberColumns numbers, Unpacker rest, BitSet wanted, CallBook.Visitor visitor) {
        Column[] columns = new Column[COLUMNS];
        for (int column : OTHER_COLUMNS) {
            columns[column] = new Column(rest, rows);
        }
        List<Source> sources = rest.list(Source::unpack);
        BookRow row = new BookRow();
        long[] words = new long[COLUMNS];
        int idFrom = rest.offset();
        for (int index = wanted.nextSetBit(0), passed = 0; index >= 0; index = wanted.nextSetBit(index + 1)) {
            for (; passed < index; passed++) {
                idFrom += (int) columns[ID_LENGTH].get(passed);
            }
            numbers.read(index, words);
            for (int column : OTHER_COLUMNS) {
                words[column] = columns[column].get(index);
            }
            Source source = sources.get((int) words[SOURCE]);
            row.place =
                    new Place(words[ENTRY], (int) words[ROW], source.name, words[POSITION] + words[ROW], source.load);
            row.fate = FATES[(int) words[FATE] / 2];
            row.isReversal = words[FATE] % 2 == 1;
            row.day = shelf.day();
            RowWords.read(words, row);
            row.call.idLiesAt(rest.array(), idFrom, idFrom + (int) words[ID_LENGTH]);
            if (row.form == BookRow.Form.UNREAD) {
                row.mentioned = LongStream.generate(new Unpacker(rest.array(), idFrom)::word)
                        .limit(words[ID_LENGTH] / Long.BYTES)
                        .toArray();
            }
            visitor.accept(shelf, row);
        }
    }
}
