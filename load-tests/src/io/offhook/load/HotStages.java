package io.offhook.load;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.Ownership;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.shard.Shard;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.stream.RecordStream;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** The hot stages, one thread each, per record. With {@code -prof gc}, {@code gc.alloc.rate.norm} is bytes per record. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(HotStages.RECORDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class HotStages {
    static final int RECORDS = 200_000;

    @Param({"CSV", "JSONL", "PCAP"})
    public TrafficFormat form;

    private final Configuration configuration = Networks.of(20).read();
    private final BatchDecoder decoder = new BatchDecoder(configuration);
    private final Batch reused = new Batch();
    private final List<Chunk> chunks = new ArrayList<>();
    private final List<Batch> batches = new ArrayList<>();
    private byte[] bytes;
    private Path scratch;

    /** A call is about 4.9 messages, so every form has close to {@link #RECORDS} records. */
    @Setup
    public void generate() throws IOException {
        bytes = Made.of(
                        configuration,
                        form,
                        Profile.days(
                                        configuration.network(),
                                        1,
                                        form == TrafficFormat.PCAP ? (long) (RECORDS / 4.9) : RECORDS,
                                        Made.MARCH,
                                        1)
                                .flawless())
                .bytes();
        frame(chunks::add);
        chunks.forEach(chunk -> batches.add(decoder.decode(chunk, new Batch())));
        scratch = Files.createTempDirectory("offhook-jmh");
    }

    @TearDown
    public void clean() throws IOException {
        Disk.deleteTree(scratch);
    }

    @Benchmark
    public void frame() {
        frame(chunk -> Buffers.release(chunk.bytes()));
    }

    @Benchmark
    public int decodeAndMeasure() {
        return chunks.stream()
                .mapToInt(chunk -> decoder.decode(chunk, reused).size())
                .sum();
    }

    /** On a new shard each time, so its tables' first allocation is in the figure. */
    @Benchmark
    public Shard dropDuplicatesAndAdd() {
        Store store = new MemoryStore();
        Ownership all = new Ownership(0, 1, true);
        Shard shard = new Shard(
                all,
                store,
                new HourlyIdentities(store, scratch, all, 256 << 20),
                ShardOptions.everything(
                        CircuitMemory.unlimited(), HourlyIdentities.scratchUnder(scratch, MemoryShare.BOOKS)));
        shard.onEntry(0, new Entry.Configure(configuration.files()));
        for (int i = 0; i < batches.size(); i++) {
            shard.onRecords(i + 1, new Entry.Records(chunks.get(i), null), batches.get(i));
        }
        return shard;
    }

    private void frame(ChunkSink output) {
        RecordStream.read(Source.file("bench", ""), configuration.mappings(), output, bytes);
    }
}
