package io.offhook.input.cell;

import io.offhook.model.call.Hashing;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Remembers what a slow rule made of a value, by the value's bytes. Most columns have few values, so the rule can be written
 * plainly and still cost next to nothing. When it is full it forgets everything. One thread.
 *
 * <p>The arrays that keys lie in must have {@link RowText#PADDING}.
 */
public final class Memo {
    public static final long UNKNOWN = Long.MAX_VALUE;
    public static final int LONGEST_KEY = 256;

    /** A slot has a key's first eight bytes, its next eight or a hash of all the rest, its context and length, and its answer. */
    private static final int HEAD = 0;

    private static final int REST = 1;
    private static final int SIZE = 2;
    private static final int ANSWER = 3;
    private static final int WORDS = 4;
    private static final int BYTES_IN_A_SLOT = 2 * Long.BYTES;
    private static final int FEWEST_SLOTS = 128;

    /** Masks for a word's first bytes, by their number. */
    private static final long[] FIRST_BYTES = LongStream.iterate(0, mask -> mask << Byte.SIZE | 0xFF)
            .limit(Long.BYTES + 1)
            .toArray();

    private final int mostEntries;
    private long[] slots = new long[FEWEST_SLOTS * WORDS];
    private byte[][] longKeys = new byte[FEWEST_SLOTS][];
    private int shift = Long.numberOfLeadingZeros(FEWEST_SLOTS - 1);
    private int entries;

    public Memo(int mostEntries) {
        this.mostEntries = mostEntries;
    }

    public boolean isFull() {
        return entries == mostEntries;
    }

    public long get(byte[] bytes, long key) {
        return get(0, bytes, key);
    }

    /** @param context anything else that the answer depends on */
    public long get(int context, byte[] bytes, long key) {
        long head = head(bytes, key);
        long rest = rest(bytes, key);
        long size = size(context, key);
        int at = start(head, rest, size);
        return Span.length(key) <= BYTES_IN_A_SLOT && holds(at, head, rest, size)
                ? slots[at + ANSWER]
                : search(at, rest, size, bytes, key);
    }

    private long search(int start, long rest, long size, byte[] bytes, long key) {
        for (int at = start; slots[at + SIZE] != 0; at = (at + WORDS) & (slots.length - 1)) {
            if (holds(at, head(bytes, key), rest, size)
                    && (Span.length(key) <= BYTES_IN_A_SLOT || isSame(longKeys[at / WORDS], bytes, key))) {
                return slots[at + ANSWER];
            }
        }
        return UNKNOWN;
    }

    private boolean holds(int at, long head, long rest, long size) {
        return ((slots[at + HEAD] ^ head) | (slots[at + REST] ^ rest) | (slots[at + SIZE] ^ size)) == 0;
    }

    public void put(byte[] bytes, long key, long answer) {
        put(0, bytes, key, answer);
    }

    /** The key must be new. One that is too long is not kept. */
    public void put(int context, byte[] bytes, long key, long answer) {
        if (Span.length(key) > LONGEST_KEY) {
            return;
        }
        if (isFull()) {
            Arrays.fill(slots, 0);
            entries = 0;
        } else if (entries * 2 >= longKeys.length) {
            grow();
        }
        int at = place(head(bytes, key), rest(bytes, key), size(context, key), answer);
        if (Span.length(key) > BYTES_IN_A_SLOT) {
            longKeys[at / WORDS] = Arrays.copyOfRange(bytes, Span.from(key), Span.to(key));
        }
        entries++;
    }

    private void grow() {
        long[] old = slots;
        byte[][] oldKeys = longKeys;
        shift--;
        slots = new long[old.length * 2];
        longKeys = new byte[oldKeys.length * 2][];
        for (int at = 0; at < old.length; at += WORDS) {
            if (old[at + SIZE] != 0) {
                int moved = place(old[at + HEAD], old[at + REST], old[at + SIZE], old[at + ANSWER]);
                longKeys[moved / WORDS] = oldKeys[at / WORDS];
            }
        }
    }

    private int place(long head, long rest, long size, long answer) {
        int at = start(head, rest, size);
        while (slots[at + SIZE] != 0) {
            at = (at + WORDS) & (slots.length - 1);
        }
        slots[at + HEAD] = head;
        slots[at + REST] = rest;
        slots[at + SIZE] = size;
        slots[at + ANSWER] = answer;
        return at;
    }

    private int start(long head, long rest, long size) {
        return (int) (((head + size) * 0x9E3779B97F4A7C15L + rest * 0xD6E8FEB86659FD93L) >>> shift) * WORDS;
    }

    private static boolean isSame(byte[] kept, byte[] bytes, long key) {
        return Arrays.equals(kept, 0, kept.length, bytes, Span.from(key), Span.to(key));
    }

    private static long head(byte[] bytes, long key) {
        return Hashing.word(bytes, Span.from(key)) & FIRST_BYTES[Math.min(Span.length(key), Long.BYTES)];
    }

    private static long rest(byte[] bytes, long key) {
        int length = Span.length(key);
        if (length > BYTES_IN_A_SLOT) {
            return Hashing.high(bytes, Span.from(key) + Long.BYTES, Span.to(key));
        }
        // The last eight bytes may overlap the first, which does no harm since the length is compared too.
        return length <= Long.BYTES ? 0 : Hashing.word(bytes, Span.to(key) - Long.BYTES);
    }

    /** Never zero, which marks a free slot. */
    private static long size(int context, long key) {
        return (long) context << Integer.SIZE | (Span.length(key) + 1);
    }
}
