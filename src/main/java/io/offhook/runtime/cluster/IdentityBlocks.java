package io.offhook.runtime.cluster;

import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.Identity;
import io.offhook.runtime.disk.IdentityRun;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The blocks in which a cluster stores identities: pairs of longs, all of one hour and one partition. */
public final class IdentityBlocks {
    private static final int BYTES = 64 * 1024;

    private IdentityBlocks() {}

    /** Gives a run's identities in blocks, each with its partition. */
    public static void split(IdentityRun run, Path directory, int partitions, ObjIntConsumer<byte[]> out) {
        List<ByteBuffer> blocks = Stream.generate(() -> ByteBuffer.allocate(BYTES))
                .limit(partitions)
                .toList();
        IntConsumer give = partition -> {
            ByteBuffer block = blocks.get(partition);
            byte[] pairs = new byte[block.position()];
            block.get(0, pairs).clear();
            out.accept(pairs, partition);
        };
        run.forEach(directory, (hour, high, low) -> {
            int partition = Ownership.shardOf(Identity.lane(high), partitions);
            if (!blocks.get(partition).putLong(high).putLong(low).hasRemaining()) {
                give.accept(partition);
            }
        });
        IntStream.range(0, partitions)
                .filter(partition -> blocks.get(partition).position() > 0)
                .forEach(give);
    }

    public static byte[] key(int hour, byte[] pairs) {
        return StreamsIdentities.blockKey(hour, pairs).get();
    }
}
