package io.offhook.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;

/** Writes a stored value: numbers as zigzag varints, text and bytes behind their length. */
public final class Packer {
    static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** How many bits of a number fit in eight bytes. */
    private static final int WORD_BITS = 56;

    private static final long MORE_FOLLOWS = 0x8080808080808080L;

    private byte[] bytes;
    private int size;

    public Packer() {
        this(128);
    }

    public Packer(int expectedBytes) {
        bytes = new byte[expectedBytes];
    }

    public Packer number(long value) {
        reserve(10);
        long rest = (value << 1) ^ (value >> 63);
        if (rest >>> WORD_BITS != 0) {
            return longNumber(rest);
        }
        // Lengths vary from one number to the next, so all seven-bit groups are spread at once, without a branch.
        int length = (Long.SIZE + 6 - Long.numberOfLeadingZeros(rest | 1)) / 7;
        long halves = (rest & 0x0FFFFFFFL) | (rest & 0x00FFFFFFF0000000L) << 4;
        long quarters = (halves & 0x00003FFF00003FFFL) | (halves & 0x0FFFC0000FFFC000L) << 2;
        long groups = (quarters & 0x007F007F007F007FL) | (quarters & 0x3F803F803F803F80L) << 1;
        WORD.set(bytes, size, groups | (MORE_FOLLOWS & ((1L << (Byte.SIZE * (length - 1))) - 1)));
        size += length;
        return this;
    }

    private Packer longNumber(long zigzag) {
        long rest = zigzag;
        while ((rest & ~0x7FL) != 0) {
            bytes[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        bytes[size++] = (byte) rest;
        return this;
    }

    /** All eight bytes of a number, which is shorter and quicker for a hash. */
    public Packer word(long value) {
        reserve(Long.BYTES);
        WORD.set(bytes, size, value);
        size += Long.BYTES;
        return this;
    }

    public Packer flag(boolean value) {
        return number(value ? 1 : 0);
    }

    /** Stores the ordinal, so a stored enum may only grow at its end. */
    public Packer choice(Enum<?> value) {
        return number(value.ordinal());
    }

    public Packer text(String value) {
        int start = size;
        number(value.length()).reserve(value.length());
        byte[] out = bytes;
        int at = size;
        int all = 0;
        for (int i = 0; i < value.length(); i++) {
            all |= value.charAt(i);
            out[at + i] = (byte) value.charAt(i);
        }
        size = all > 0x7F ? start : at + value.length();
        return all > 0x7F ? bytes(value.getBytes(UTF_8)) : this;
    }

    public Packer bytes(byte[] value) {
        return number(value.length).raw(value, 0, value.length);
    }

    public Packer bytes(ByteBuffer buffer, int from, int length) {
        number(length).reserve(length);
        buffer.get(from, bytes, size, length);
        size += length;
        return this;
    }

    /** Adds bytes with no length before them. */
    public Packer raw(byte[] array, int from, int to) {
        reserve(to - from);
        System.arraycopy(array, from, bytes, size, to - from);
        size += to - from;
        return this;
    }

    public Packer repeat(byte value, int times) {
        reserve(times);
        Arrays.fill(bytes, size, size + times, value);
        size += times;
        return this;
    }

    public <T> Packer list(Collection<T> items, BiConsumer<T, Packer> packItem) {
        number(items.size());
        for (T item : items) {
            packItem.accept(item, this);
        }
        return this;
    }

    public Packer texts(Collection<String> items) {
        return list(items, (item, out) -> out.text(item));
    }

    /** Adds all that another has been given. */
    public Packer append(Packer other) {
        return raw(other.bytes, 0, other.size);
    }

    public int size() {
        return size;
    }

    public Packer clear() {
        size = 0;
        return this;
    }

    /** Its own array, of which {@link #size} bytes are used. It is good until more is added. */
    public byte[] array() {
        return bytes;
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
        }
    }
}
