package io.offhook.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/** Reads what a {@link Packer} wrote. */
public final class Unpacker {
    private final byte[] bytes;
    private int at;

    public Unpacker(byte[] bytes) {
        this(bytes, 0);
    }

    public Unpacker(byte[] bytes, int offset) {
        this.bytes = bytes;
        this.at = offset;
    }

    /** Where the next field starts. */
    public int offset() {
        return at;
    }

    public long word() {
        at += Long.BYTES;
        return (long) Packer.WORD.get(bytes, at - Long.BYTES);
    }

    public long number() {
        long zigzag = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = bytes[at++];
            zigzag |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
    }

    public int integer() {
        return Math.toIntExact(number());
    }

    /** The bytes that it reads, not a copy. */
    public byte[] array() {
        return bytes;
    }

    public void skip(int length) {
        at += length;
    }

    public boolean flag() {
        return number() != 0;
    }

    public <E extends Enum<E>> E choice(E[] values) {
        return values[integer()];
    }

    public String text() {
        int length = integer();
        at += length;
        return new String(bytes, at - length, length, UTF_8);
    }

    public byte[] bytes() {
        int length = integer();
        Objects.checkFromIndexSize(at, length, bytes.length);
        at += length;
        return Arrays.copyOfRange(bytes, at - length, at);
    }

    public boolean hasMore() {
        return at < bytes.length;
    }

    public byte[] rest() {
        return Arrays.copyOfRange(bytes, at, bytes.length);
    }

    public <T> List<T> list(Function<Unpacker, T> unpackItem) {
        List<T> items = new ArrayList<>();
        for (int left = integer(); left > 0; left--) {
            items.add(unpackItem.apply(this));
        }
        return items;
    }
}
