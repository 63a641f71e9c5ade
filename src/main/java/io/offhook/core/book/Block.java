package io.offhook.core.book;

import io.offhook.core.usage.KeyKind;
import io.offhook.input.chunk.LoadDay;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Some thousands of rows of one {@link Shelf}. Its head has their numbers, so a search for one reads no other block's body.
 *
 * <pre>
 * call-day/DAY          empty: the day has blocks
 * call-index/DAY/NAME   the head: this record's fields, then the numbers of each row
 * calls/NAME            the body. For each row: its flags   what they announce   its row in the entry, less the last row's
 *                       how much of the last id it shares, and the rest of its own   its facts, as in {@link RowCodec}
 * flags   bits 0-2 fate   3 a reversal   4 another source: its number, and at its first use its name, load and day
 *         5 another entry, less the last   6 a position that has not moved with its row: by how much
 * </pre>
 *
 * @param firstEntry with {@code lastEntry}, the range of the journal that its rows' records lie in
 */
public record Block(
        String name, Shelf shelf, int rows, int reversals, long firstEntry, long lastEntry, List<LoadDay> loads) {
    static final int FATE = 7;
    static final int REVERSAL = 8;
    static final int OTHER_SOURCE = 16;
    static final int OTHER_ENTRY = 32;
    static final int OTHER_POSITION = 64;

    private static final Fate[] FATES = Fate.values();

    /** What the rows of a run share. */
    record Source(String name, LoadDay load) {}

    static String headPrefix(int day) {
        return KeyKind.CALL_INDEX.prefix() + day + "/";
    }

    String headKey() {
        return headPrefix(shelf.day()) + name;
    }

    String bodyKey() {
        return KeyKind.CALLS.prefix() + name;
    }

    Packer pack(Packer out) {
        shelf.pack(out.text(name))
                .number(rows)
                .number(reversals)
                .number(firstEntry)
                .number(lastEntry);
        return out.list(loads, (load, each) -> each.number(load.load()).number(load.day()));
    }

    /** Leaves the reader at the numbers. */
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

    /** Gives each row in turn, in one object. A block that has expired since it was listed has none. */
    void forEach(Store store, Consumer<BookRow> visitor) {
        byte[] head = store.get(headKey());
        byte[] body = store.get(bodyKey());
        if (head == null || body == null) {
            return;
        }
        Unpacker numbers = new Unpacker(head);
        unpack(numbers);
        Unpacker in = new Unpacker(body);
        List<Source> sources = new ArrayList<>();
        Source source = new Source("", Place.NOWHERE.load());
        Packer id = new Packer();
        BookRow row = new BookRow();
        long entry = 0;
        long position = 0;
        for (int index = 0; in.hasMore(); ) {
            int flags = in.octet();
            if ((flags & OTHER_SOURCE) != 0) {
                int number = in.integer();
                if (number == sources.size()) {
                    sources.add(new Source(in.text(), new LoadDay(in.number(), in.integer())));
                }
                source = sources.get(number);
            }
            entry += (flags & OTHER_ENTRY) == 0 ? 0 : in.number();
            position += (flags & OTHER_POSITION) == 0 ? 0 : in.number();
            int step = in.integer();
            index += step;
            position += step;
            in.appendBytes(id.cutTo(in.integer()));
            row.of(
                    new Place(entry, index, source.name, position, source.load),
                    FATES[flags & FATE],
                    shelf.day(),
                    BookRow.Form.BARE);
            row.isReversal = (flags & REVERSAL) != 0;
            row.call.idLiesAt(id.array(), 0, id.size());
            RowCodec.unpack(in, numbers, row);
            visitor.accept(row);
        }
    }
}
