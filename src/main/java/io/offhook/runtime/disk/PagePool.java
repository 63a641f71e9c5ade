package io.offhook.runtime.disk;

import java.util.ArrayDeque;
import java.util.Deque;

/** Hands out pages for {@link IdentityLog}s, reusing those of hours that have gone cold, and counts the logs' memory. */
final class PagePool {
    private static final int FULL_PAGE = IdentityLog.PAGE_ENTRIES * IdentityLog.WORDS;

    private final Deque<long[]> free = new ArrayDeque<>();
    private final long mostFree;
    private long takenWords;

    PagePool(long mostFreeBytes) {
        this.mostFree = mostFreeBytes / Long.BYTES / FULL_PAGE;
    }

    long takenBytes() {
        return takenWords * Long.BYTES;
    }

    /** It may hold anything. */
    long[] take(int words) {
        count(words);
        return words == FULL_PAGE && !free.isEmpty() ? free.pop() : new long[words];
    }

    void give(long[] page) {
        count(-page.length);
        if (page.length == FULL_PAGE && free.size() < mostFree) {
            free.push(page);
        }
    }

    /** Counts memory that a log has made or let go of by itself. */
    void count(int words) {
        takenWords += words;
    }
}
