package io.offhook.model.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.model.call.Hashing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An open-addressed table from the bytes of two names to their trunk group. A key is three words: up to 16 bytes of
 * the office's name and 8 of the trunk group's, with the lengths in a fourth. Longer names are not indexed.
 */
final class TrunkGroupIndex {
    private static final int WORDS = 4;

    /** Enough that the names of a small network hardly ever share a slot, which the processor could not foresee. */
    private static final int FEWEST_SLOTS = 2048;

    private final long[] keys;
    private final @Nullable TrunkGroup[] groups;

    TrunkGroupIndex(List<TrunkGroup> all) {
        groups = new TrunkGroup[Math.max(FEWEST_SLOTS, Integer.highestOneBit(all.size() + 1) * 4)];
        keys = new long[groups.length * WORDS];
        for (TrunkGroup group : all) {
            int split = group.office().name().getBytes(UTF_8).length;
            byte[] names = (group.office().name() + group.name()).getBytes(UTF_8);
            if (fits(split, names.length - split)) {
                long head = Hashing.word(names, 0, split);
                long tail = split > 8 ? Hashing.word(names, 8, split) : 0;
                long name = Hashing.word(names, split, names.length);
                long lengths = lengths(split, names.length - split);
                int slot = slot(head, tail, name, lengths);
                System.arraycopy(new long[] {head, tail, name, lengths}, 0, keys, slot * WORDS, WORDS);
                groups[slot] = group;
            }
        }
    }

    @Nullable
    TrunkGroup find(byte[] bytes, int officeFrom, int officeTo, int nameFrom, int nameTo) {
        int officeLength = officeTo - officeFrom;
        if (!fits(officeLength, nameTo - nameFrom)) {
            return null;
        }
        return groups[
                slot(
                        Hashing.word(bytes, officeFrom, officeTo),
                        officeLength > 8 ? Hashing.word(bytes, officeFrom + 8, officeTo) : 0,
                        Hashing.word(bytes, nameFrom, nameTo),
                        lengths(officeLength, nameTo - nameFrom))];
    }

    /** The slot that holds the key, or the free one where it belongs. */
    private int slot(long head, long tail, long name, long lengths) {
        int mask = groups.length - 1;
        int slot = (int) Hashing.high(Hashing.high(head, tail), name) & mask;
        for (int at = slot * WORDS; keys[at + 3] != 0; at = slot * WORDS) {
            if (keys[at] == head && keys[at + 1] == tail && keys[at + 2] == name && keys[at + 3] == lengths) {
                break;
            }
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    private static boolean fits(int officeLength, int nameLength) {
        return officeLength <= 16 && nameLength <= 8;
    }

    private static long lengths(int officeLength, int nameLength) {
        return 1L << 16 | (long) officeLength << 8 | nameLength;
    }
}
