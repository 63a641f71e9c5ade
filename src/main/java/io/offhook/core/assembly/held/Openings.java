package io.offhook.core.assembly.held;

import io.offhook.input.record.Setup;
import java.util.Arrays;

/**
 * The setups of openings whose records are not kept, each with its place. A call is billed when the next one opens on its
 * circuit, so the cell freed last is taken first, while it is still in the processor's cache. One thread.
 */
final class Openings {
    private static final int WORDS = 1 + Setup.MOST_WORDS;
    private static final int PAGE_BITS = 9;
    private static final int PAGE_CELLS = 1 << PAGE_BITS;

    private final NumberStack free = new NumberStack();
    private final long mostCells;
    private long[][] pages = new long[0][];
    private int cells;

    Openings(long mostCells) {
        this.mostCells = mostCells;
    }

    boolean isFull() {
        return cells >= mostCells && free.size() == 0;
    }

    /** Gives the cell's number. */
    int keep(long place, long[] setups, int setupAt) {
        int cell = free.size() > 0 ? free.pop() : add();
        long[] page = page(cell);
        page[offset(cell)] = place;
        System.arraycopy(setups, setupAt, page, offset(cell) + 1, Setup.wordCount(setups[setupAt]));
        return cell;
    }

    private int add() {
        int number = cells >>> PAGE_BITS;
        pages = number < pages.length ? pages : Arrays.copyOf(pages, number * 2 + 1);
        if (pages[number] == null) {
            pages[number] = new long[PAGE_CELLS * WORDS];
        }
        return cells++;
    }

    void release(int cell) {
        free.push(cell);
    }

    long place(int cell) {
        return page(cell)[offset(cell)];
    }

    void readSetup(int cell, Setup into) {
        into.fromWords(page(cell), offset(cell) + 1);
    }

    /** Reads a cell as far as most setups reach, to bring it into the cache. */
    long touch(int cell) {
        return place(cell) + page(cell)[offset(cell) + 3];
    }

    private long[] page(int cell) {
        return pages[cell >>> PAGE_BITS];
    }

    private static int offset(int cell) {
        return (cell & (PAGE_CELLS - 1)) * WORDS;
    }
}
