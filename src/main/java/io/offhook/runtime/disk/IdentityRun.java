package io.offhook.runtime.disk;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.identity.Identity;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.state.KeyKind;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Identities of one hour on disk: little-endian pairs of longs, sorted by the first, in part of a file that never
 * changes. The store lists the runs, so a snapshot of it names exactly those it needs.
 */
public final class IdentityRun {
    public static final String KEY = KeyKind.IDENTITIES.prefix();

    static final int PAIR_BYTES = 16;

    /** A prime above any count. */
    private static final long SCATTER = 2_654_435_761L;

    private static final int MOST_GUESSES = 4;
    private static final int FEWEST_TO_GUESS = 8;

    final int hour;
    final String file;
    final long offset;
    final int count;
    final int checksum;
    /** The shard that wrote it, and how many there were. */
    final int shard;

    final int shards;
    /** Only while it is searched often. */
    @Nullable
    IdentityRunFilter filter;

    int searches;

    /** How late in the hour its identities of each kind reach. Only the process that wrote it knows. */
    int[] latestTicks = {IdentityLog.ANY_TICK, IdentityLog.ANY_TICK};

    private @Nullable LongBuffer mapped;

    IdentityRun(int hour, String file, long offset, int count, int checksum, int shard, int shards) {
        this.hour = hour;
        this.file = file;
        this.offset = offset;
        this.count = count;
        this.checksum = checksum;
        this.shard = shard;
        this.shards = shards;
    }

    static String prefix(int hour) {
        return KEY + Store.step(hour) + "/";
    }

    String key() {
        return prefix(hour) + file + "/" + offset;
    }

    byte[] toBytes() {
        return new Packer()
                .number(hour)
                .text(file)
                .number(offset)
                .number(count)
                .number(checksum)
                .number(shard)
                .number(shards)
                .toBytes();
    }

    public static IdentityRun fromBytes(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        return new IdentityRun(
                in.integer(), in.text(), in.number(), in.integer(), in.integer(), in.integer(), in.integer());
    }

    public int hour() {
        return hour;
    }

    /** Visits them out of order, since in their sorted order they would pile up at one end of a growing table. */
    public void forEach(Path directory, CorrectionStep.IdentityVisitor visitor) {
        LongBuffer pairs = pairs(new RunFiles(directory));
        for (int i = 0; i < count; i++) {
            int at = 2 * (int) (i * SCATTER % count);
            visitor.accept(hour, pairs.get(at), pairs.get(at + 1));
        }
    }

    /** Checks it on first use. A damaged file is set aside, so that recovery skips the snapshots that need it. */
    public LongBuffer pairs(RunFiles files) {
        if (mapped == null) {
            Path path = files.directory.resolve(file);
            try {
                ByteBuffer bytes = files.slice(file, offset, count * PAIR_BYTES);
                CRC32C found = new CRC32C();
                found.update(bytes.duplicate());
                if ((int) found.getValue() != checksum) {
                    Files.move(path, path.resolveSibling(file + ".damaged"));
                    throw new Damage(path + " is damaged");
                }
                mapped = bytes.order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
            } catch (IOException unreadable) {
                throw new UncheckedIOException(unreadable);
            }
        }
        return mapped;
    }

    /** Hashes are spread evenly, so a few proportional guesses land beside the target; halving ends the search. */
    long find(RunFiles files, long high, long low) {
        LongBuffer pairs = pairs(files);
        int from = 0;
        int to = count;
        double least = Long.MIN_VALUE;
        double most = Long.MAX_VALUE;
        for (int guesses = 0; from < to; guesses++) {
            int guess = guesses < MOST_GUESSES && to - from > FEWEST_TO_GUESS
                    ? Math.min(to - 1, from + (int) (((double) high - least) / (most - least) * (to - from)))
                    : (from + to) >>> 1;
            long found = pairs.get(guess * 2);
            if (found < high) {
                from = guess + 1;
                least = (double) found;
            } else {
                to = guess;
                most = (double) found;
            }
        }
        for (; from < count && pairs.get(from * 2) == high; from++) {
            if (Identity.isSame(high, low, high, pairs.get(from * 2 + 1))) {
                return pairs.get(from * 2 + 1) & Identity.DETAIL_MASK;
            }
        }
        return SeenIdentities.UNSEEN;
    }
}
