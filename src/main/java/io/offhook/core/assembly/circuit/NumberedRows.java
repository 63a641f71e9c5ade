package io.offhook.core.assembly.circuit;

import java.util.Arrays;

/** The rows of one trunk group's circuits, by their numbers. It is paged, since a group may use a few high numbers. */
final class NumberedRows {
    /** An ANSI circuit identification code has 14 bits. */
    private static final int NUMBERS = 1 << 14;

    private static final int PAGE_BITS = 7;
    private static final int PAGE = 1 << PAGE_BITS;

    /** Each place holds a row's number plus one. */
    private int[][] pages = new int[0][];

    static boolean takes(long circuit) {
        return circuit >= 0 && circuit < NUMBERS;
    }

    /** A row, or {@link CircuitIndex#ABSENT}. */
    int get(int circuit) {
        int number = circuit >>> PAGE_BITS;
        int[] page = number < pages.length ? pages[number] : null;
        return page == null ? CircuitIndex.ABSENT : page[circuit & (PAGE - 1)] - 1;
    }

    void set(int circuit, int row) {
        int number = circuit >>> PAGE_BITS;
        pages = number < pages.length ? pages : Arrays.copyOf(pages, number + 1);
        int[] page = pages[number] == null ? new int[PAGE] : pages[number];
        pages[number] = page;
        page[circuit & (PAGE - 1)] = row + 1;
    }
}
