package io.offhook.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;

/** Writes a stored value: numbers as zigzag varints, text and bytes behind their length. */
public final class Packer {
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
        while ((rest & ~0x7FL) != 0) {
            bytes[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        bytes[size++] = (byte) rest;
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
        for (int i = 0; i < value.length(); i++) {
            if (value.charAt(i) > 0x7F) {
                size = start;
                return bytes(value.getBytes(UTF_8));
            }
            bytes[size++] = (byte) value.charAt(i);
        }
        return this;
    }

    public Packer bytes(byte[] value) {
        return number(value.length).raw(value, 0, value.length);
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

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
        }
    }
}
