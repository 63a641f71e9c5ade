package io.offhook.core.book;

import io.offhook.input.chunk.LoadDay;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Appends rows to the call book. It keeps a block open for each {@link Shelf} until that is full, or until a flush. One thread. */
public final class BookWriter {
    private static final int FULL_BYTES = 250_000;

    /** Records in no order keep a block open for each of their days. */
    private static final int MOST_OPEN_BYTES = 4 << 20;

    private static final int MOST_SPARE_BUFFERS = 8;

    private final BiConsumer<String, byte[]> out;
    private final Supplier<String> names;
    private final Map<Shelf, OpenBlock> open = new LinkedHashMap<>();
    private final Deque<Packer> spare = new ArrayDeque<>();
    private final PackedRows one = new PackedRows();
    private @Nullable OpenBlock last;
    private Block.Source source = new Block.Source("", Place.NOWHERE.load());
    private long blocks;
    private int openBytes;

    /** @param names gives the start of the next block's name. No other writer of these books may be given the same */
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
                row.fate.ordinal() | (row.isReversal ? Block.REVERSAL : 0),
                place.entry(),
                place.row(),
                place.position(),
                one,
                0);
    }

    /** Says where the packed rows that follow come from. */
    public void from(String name, LoadDay load) {
        if (!name.equals(source.name()) || !load.equals(source.load())) {
            source = new Block.Source(name, load);
        }
    }

    /** The hot path: a row that a decoder has packed. */
    public void add(Shelf shelf, Fate fate, long entry, int row, long position, PackedRows packed, int index) {
        add(shelf, fate.ordinal(), entry, row, position, packed, index);
    }

    private void add(Shelf shelf, int flags, long entry, int row, long position, PackedRows packed, int index) {
        OpenBlock block = last != null && last.shelf.equals(shelf) ? last : open.computeIfAbsent(shelf, this::start);
        last = block;
        openBytes -= block.bytes();
        block.add(flags, entry, row, source, position, packed, index);
        openBytes += block.bytes();
        if (block.bytes() >= FULL_BYTES) {
            open.remove(shelf);
            store(block);
        } else if (openBytes >= MOST_OPEN_BYTES) {
            flush();
        }
    }

    private OpenBlock start(Shelf shelf) {
        return new OpenBlock(shelf, names.get() + "-" + Store.step(blocks++), buffer(), buffer());
    }

    private Packer buffer() {
        return spare.isEmpty() ? new Packer() : spare.pop();
    }

    private void store(OpenBlock block) {
        openBytes -= block.bytes();
        last = null;
        block.store(out, spare);
        while (spare.size() > MOST_SPARE_BUFFERS) {
            spare.removeLast();
        }
    }

    public void flush() {
        open.values().forEach(this::store);
        open.clear();
    }
}
