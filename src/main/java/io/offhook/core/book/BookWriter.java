package io.offhook.core.book;

import static java.util.Objects.requireNonNull;

import io.offhook.input.chunk.LoadDay;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Appends rows to the call book. It keeps a block open for each {@link Shelf} until that is full, or until a flush. One thread. */
public final class BookWriter {
    /** Records in no order keep a block open for each of their days. A row takes some 200 bytes until it is stored. */
    private static final int MOST_OPEN_ROWS = 24_000;

    private static final int MOST_SPARE_BLOCKS = 2;

    private final BiConsumer<String, byte[]> out;
    private final Supplier<String> names;
    private final Map<Shelf, OpenBlock> open = new LinkedHashMap<>();
    private final Deque<OpenBlock> spare = new ArrayDeque<>();
    private final PackedRows one = new PackedRows();
    private final Packer buffer = new Packer();
    private @Nullable Shelf lastShelf;
    private OpenBlock lastBlock = new OpenBlock();
    private Block.Source source = new Block.Source("", Place.NOWHERE.load());
    private long blocks;
    private int openRows;

    /** @param names gives the start of a block's name, as it is stored. No other writer of these books may be given the same */
    public BookWriter(BiConsumer<String, byte[]> out, Supplier<String> names) {
        this.out = out;
        this.names = names;
    }

    public void add(Shelf shelf, BookRow row) {
        Place place = row.place;
        one.clear().put(0, row);
        from(place.source(), place.load());
        add(
                shelf,
                2 * row.fate.ordinal() + (row.isReversal ? 1 : 0),
                place.entry(),
                place.row(),
                place.position(),
                one,
                0);
    }

    /** Says where the packed rows that follow come from. */
    public void from(String name, LoadDay load) {
        if (!name.equals(source.name())
                || load.load() != source.load().load()
                || load.day() != source.load().day()) {
            source = new Block.Source(name, load);
        }
    }

    /** The hot path: a row that a decoder has packed. */
    public void add(Shelf shelf, Fate fate, long entry, int row, long position, PackedRows packed, int index) {
        add(shelf, 2 * fate.ordinal(), entry, row, position, packed, index);
    }

    private void add(Shelf shelf, int fate, long entry, int row, long position, PackedRows packed, int index) {
        if (!Objects.equals(shelf, lastShelf)) {
            lastShelf = shelf;
            lastBlock = open.computeIfAbsent(shelf, any -> spare.isEmpty() ? new OpenBlock() : spare.pop());
        }
        lastBlock.add(fate, entry, row, source, position, packed, index);
        openRows++;
        if (lastBlock.isFull()) {
            store(shelf, requireNonNull(open.remove(shelf)));
        } else if (openRows >= MOST_OPEN_ROWS) {
            flush();
        }
    }

    private void store(Shelf shelf, OpenBlock block) {
        openRows -= block.rows();
        lastShelf = null;
        block.store(shelf, names.get() + "-" + Store.step(blocks++), buffer, out);
        if (spare.size() < MOST_SPARE_BLOCKS) {
            spare.push(block);
        }
    }

    public void flush() {
        open.forEach(this::store);
        open.clear();
    }
}
