package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import de.siegmar.fastcsv.reader.CsvReader;
import io.offhook.config.Configuration;
import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.period.DaySet;
import io.offhook.core.shard.Shard;
import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.calls.CallExport;
import io.offhook.report.suspense.Selection;
import io.offhook.report.suspense.SuspenseReports;
import io.offhook.report.table.Report;
import io.offhook.report.table.Style;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One shard driven by hand, with a clock that the test sets. */
public final class Core implements ChunkSink {
    public static final long START_MS = Instant.parse("2026-12-01T00:00:00Z").toEpochMilli();

    private final Store store = new MemoryStore();
    private final SeenIdentities seen = new PlainIdentities();
    private final Map<Long, Entry> journal = new HashMap<>();
    private final ShardOptions options;
    private Shard shard;
    private BatchDecoder decoder;
    private BatchDecoder.Depth depth = BatchDecoder.Depth.USUAL;
    private long nowMs = START_MS;

    public Core(Networks network) {
        this(network.read());
    }

    public Core(Configuration configuration) {
        this(configuration, 1000);
    }

    public Core(Configuration configuration, int cachedCircuits) {
        this(configuration, new CircuitMemory(cachedCircuits, Long.MAX_VALUE));
    }

    public Core(Configuration configuration, CircuitMemory circuits) {
        this(configuration, circuits, DaySet.ALL);
    }

    public Core(Configuration configuration, CircuitMemory circuits, DaySet booked) {
        options =
                ShardOptions.everything(circuits, any -> new PlainIdentities()).booking(booked);
        shard = new Shard(new Ownership(0, 1, true), store, seen, options);
        configure(configuration);
    }

    public Core configure(Configuration configuration) {
        decoder = new BatchDecoder(configuration, depth);
        return apply(new Entry.Configure(configuration.files()));
    }

    /** No call record then takes a quick way. */
    public Core readingEveryCallInFull() {
        depth = BatchDecoder.Depth.WHOLE;
        decoder = new BatchDecoder(shard.configuration().orElseThrow(), depth);
        return this;
    }

    public Core send(String records) {
        return send(records.getBytes(UTF_8));
    }

    public Core send(byte[] records) {
        return send(records, "", Integer.MAX_VALUE);
    }

    /** Hands the bytes over some at a time, as a socket would. */
    public Core send(byte[] records, String format, int bytesPerRead) {
        PushedStream.send(
                new Source("test", format, false, 64 << 20),
                shard.configuration().orElseThrow().mappings(),
                this,
                records,
                bytesPerRead);
        return this;
    }

    @Override
    public void onChunk(Chunk chunk) {
        Entry.Records entry = (Entry.Records) journaled(new Entry.Records(chunk, null));
        Buffers.release(chunk.bytes());
        shard.onRecords(journal.size(), entry, decoder.decode(entry.chunk(), new Batch()));
    }

    @Override
    public void onNote(FileNote note) {
        apply(new Entry.Note(note));
    }

    @Override
    public long nowMs() {
        return nowMs;
    }

    public Core apply(Entry entry) {
        Entry read = journaled(entry);
        List<Suspended> withdrawn = shard.onEntry(journal.size(), read);
        return withdrawn.isEmpty() ? this : apply(new Entry.Recycled(withdrawn, ((Entry.Recycle) read).terms()));
    }

    /** Every entry goes through its stored form. */
    private Entry journaled(Entry entry) {
        journal.put(journal.size() + 1L, EntryCodec.read(new Unpacker(EntryCodec.toBytes(entry))));
        return journal.get((long) journal.size());
    }

    /** Lets time pass, a tick a second. */
    public Core tick(int seconds) {
        for (int i = 0; i < seconds; i++) {
            jump(Duration.ofSeconds(1));
        }
        return this;
    }

    /** Lets time pass as an idle server sees it. */
    public Core run(Duration time) {
        for (long left = time.toMinutes(); left > 0; left -= 2) {
            jump(Duration.ofMinutes(2));
        }
        return this;
    }

    public Core jump(Duration time) {
        nowMs += time.toMillis();
        return apply(new Entry.Tick(nowMs));
    }

    public Core close(String period) {
        return apply(new Entry.Close(YearMonth.parse(period), nowMs, LocalDate.ofEpochDay(nowMs / 86_400_000)));
    }

    public Core recycle() {
        return recycle(Entry.Terms.USUAL);
    }

    public Core recycle(Entry.Terms terms) {
        return apply(new Entry.Recycle(suspendedIds(), terms));
    }

    public List<String> suspendedIds() {
        return columns(SuspenseReports.list(books(), Selection.ALL, Long.MAX_VALUE, true), "id");
    }

    public Core finish() {
        shard.finish();
        return this;
    }

    /** Carries on with a new shard, from the stores alone. */
    public Core restart() {
        shard.flush();
        shard = new Shard(new Ownership(0, 1, true), store, seen, options);
        return this;
    }

    public Books books() {
        shard.flushForReports();
        return Books.open(store);
    }

    public Map<String, Long> balance() {
        return Balance.total(books().store()).figures();
    }

    public String usage() {
        return csv(Reports.usage(books(), Filter.ALL));
    }

    /** Some columns of each usage line, joined by spaces. */
    public List<String> usage(String columns) {
        return columns(Reports.usage(books(), Filter.ALL), columns);
    }

    public List<String> charges() {
        return charges("element,bucket,quantity,rate,amount");
    }

    public List<String> charges(String columns) {
        return columns(Reports.charges(books(), Filter.ALL), columns);
    }

    public List<String> suspense() {
        return suspense("reason");
    }

    public List<String> suspense(String columns) {
        return columns(SuspenseReports.list(books(), Selection.ALL, Long.MAX_VALUE, true), columns);
    }

    public List<String> calls(String period, String columns) {
        return columns(CallExport.of(books(), YearMonth.parse(period), Filter.ALL), columns);
    }

    public static String csv(Report report) {
        StringWriter text = new StringWriter();
        try {
            Style.CSV.write(report, text);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }

    public static List<String> columns(Report report, String names) {
        return CsvReader.builder().ofNamedCsvRecord(csv(report)).stream()
                .map(row -> Arrays.stream(names.split(","))
                        .map(row::getField)
                        .collect(joining(" "))
                        .strip())
                .toList();
    }
}
