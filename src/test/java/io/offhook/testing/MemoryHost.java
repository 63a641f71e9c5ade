package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.config.Configuration;
import io.offhook.core.shard.Balance;
import io.offhook.core.shard.Batch;
import io.offhook.core.shard.BatchDecoder;
import io.offhook.core.shard.CorrectionStep;
import io.offhook.core.shard.Entry;
import io.offhook.core.shard.EntryCodec;
import io.offhook.core.shard.EntrySource;
import io.offhook.core.shard.Ownership;
import io.offhook.core.shard.Shard;
import io.offhook.core.shard.ShardOptions;
import io.offhook.core.shard.Suspended;
import io.offhook.core.supervision.CircuitMemory;
import io.offhook.core.usage.Generation;
import io.offhook.input.RecordStream;
import io.offhook.input.Source;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.record.Chunk;
import io.offhook.input.record.LoadDay;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.report.Books;
import io.offhook.report.CallExport;
import io.offhook.report.Filter;
import io.offhook.report.LoadReports;
import io.offhook.report.Reports;
import io.offhook.runtime.node.Backpressure;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Telemetry;
import io.offhook.server.admin.Actor;
import io.offhook.server.admin.Corrections;
import io.offhook.server.admin.Work;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** A host with nothing but a journal in memory, whose clock the test moves and which can die at any entry. */
public final class MemoryHost implements CoreHost, Analyst {
    private static final Actor ACTOR = new Actor("test", "here", "a note");

    private final List<byte[]> journal = new ArrayList<>();
    private final Path scratch;
    private Store store;
    private Shard shard;
    private int firstKept;
    private int entriesToLive = Integer.MAX_VALUE;
    private long nowMs = System.currentTimeMillis();
    private Runnable afterCut = () -> {};

    public MemoryHost(Networks network, Path scratch) {
        this.scratch = scratch;
        recover();
        configure(network);
        settle();
    }

    private void recover() {
        store = new MemoryStore();
        shard = new Shard(
                new Ownership(0, 1, true),
                store,
                new PlainIdentities(),
                ShardOptions.everything(CircuitMemory.unlimited()));
        for (int id = 1; id <= journal.size(); id++) {
            apply(id);
        }
        entriesToLive = Integer.MAX_VALUE;
    }

    private Entry entry(long id) {
        return EntryCodec.read(new Unpacker(journal.get((int) id - 1)));
    }

    private void apply(int id) {
        Entry entry = entry(id);
        if (entry instanceof Entry.Records records) {
            shard.onRecords(id, records, new BatchDecoder(configuration()).decode(records.chunk(), new Batch()));
        } else {
            List<Suspended> taken = shard.onEntry(id, entry);
            if (entry instanceof Entry.Recycle recycle) {
                shard.onEntry(id, new Entry.Recycled(taken, recycle.terms()));
            }
        }
    }

    @Override
    public CompletableFuture<Integer> submit(Entry entry) {
        if (entriesToLive-- <= 0) {
            throw new NotReady("killed");
        }
        journal.add(EntryCodec.toBytes(entry));
        apply(journal.size());
        if (entry instanceof Entry.Correct correct && correct.step() instanceof CorrectionStep.Cut) {
            Runnable once = afterCut;
            afterCut = () -> {};
            once.run();
        }
        return CompletableFuture.completedFuture(0);
    }

    /** Does something in the middle of the next correction. */
    public void afterNextCut(Runnable action) {
        afterCut = action;
    }

    /** As retention would. */
    public void dropJournalSoFar() {
        firstKept = journal.size();
    }

    public void run(Duration time) {
        for (long left = time.toMinutes(); left > 0; left -= 2) {
            nowMs += 2 * Times.MINUTE_MS;
            command(new Entry.Tick(nowMs));
        }
    }

    public Books open() {
        return Books.open(books());
    }

    public Corrections corrections() {
        return new Corrections(this, new Work());
    }

    public String send(String records) {
        return send(records.getBytes(UTF_8));
    }

    @Override
    public String send(byte[] records) {
        long load = LoadDay.number(Hashing.high(0, journal.size()));
        RecordStream stream =
                new RecordStream(Source.file("test", ""), configuration().mappings(), new ChunkSink() {
                    @Override
                    public void onChunk(Chunk chunk) {
                        command(new Entry.Records(chunk.inLoad(load), null));
                    }

                    @Override
                    public long nowMs() {
                        return nowMs;
                    }
                });
        stream.accept(ByteBuffer.wrap(records));
        stream.finish();
        return LoadDay.label(load);
    }

    @Override
    public void configure(Networks network) {
        command(new Entry.Configure(network.read().files()));
    }

    @Override
    public void settle() {
        for (int second = 0; second < 8; second++) {
            nowMs += 1000;
            command(new Entry.Tick(nowMs));
        }
    }

    @Override
    public void close(String period) {
        command(new Entry.Close(YearMonth.parse(period), ++nowMs));
    }

    @Override
    public void withdraw(String load) throws IOException {
        corrections().withdraw(LoadDay.parse(load), ACTOR, false);
    }

    @Override
    public void reprocess(String from) throws IOException {
        corrections().reprocess(YearMonth.parse(from), "", ACTOR, false);
    }

    @Override
    public void killDuring(Deed deed, Random random) throws IOException {
        entriesToLive = random.nextInt(5);
        try {
            deed.run();
        } catch (NotReady killed) {
            // That is the point.
        }
        recover();
    }

    @Override
    public String report(String name, String period) {
        Books books = open();
        Filter filter = Filter.of(period.isEmpty() ? null : YearMonth.parse(period));
        return Core.csv(
                switch (name) {
                    case "usage" -> Reports.usage(books, filter);
                    case "charges" -> Reports.charges(books, filter);
                    case "loads" -> LoadReports.list(books, "");
                    case "balance" -> Reports.balance(Balance.total(books.store()));
                    default -> CallExport.of(books, filter.period(), filter, entries());
                });
    }

    @Override
    public void command(Entry entry) {
        submit(entry).join();
    }

    @Override
    public CompletableFuture<?> enqueue(Entry entry) {
        return submit(entry);
    }

    @Override
    public Backpressure backpressure() {
        return new Backpressure(Long.MAX_VALUE, Telemetry.NONE);
    }

    @Override
    public Store books() {
        shard.flushBooks();
        return Generation.inForce(store);
    }

    @Override
    public Configuration configuration() {
        return shard.configuration().orElseThrow();
    }

    @Override
    public Optional<String> problem() {
        return entriesToLive < 0 ? Optional.of("killed") : Optional.empty();
    }

    @Override
    public EntrySource entries() {
        return new EntrySource() {
            private int readUpTo = firstKept;

            @Override
            public Optional<Entry> read(long id) {
                return id <= firstKept ? Optional.empty() : Optional.of(entry(id));
            }

            @Override
            public boolean readOn(Visitor visitor) {
                for (int last = journal.size(); readUpTo < last; ) {
                    visitor.accept(++readUpTo, entry(readUpTo), new Ownership(0, 1, true));
                }
                return firstKept == 0;
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public Path scratch() {
        return scratch;
    }

    @Override
    public Path backUp() {
        throw new UnsupportedOperationException();
    }

    @Override
    public void close() {}
}
