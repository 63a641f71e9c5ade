package io.offhook.input.chunk;

import java.util.List;

/** Lets one chunk hold packets of several files: its source lists their names, and each position says which is meant. */
public final class MergedSources {
    /** No file's name holds this. */
    private static final String BETWEEN = "\0";

    private static final int FILE_SHIFT = 48;

    private MergedSources() {}

    public static String source(List<String> names) {
        return BETWEEN + String.join(BETWEEN, names);
    }

    public static long position(int file, long position) {
        return (file + 1L) << FILE_SHIFT | position;
    }

    public static long position(long position) {
        return position & ((1L << FILE_SHIFT) - 1);
    }

    public static String name(String source, long position) {
        return source.startsWith(BETWEEN) ? source.split(BETWEEN)[(int) (position >>> FILE_SHIFT)] : source;
    }
}
