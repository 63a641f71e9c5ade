package io.offhook.core.assembly.held;

import io.offhook.input.chunk.MergedSources;
import io.offhook.input.record.Setup;
import io.offhook.store.Packer;
import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * Whole records, in cells of {@link Slabs}. Nearly all are written once and never read. One thread.
 *
 * <pre>
 *  0  its journal entry, 8 bytes              24  its row in the entry, 4 bytes     32  the setup of an opening, as words
 *  8  its position in its source, 8 bytes     28  its length, 3 bytes                   the record as it came
 * 16  when it arrived, 8 bytes                31  how many words of setup, 1 byte
 * </pre>
 */
final class RecordCells {
    private static final int POSITION = 8;
    private static final int RECEIVED = 16;
    private static final int ROW = 24;
    private static final int LENGTH = 28;
    private static final int SETUP_WORDS = 31;
    private static final int SETUP = 32;

    final Slabs slabs;

    private final long[] words = new long[Setup.MOST_WORDS];

    RecordCells(Slabs slabs) {
        this.slabs = slabs;
    }

    /** Starts a cell, which {@link #fill} must finish, and gives its address. */
    long open(PendingRecords.Source source, int row, long position, int length, int setupWords) {
        long address = slabs.take(SETUP + setupWords * Long.BYTES + length);
        int at = Slabs.offset(address);
        slabs.slab(address)
                .putLong(at, source.entry())
                .putLong(at + POSITION, position)
                .putLong(at + RECEIVED, source.receivedMs())
                .putLong(at + ROW, (long) (setupWords << 24 | length) << Integer.SIZE | Integer.toUnsignedLong(row));
        return address;
    }

    void fill(long address, long[] setups, int setupAt, int setupWords, byte[] bytes, int from, int to) {
        ByteBuffer slab = slabs.slab(address);
        int at = Slabs.offset(address) + SETUP;
        for (int i = 0; i < setupWords; i++) {
            slab.putLong(at + i * Long.BYTES, setups[setupAt + i]);
        }
        slab.put(at + setupWords * Long.BYTES, bytes, from, to - from);
    }

    long entry(long address) {
        return slabs.slab(address).getLong(Slabs.offset(address));
    }

    long position(long address) {
        return slabs.slab(address).getLong(Slabs.offset(address) + POSITION);
    }

    long receivedMs(long address) {
        return slabs.slab(address).getLong(Slabs.offset(address) + RECEIVED);
    }

    int row(long address) {
        return slabs.slab(address).getInt(Slabs.offset(address) + ROW);
    }

    void readSetup(long address, Setup into) {
        ByteBuffer slab = slabs.slab(address);
        for (int i = 0; i < setupWords(address); i++) {
            words[i] = slab.getLong(Slabs.offset(address) + SETUP + i * Long.BYTES);
        }
        into.fromWords(words, 0);
    }

    byte[] content(long address) {
        byte[] content = new byte[length(address)];
        slabs.slab(address).get(contentAt(address), content);
        return content;
    }

    void pack(long address, Packer out) {
        out.number(entry(address)).number(row(address)).number(MergedSources.position(position(address)));
        out.number(receivedMs(address)).bytes(slabs.slab(address), contentAt(address), length(address));
    }

    /** Four bytes of the record, the highest first. */
    int word(long address, int offset) {
        return Integer.reverseBytes(slabs.slab(address).getInt(contentAt(address) + offset));
    }

    /** Reads a cell's start, to bring it into the cache. */
    long touch(long address) {
        ByteBuffer slab = slabs.slab(address);
        int at = Slabs.offset(address);
        return (long) slab.get(at) + slab.get(Math.min(at + Slabs.CACHE_LINE, Slabs.BYTES - 1));
    }

    /** Moves a cell out of its slab, if that is one of some, and gives its address. */
    long movedOutOf(BitSet emptied, long address) {
        if (!emptied.get(Slabs.number(address))) {
            return address;
        }
        int bytes = contentAt(address) - Slabs.offset(address) + length(address);
        long moved = slabs.take(bytes);
        slabs.slab(moved).put(Slabs.offset(moved), slabs.slab(address), Slabs.offset(address), bytes);
        slabs.release(address);
        return moved;
    }

    private int contentAt(long address) {
        return Slabs.offset(address) + SETUP + setupWords(address) * Long.BYTES;
    }

    private int setupWords(long address) {
        return slabs.slab(address).get(Slabs.offset(address) + SETUP_WORDS);
    }

    private int length(long address) {
        return slabs.slab(address).getInt(Slabs.offset(address) + LENGTH) & 0xFFFFFF;
    }
}
