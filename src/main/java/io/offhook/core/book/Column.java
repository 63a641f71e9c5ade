package io.offhook.core.book;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;

/**
 * One word of each of a block's rows. It is stored as the least of them, and then each one's excess over that in as many bits as
 * the greatest needs. So a column that never varies takes no room, and any row can be read without those before it.
 */
final class Column {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** A wider value might not lie within the eight bytes that start with its first bit, so it takes all 64. */
    private static final int WIDEST = Long.SIZE - Byte.SIZE;

    private final byte[] bytes;
    private final int from;
    private final long least;
    private final int width;
    private final long mask;

    /** Moves the reader past it. */
    Column(Unpacker in, int rows) {
        this.least = in.number();
        this.width = in.integer();
        this.mask = width == Long.SIZE ? -1 : (1L << width) - 1;
        this.bytes = in.array();
        this.from = in.offset();
        in.skip(size(rows, width));
    }

    long get(int row) {
        int bit = row * width;
        return width == 0 ? least : least + (((long) WORD.get(bytes, from + (bit >>> 3)) >>> (bit & 7)) & mask);
    }

    /** Adds the rows that have a value to a set. */
    void find(long value, int rows, BitSet found) {
        for (int row = 0; row < rows && Long.compareUnsigned(value - least, mask) <= 0; row++) {
            if (get(row) == value) {
                found.set(row);
            }
        }
    }

    /** With room to read a whole word at its last value. */
    private static int size(int rows, int width) {
        return width == 0 ? 0 : rows * width / Byte.SIZE + Long.BYTES;
    }

    static boolean isConstant(long[] values, int rows) {
        return Arrays.equals(values, 0, rows - 1, values, 1, rows);
    }

    static void pack(long[] values, int rows, Packer out) {
        long least = values[0];
        long greatest = values[0];
        for (int row = isConstant(values, rows) ? rows : 1; row < rows; row++) {
            least = Math.min(least, values[row]);
            greatest = Math.max(greatest, values[row]);
        }
        int needed = Long.SIZE - Long.numberOfLeadingZeros(greatest - least);
        int width = needed > WIDEST ? Long.SIZE : needed;
        int at = out.number(least).number(width).size();
        if (width > 0) {
            packBits(
                    values,
                    rows,
                    least,
                    width,
                    out.repeat((byte) 0, size(rows, width)).array(),
                    at);
        }
    }

    private static void packBits(long[] values, int rows, long least, int width, byte[] bytes, int from) {
        int at = from;
        long pending = 0;
        for (int row = 0, bits = 0; row < rows; row++) {
            long excess = values[row] - least;
            pending |= excess << bits;
            bits += width;
            if (bits >= Long.SIZE) {
                WORD.set(bytes, at, pending);
                at += Long.BYTES;
                bits -= Long.SIZE;
                pending = bits == 0 ? 0 : excess >>> (width - bits);
            }
        }
        WORD.set(bytes, at, pending);
    }
}
