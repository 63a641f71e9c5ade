package io.offhook.runtime.disk;

import io.offhook.core.identity.Identity;
import io.offhook.core.identity.SeenIdentities;
import java.util.Arrays;

/**
 * One hour's identities on the heap, in the order they came. Two records can share an identity only if they share a
 * time, and traffic comes roughly in time order. So a search need not look at old entries, which have left the
 * processor's cache.
 *
 * <p>Entries are chained by hash, newest first. Each link says how late the entries behind it reach, and a search stops at
 * the first link that is too early. Traffic in order needs only a few chains. Their number grows as searches get longer,
 * until for traffic in no order at all this is an ordinary hash table.
 *
 * <pre>
 * an entry   the identity's two longs, then the link to the next, with the entry's own tick in bits 50-63
 * a link     bits 0-25 an entry's number   26-39 the latest tick in its chain   40-47 a bit for each hash in that chain
 * </pre>
 */
final class IdentityLog {
    /** Times within the hour are kept in ticks of 256 ms. This one stands for a time that is not known. */
    static final int ANY_TICK = (1 << 14) - 1;

    static final int TICK_BITS = 8;
    static final int WORDS = 3;
    static final int PAGE_BITS = 9;
    static final int PAGE_ENTRIES = 1 << PAGE_BITS;

    private static final int NEXT = 2;
    private static final int TICK_SHIFT = 26;
    private static final int HASHES_SHIFT = 40;
    private static final int OWN_TICK_SHIFT = 50;
    private static final long HASHES = 0xFFL << HASHES_SHIFT;
    private static final int FEWEST = 4;

    private final PagePool pool;
    private long[][] pages;
    private long[] lastPage;
    private long[] chains = new long[FEWEST];
    private int count;
    private int room = FEWEST;

    /** How many of the entries are in a chain. Those of unknown time are left out until the first search. */
    private int chained;

    /** How many entries searches have looked at in vain since the chains were made. */
    private long wasted;

    private int latestTick;

    IdentityLog(PagePool pool) {
        this.pool = pool;
        this.lastPage = pool.take(FEWEST * WORDS);
        this.pages = new long[][] {lastPage};
        pool.count(FEWEST);
    }

    int count() {
        return count;
    }

    int latestTick() {
        return latestTick;
    }

    /** The page that holds entries from a multiple of {@link #PAGE_ENTRIES} on. */
    long[] page(int firstEntry) {
        return pages[firstEntry >>> PAGE_BITS];
    }

    /** Copies the identities of such a page, and says how many longs they take. */
    int copyPairs(int firstEntry, long[] pairs) {
        long[] page = page(firstEntry);
        int entries = Math.min(PAGE_ENTRIES, count - firstEntry);
        for (int i = 0; i < entries; i++) {
            pairs[2 * i] = page[i * WORDS];
            pairs[2 * i + 1] = page[i * WORDS + 1];
        }
        return 2 * entries;
    }

    /** Reads where a search would start, to bring it into the cache. */
    long touch(long high) {
        return chains[chainOf(high)];
    }

    /** As {@link SeenIdentities#find}. */
    long find(int tick, long high, long low) {
        if (chained < count && chains.length < count) {
            rechain(2 * Integer.highestOneBit(count));
        }
        chainTheRest();
        return search(tick, high, low);
    }

    private long search(int tick, long high, long low) {
        for (long link = chains[chainOf(high)]; mayHold(link, tick, high); wasted++) {
            int entry = (int) link & ((1 << TICK_SHIFT) - 1);
            long[] page = page(entry);
            int at = offset(entry);
            if (Identity.isSame(high, low, page[at], page[at + 1])) {
                return page[at + 1] & Identity.DETAIL_MASK;
            }
            link = page[at + NEXT];
        }
        // A search that looks at an entry in vain costs as much as chaining about this many anew.
        if (wasted * 16 > count && chains.length * 2 < count) {
            rechain(chains.length * 4);
        }
        return SeenIdentities.UNSEEN;
    }

    private static boolean mayHold(long link, int tick, long high) {
        return tickOf(link) >= tick && (link & hashBit(high)) != 0;
    }

    /** As {@link SeenIdentities#add}. The entries must all have been added this way. */
    long add(int tick, long high, long low) {
        long found = mayHold(chains[chainOf(high)], tick, high) ? search(tick, high, low) : SeenIdentities.UNSEEN;
        if (found == SeenIdentities.UNSEEN) {
            append(high, low, chain(count, tick, high));
            chained = count;
            latestTick = Math.max(latestTick, tick);
        }
        return found;
    }

    /** Adds an identity whose time is not known, without looking for it. */
    void restore(long high, long low) {
        append(high, low, (long) ANY_TICK << OWN_TICK_SHIFT);
        latestTick = ANY_TICK;
    }

    private void append(long high, long low, long next) {
        if (count == room) {
            widen();
        }
        long[] page = lastPage;
        int at = offset(count++);
        page[at] = high;
        page[at + 1] = low;
        page[at + NEXT] = next;
    }

    /** Puts an entry at the head of its chain, and gives the entry's third word. */
    private long chain(int entry, int tick, long high) {
        int chain = chainOf(high);
        long next = chains[chain];
        chains[chain] = (next & HASHES) | hashBit(high) | (long) Math.max(tick, tickOf(next)) << TICK_SHIFT | entry;
        return (long) tick << OWN_TICK_SHIFT | next;
    }

    private void rechain(int chainCount) {
        pool.count(chainCount - chains.length);
        chains = new long[chainCount];
        wasted = 0;
        chained = 0;
        chainTheRest();
    }

    private void chainTheRest() {
        for (; chained < count; chained++) {
            long[] page = page(chained);
            int at = offset(chained);
            page[at + NEXT] = chain(chained, (int) (page[at + NEXT] >>> OWN_TICK_SHIFT), page[at]);
        }
    }

    /** The first page starts small, since files in no order keep thousands of nearly empty hours on the heap. */
    private void widen() {
        if (room < PAGE_ENTRIES) {
            long[] small = pages[0];
            room = Math.min(PAGE_ENTRIES, room + Math.max(FEWEST, room / 2));
            pages[0] = pool.take(room * WORDS);
            System.arraycopy(small, 0, pages[0], 0, small.length);
            pool.give(small);
        } else {
            int next = room >>> PAGE_BITS;
            pages = next < pages.length ? pages : Arrays.copyOf(pages, next * 2);
            pages[next] = pool.take(PAGE_ENTRIES * WORDS);
            room += PAGE_ENTRIES;
        }
        lastPage = page(count);
    }

    /** Nothing may follow. */
    void release() {
        for (int entry = 0; entry < room; entry += PAGE_ENTRIES) {
            pool.give(page(entry));
        }
        pool.count(-chains.length);
    }

    /** The lowest byte of the hash is a lane, and far from random. */
    private int chainOf(long high) {
        return (int) (high >>> 16) & (chains.length - 1);
    }

    private static long hashBit(long high) {
        return 1L << (HASHES_SHIFT + (high >>> 8 & 7));
    }

    private static int tickOf(long link) {
        return (int) (link >>> TICK_SHIFT) & ANY_TICK;
    }

    private static int offset(int entry) {
        return (entry & (PAGE_ENTRIES - 1)) * WORDS;
    }
}
