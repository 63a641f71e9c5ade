package io.offhook.runtime.cluster;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.Ownership;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.Lines;
import io.offhook.store.Packer;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Sorts a chunk's records by the partition of their end office, keeping each record's bytes and position. */
final class PartitionSplitter {
    private final int partitions;
    private final Batch batch = new Batch();
    private final Function<Configuration, BatchDecoder> firstDecoder;
    private @Nullable BatchDecoder decoder;

    /** One partition's records. In text, the lines of the others are left blank, so that line numbers hold. */
    private static final class Share {
        final Packer bytes;
        final long firstLine;
        long line;
        int lastRecord = -1;

        Share(long firstLine, int expectedBytes) {
            this.bytes = new Packer(expectedBytes);
            this.firstLine = firstLine;
            this.line = firstLine;
        }

        void add(Batch decoded, int row) {
            Chunk whole = decoded.chunk();
            if (!whole.layout().format().isBinary()) {
                bytes.repeat((byte) '\n', (int) (decoded.position(row) - line));
                line = lineAfter(decoded, row);
            }
            if (decoded.record(row) != lastRecord) {
                bytes.raw(whole.bytes(), decoded.from(row), decoded.to(row));
            }
            lastRecord = decoded.record(row);
        }

        /** The next row's line saves counting this one's, if it follows at once. */
        private static long lineAfter(Batch decoded, int row) {
            return row + 1 < decoded.size() && decoded.from(row + 1) == decoded.to(row)
                    ? decoded.position(row + 1)
                    : decoded.position(row) + Lines.count(decoded.chunk().bytes(), decoded.from(row), decoded.to(row));
        }
    }

    PartitionSplitter(int partitions, Function<Configuration, BatchDecoder> firstDecoder) {
        this.partitions = partitions;
        this.firstDecoder = firstDecoder;
    }

    /** The result is valid until the next call. */
    Batch decode(Chunk chunk, Configuration configuration) {
        decoder = decoder == null ? firstDecoder.apply(configuration) : decoder.under(configuration);
        return decoder.decode(chunk, batch);
    }

    /** @param home the partition for records of no known end office */
    int partitionOf(int lane, int home) {
        return lane == Batch.ANY_LANE ? home : Ownership.shardOf(lane, partitions);
    }

    /** A chunk for each partition that has records in the batch. What a tap reports goes to all. */
    Map<Integer, Chunk> split(Batch decoded) {
        return select(decoded, 0, row -> true, decoded.reports());
    }

    /** The same for the records that have no business in a partition. A message between two offices has some in each's. */
    Map<Integer, Chunk> strays(Batch decoded, int home) {
        BitSet atHome = new BitSet(decoded.records());
        for (int row = 0; row < decoded.size(); row++) {
            if (partitionOf(decoded.lane(row), home) == home) {
                atHome.set(decoded.record(row));
            }
        }
        return atHome.cardinality() == decoded.records()
                ? Map.of()
                : select(decoded, home, row -> !atHome.get(decoded.record(row)), List.of());
    }

    private Map<Integer, Chunk> select(Batch decoded, int home, IntPredicate wanted, List<Batch.Reported> reports) {
        Chunk whole = decoded.chunk();
        @Nullable Share[] shares = new Share[partitions];
        for (int row = 0; row < decoded.size(); row++) {
            if (wanted.test(row)) {
                int partition = partitionOf(decoded.lane(row), home);
                Share share = shares[partition] == null
                        ? new Share(decoded.position(row), 2 * whole.length() / partitions)
                        : shares[partition];
                shares[partition] = share;
                share.add(decoded, row);
            }
        }
        Map<Integer, Chunk> chunks = new TreeMap<>();
        for (int partition = 0; partition < partitions; partition++) {
            Share share = shares[partition] == null && !reports.isEmpty() ? new Share(0, 0) : shares[partition];
            if (share != null) {
                reports.forEach(report -> share.bytes.raw(whole.bytes(), report.from(), report.to()));
                chunks.put(partition, whole.holding(share.firstLine, share.bytes.toBytes()));
            }
        }
        return chunks;
    }
}
