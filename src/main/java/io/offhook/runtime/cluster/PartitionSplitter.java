package io.offhook.runtime.cluster;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.config.Configuration;
import io.offhook.core.shard.Batch;
import io.offhook.core.shard.BatchDecoder;
import io.offhook.core.shard.Ownership;
import io.offhook.input.frame.Lines;
import io.offhook.input.record.Chunk;
import java.io.ByteArrayOutputStream;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sorts a chunk's records by the partition of their end office, keeping each record's bytes and position. */
final class PartitionSplitter {
    private final int partitions;
    private final Batch batch = new Batch();
    private @Nullable BatchDecoder decoder;

    PartitionSplitter(int partitions) {
        this.partitions = partitions;
    }

    /** The result is valid until the next call. */
    Batch decode(Chunk chunk, Configuration configuration) {
        decoder = decoder == null ? new BatchDecoder(configuration) : decoder.under(configuration);
        return decoder.decode(chunk, batch);
    }

    /**
     * @param home the partition for records of no known end office
     */
    int partitionOf(int lane, int home) {
        return lane == Batch.ANY_LANE ? home : Ownership.shardOf(lane, partitions);
    }

    /** A chunk for each partition that has records in the batch. What a tap reports goes to all. */
    Map<Integer, Chunk> split(Batch decoded) {
        Map<Integer, List<Integer>> rows = byPartition(decoded, IntStream.range(0, decoded.size()), 0);
        for (int partition = 0; !decoded.reports().isEmpty() && partition < partitions; partition++) {
            rows.putIfAbsent(partition, List.of());
        }
        Map<Integer, Chunk> chunks = new TreeMap<>();
        rows.forEach((partition, own) ->
                chunks.put(partition, rows.size() == 1 ? decoded.chunk() : select(decoded, own, decoded.reports())));
        return chunks;
    }

    /** The same for the records that have no business in a partition. A message between two offices has some in each's. */
    Map<Integer, Chunk> strays(Batch decoded, int home) {
        BitSet atHome = new BitSet();
        for (int row = 0; row < decoded.size(); row++) {
            if (partitionOf(decoded.lane(row), home) == home) {
                atHome.set(decoded.record(row));
            }
        }
        Map<Integer, Chunk> chunks = new TreeMap<>();
        byPartition(decoded, IntStream.range(0, decoded.size()).filter(row -> !atHome.get(decoded.record(row))), home)
                .forEach((partition, own) -> chunks.put(partition, select(decoded, own, List.of())));
        return chunks;
    }

    private Map<Integer, List<Integer>> byPartition(Batch decoded, IntStream rows, int home) {
        return rows.boxed()
                .collect(groupingBy(row -> partitionOf(decoded.lane(row), home), TreeMap::new, Collectors.toList()));
    }

    /** In text, the lines of other partitions are left blank, so that line numbers hold. */
    private static Chunk select(Batch decoded, List<Integer> rows, List<Batch.Reported> reports) {
        Chunk whole = decoded.chunk();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        long firstLine = rows.isEmpty() ? 0 : decoded.position(rows.get(0));
        long line = firstLine;
        int written = -1;
        for (int row : rows) {
            if (!whole.layout().format().isBinary()) {
                for (; line < decoded.position(row); line++) {
                    bytes.write('\n');
                }
                line += Lines.count(whole.bytes(), decoded.from(row), decoded.to(row));
            }
            if (decoded.record(row) != written) {
                bytes.write(whole.bytes(), decoded.from(row), decoded.to(row) - decoded.from(row));
            }
            written = decoded.record(row);
        }
        reports.forEach(report -> bytes.write(whole.bytes(), report.from(), report.to() - report.from()));
        return new Chunk(
                whole.source(), whole.layout(), firstLine, whole.receivedMs(), bytes.toByteArray(), bytes.size());
    }
}
