package io.offhook.input.earlier;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import java.util.Arrays;
import java.util.List;

/**
 * The words that a column may hold, as Offhook itself spells them. Which one comes next is a toss-up, so a word is found by
 * a hash that no two of them share, and not by trying each in turn.
 */
final class Choices<T> {
    static final int UNKNOWN = -1;
    static final Choices<Signal> SIGNALS = new Choices<>(Signal.written());
    static final Choices<Side> SENDERS = new Choices<>(new Side[] {Side.OFFICE, Side.CARRIER});
    static final Choices<Direction> DIRECTIONS = new Choices<>(Direction.values());

    private static final int BITS = 6;

    final T[] values;

    private final long[] heads = new long[1 << BITS];
    private final long[] tails = new long[1 << BITS];
    private final int[] lengths = new int[1 << BITS];
    private final int[] places = new int[1 << BITS];
    private final long multiplier;

    private Choices(T[] values) {
        this.values = values;
        List<byte[]> words = Arrays.stream(values)
                .map(value -> value.toString().getBytes(US_ASCII))
                .toList();
        long tried = 1;
        while (!fill(words, tried)) {
            tried = Hashing.high(0, tried);
        }
        this.multiplier = tried;
    }

    /** False if two words would share a slot. */
    private boolean fill(List<byte[]> words, long tried) {
        Arrays.fill(lengths, -1);
        for (int place = 0; place < words.size(); place++) {
            byte[] word = words.get(place);
            long head = Hashing.word(word, 0, word.length);
            int slot = (int) ((head * tried) >>> -BITS);
            if (lengths[slot] >= 0) {
                return false;
            }
            heads[slot] = head;
            tails[slot] = tail(word, 0, word.length);
            lengths[slot] = word.length;
            places[slot] = place;
        }
        return true;
    }

    /** A word's place in {@link #values}, or {@link #UNKNOWN}. */
    int find(byte[] bytes, int from, int to) {
        return find(Hashing.word(bytes, from, to), tail(bytes, from, to), to - from);
    }

    /** The same, by its first eight bytes and the next eight, with zeros past its end. */
    int find(long head, long tail, int length) {
        int slot = (int) ((head * multiplier) >>> -BITS);
        return lengths[slot] == length && heads[slot] == head && tails[slot] == tail ? places[slot] : UNKNOWN;
    }

    private static long tail(byte[] bytes, int from, int to) {
        return to - from > Long.BYTES ? Hashing.word(bytes, from + Long.BYTES, to) : 0;
    }
}
