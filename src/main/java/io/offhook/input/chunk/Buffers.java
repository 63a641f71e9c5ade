package io.offhook.input.chunk;

import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** Reuses the arrays that hold chunks, so that a steady stream allocates none. */
public final class Buffers {
    /** Room for the largest packet that capture tools write. */
    public static final int SIZE = 264 * 1024;

    private static final BlockingQueue<byte[]> FREE = new ArrayBlockingQueue<>(96);

    private Buffers() {}

    public static byte[] take() {
        byte[] free = FREE.poll();
        return free == null ? new byte[SIZE] : free;
    }

    /** A pooled array for a large chunk, a fresh one for a small chunk. */
    public static byte[] ofAtLeast(int length) {
        return isLarge(length) ? take() : new byte[length];
    }

    public static byte[] copy(byte[] bytes, int from, int to) {
        byte[] copy = ofAtLeast(to - from);
        System.arraycopy(bytes, from, copy, 0, to - from);
        return copy;
    }

    /** Takes over an array, and gives one with the same start that wastes little room. */
    public static byte[] trim(byte[] bytes, int length) {
        if (isLarge(length)) {
            return bytes;
        }
        byte[] small = Arrays.copyOf(bytes, length);
        release(bytes);
        return small;
    }

    /** Whether so many bytes are worth a pooled array. */
    public static boolean isLarge(int length) {
        return length > SIZE / 16 && length <= SIZE;
    }

    /** The caller must not touch the array again. */
    public static void release(byte[] bytes) {
        if (bytes.length == SIZE) {
            FREE.offer(bytes);
        }
    }
}
