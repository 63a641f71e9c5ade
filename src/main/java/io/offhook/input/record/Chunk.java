package io.offhook.input.record;

import java.util.Arrays;

/**
 * Whole records from one source, as they arrived: the unit that is journaled, decoded and applied.
 *
 * @param firstLine the line number of the first text record
 * @param length how much of {@code bytes} is used
 */
public record Chunk(String source, Layout layout, long firstLine, long receivedMs, byte[] bytes, int length) {
    /** The record between two offsets, copied out. */
    public Origin origin(long position, int from, int to) {
        return Origin.of(source, position, layout, receivedMs, Arrays.copyOfRange(bytes, from, to));
    }

    /** Other bytes from the same arrival. */
    public Chunk holding(long line, byte[] content) {
        return new Chunk(source, layout, line, receivedMs, content, content.length);
    }
}
