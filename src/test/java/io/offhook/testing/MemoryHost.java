package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.config.Configuration;
import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.billing.Estimate;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.entry.Ownership;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.shard.Shard;
import io.offhook.core.state.Generation;
import io.offhook.core.state.Generations;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.stream.RecordStream;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.calls.CallExport;
import io.offhook.report.calls.CallQuery;
import io.offhook.report.calls.CallSearch;
import io.offhook.report.coverage.Estimator;
import io.offhook.report.suspense.LoadReports;
import io.offhook.report.suspense.Selection;
import io.offhook.report.suspense.SuspenseReports;
import io.offhook.report.table.Report;
import io.offhook.runtime.node.Backpressure;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Telemetry;
import io.offhook.server.admin.Actor;
import io.offhook.server.admin.Corrections;
import io.offhook.server.admin.RunningJobs;
import io.offhook.server.admin.Sealer;
import io.offhook.server.admin.SuspenseActions;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** A host with nothing but a journal in memory, whose clock the test moves and which can die at any entry. */
public final class MemoryHost implements CoreHost, Analyst {
    private static final Actor ACTOR = new Actor("test", "here", "a note");

    private final List<byte[]> journal = new ArrayList<>();
    private final Map<String, Integer> lastEntries = new HashMap<>();
    private final Path scratch;
    private Store store;
    private Shard shard;
    private int firstKept;
    private int entriesToLive = Integer.MAX_VALUE;
    private long nowMs = System.currentTimeMillis();
    private Runnable interruption = () -> {};
    private boolean afterCut;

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
                ShardOptions.everything(CircuitMemory.unlimited(), any -> new PlainIdentities()));
        for (int id = 1; id <= journal.size(); id++) {
            apply(id);
        }
        entriesToLive = Integer.MAX_VALUE;
    }

    /** Loses its state, and works it out again from a journal whose entries read otherwise now. */
    public void replay(UnaryOperator<Entry> reading) {
        journal.replaceAll(stored -> EntryCodec.toBytes(reading.apply(EntryCodec.read(new Unpacker(stored)))));
        recover();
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
        EntryCodec.requireFits(entry);
        if (entriesToLive-- <= 0) {
            throw new NotReady("killed");
        }
        journal.add(EntryCodec.toBytes(entry));
        apply(journal.size());
        if (entry instanceof Entry.Correct correct
                && (afterCut
                        ? correct.step() instanceof CorrectionStep.Cut
                        : correct.step() instanceof CorrectionStep.Begin)) {
            Runnable once = interruption;
            interruption = () -> {};
            once.run();
        }
        return CompletableFuture.completedFuture(0);
    }

    /** Does something in the middle of the next correction: just after it has begun, or after its cut. */
    public void duringNextCorrection(boolean afterItsCut, Runnable action) {
        afterCut = afterItsCut;
        interruption = action;
    }

    public long journalBytes() {
        return journal.stream().mapToLong(entry -> entry.length).sum();
    }

    /** Every key, of every generation. */
    public List<String> keys() {
        shard.flush();
        List<String> keys = new ArrayList<>();
        store.forEach("", (key, value) -> keys.add(key));
        return keys;
    }

    /** As retention would, up to a load's last entry. */
    public void dropJournalThrough(String load) {
        firstKept = Math.max(firstKept, lastEntries.get(load));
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
        return Books.open(store());
    }

    public Corrections corrections() {
        return new Corrections(this, new RunningJobs());
    }

    public String send(String records) {
        return send("test", records.getBytes(UTF_8));
    }

    @Override
    public String send(String source, byte[] records) {
        return send(source, LoadDay.number(Hashing.high(0, journal.size())), records);
    }

    /** Adds to a load, as a connection does. */
    public String send(String source, long load, byte[] records) {
        RecordStream.read(
                Source.file(source, ""),
                configuration().mappings(),
                new ChunkSink() {
                    @Override
                    public void onChunk(Chunk chunk) {
                        command(new Entry.Records(chunk.inLoad(load), null));
                    }

                    @Override
                    public long nowMs() {
                        return nowMs;
                    }
                },
                records);
        lastEntries.put(LoadDay.label(load), journal.size());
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
        command(new Entry.Close(YearMonth.parse(period), ++nowMs, LocalDate.ofEpochDay(nowMs / 86_400_000)));
        new Sealer(this).sealAll();
    }

    public void withdraw(String load) throws IOException {
        corrections().withdraw(LoadDay.parse(load), false, ACTOR, false);
    }

    public void reprocess(String from) throws IOException {
        corrections().reprocess(YearMonth.parse(from), "", ACTOR, false);
    }

    @Override
    public String withdraw(String load, boolean dryRun) throws IOException {
        return changes(() -> corrections().withdraw(LoadDay.parse(load), false, ACTOR, dryRun));
    }

    @Override
    public String reprocess(String from, boolean dryRun) throws IOException {
        return changes(() -> corrections().reprocess(YearMonth.parse(from), "", ACTOR, dryRun));
    }

    @Override
    public String prefer(String id, boolean dryRun) throws IOException {
        return changes(() -> corrections().prefer(selection(List.of(id)), ACTOR, dryRun));
    }

    @Override
    public String reopen(String period, boolean dryRun) throws IOException {
        return changes(() -> corrections().reopen(YearMonth.parse(period), ACTOR, dryRun));
    }

    private interface Correcting {
        Report run() throws IOException;
    }

    private static String changes(Correcting correcting) throws IOException {
        try {
            return Core.csv(correcting.run());
        } catch (Mistake refused) {
            throw new Refused(refused.getMessage());
        }
    }

    private static Selection selection(List<String> ids) {
        return new Selection(Filter.ALL, null, "", Set.copyOf(ids));
    }

    @Override
    public void recycle(List<String> ids) {
        new SuspenseActions(this, new RunningJobs()).recycle(selection(ids), false, ACTOR);
    }

    @Override
    public void writeOff(String id) {
        new SuspenseActions(this, new RunningJobs()).writeOff(selection(List.of(id)), ACTOR);
    }

    @Override
    public String estimate(String endOffice, String day) {
        int epochDay = (int) LocalDate.parse(day).toEpochDay();
        Estimate estimate = Estimator.propose(open(), configuration().network().office(endOffice), epochDay, epochDay);
        command(new Entry.Estimated(estimate, true));
        return Core.csv(Reports.estimates(Books.open(store()), List.of(estimate)));
    }

    @Override
    public void killDuring(Deed deed, Random random) throws IOException {
        entriesToLive = random.nextInt(6);
        try {
            deed.run();
        } catch (NotReady killed) {
            // That is the point.
        } finally {
            recover();
            Generations generations = SharedState.read(store()).generations();
            if (generations.isPending()) {
                command(new Entry.Correct(new CorrectionStep.End(generations.token())));
            }
            new Sealer(this).sealAll();
        }
    }

    @Override
    public String report(String name, String period) {
        Books books = open();
        Filter filter = Filter.of(period.isEmpty() ? null : YearMonth.parse(period));
        return Core.csv(
                switch (name) {
                    case "usage" -> Reports.usage(books, filter);
                    case "charges" -> Reports.charges(books, filter);
                    case "toll" -> Reports.toll(books, filter);
                    case "suspense" -> SuspenseReports.list(books, Selection.ALL, Long.MAX_VALUE, true);
                    case "history" -> Reports.history(books);
                    case "loads" -> LoadReports.list(books, "");
                    case "balance" -> Reports.balance(Balance.total(books.store()));
                    case "calls" ->
                        CallSearch.of(
                                books,
                                new CallQuery(Filter.ALL, PhoneNumber.BLANK, null, null, "", null, null),
                                Long.MAX_VALUE,
                                this::held);
                    default -> CallExport.of(books, filter.period(), filter);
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
    public Store store() {
        shard.flushForReports();
        return Generation.inForce(store);
    }

    @Override
    public Store held() {
        shard.flush();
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
            public void readOn(Visitor visitor) {
                if (readUpTo == firstKept && firstKept > 0) {
                    visitor.onTrimmed();
                }
                for (int last = journal.size(); readUpTo < last; ) {
                    visitor.accept(++readUpTo, entry(readUpTo), ALL_LANES);
                }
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
