package io.offhook.input.chunk;

import java.util.Arrays;

/**
 * Whole records from one source, as they arrived: the unit that is journaled, decoded and applied.
 *
 * @param firstLine the line number of the first text record
 * @param length how much of {@code bytes} is used
 * @param loadNameLength how much of {@code source} names the load. The rest names a member of its archive
 */
public record Chunk(
        String source,
        Layout layout,
        long firstLine,
        long receivedMs,
        byte[] bytes,
        int length,
        long load,
        int loadNameLength) {
    public Chunk(String source, Layout layout, long firstLine, long receivedMs, byte[] bytes, int length, long load) {
        this(source, layout, firstLine, receivedMs, bytes, length, load, source.length());
    }

    public Chunk(String source, Layout layout, long firstLine, long receivedMs, byte[] bytes, int length) {
        this(source, layout, firstLine, receivedMs, bytes, length, LoadDay.UNNUMBERED);
    }

    public Chunk inLoad(long number) {
        return new Chunk(source, layout, firstLine, receivedMs, bytes, length, number, loadNameLength);
    }

    public Chunk within(int archiveNameLength) {
        return new Chunk(source, layout, firstLine, receivedMs, bytes, length, load, archiveNameLength);
    }

    public String loadName() {
        return LoadDay.wholeSource(source.substring(0, loadNameLength));
    }

    public Chunk laidOut(Layout other) {
        return new Chunk(source, other, firstLine, receivedMs, bytes, length, load, loadNameLength);
    }

    public LoadDay loadDay() {
        return LoadDay.of(load, source, receivedMs);
    }

    /** The record between two offsets, copied out. */
    public Origin origin(long position, int from, int to) {
        return Origin.of(source, position, layout, receivedMs, Arrays.copyOfRange(bytes, from, to), load);
    }

    /** Other bytes from the same arrival. */
    public Chunk holding(long line, byte[] content) {
        return new Chunk(source, layout, line, receivedMs, content, content.length, load, loadNameLength);
    }
}
