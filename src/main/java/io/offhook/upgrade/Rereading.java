package io.offhook.upgrade;

import static java.util.Objects.requireNonNull;

import io.offhook.core.correction.Rebuilder;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.identity.GenerationIdentities;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Load;
import io.offhook.core.toll.TollLedger;
import io.offhook.core.toll.TollSum;
import io.offhook.input.chunk.LoadDay;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.IdentityRun;
import io.offhook.runtime.disk.ScratchStore;
import io.offhook.store.MemoryStore;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads the journal once under today's rules, and gives converted books what their format did not store: the call book, the
 * days of each load, and the identities that their records have today. No ledger changes.
 */
final class Rereading {
    private static final long SCRATCH_HEAP_BYTES = 32 << 20;

    private final Store whole;
    private final SharedState shared;
    private final Generation books;
    private final Store found;
    private boolean journalIsWhole = true;

    private Rereading(Store whole, Store found) {
        this.whole = whole;
        this.shared = SharedState.read(whole);
        this.books = Generation.inForce(whole, shared.generations());
        this.found = found;
    }

    /** @param applied which entries the books have taken */
    static void run(Store whole, EntrySource entries, LongPredicate applied, Identities identities, Path scratch)
            throws IOException {
        Path directory = scratch.resolve("rereading");
        Disk.deleteTree(directory);
        try (ScratchStore found = new ScratchStore(directory.resolve("found"), SCRATCH_HEAP_BYTES);
                ScratchStore trial = new ScratchStore(directory.resolve("trial"), SCRATCH_HEAP_BYTES)) {
            Rereading rereading = new Rereading(whole, found);
            ShardOptions options = BooksUpgrade.options(directory);
            Set<Long> unbilled = UnbilledIdentities.of(rereading.books, trial, options);
            Identities today = new Identities(new MemoryStore(), directory.resolve("identities"));
            rereading.rebuild(entries, applied, today.seen(), options);
            List<IdentityRun> runs = today.freeze();
            identities.add(seen -> {
                SeenIdentities inForce = GenerationIdentities.inForce(seen, rereading.shared.generations());
                runs.forEach(run -> today.forEach(run, (hour, high, low) -> {
                    if (!unbilled.contains(high)) {
                        inForce.restore(hour, high, low);
                    }
                }));
            });
        } finally {
            Disk.deleteTree(directory);
        }
    }

    private void rebuild(EntrySource entries, LongPredicate applied, SeenIdentities seen, ShardOptions options)
            throws IOException {
        Progress progress = new Progress(
                "reading the journal", "records of " + Balance.total(whole).read());
        Rebuilder rebuilder = new Rebuilder(whole, found, seen, options, progress::reach);
        entries.readOn(new EntrySource.Visitor() {
            @Override
            public void accept(long id, Entry entry, IntPredicate lanes) {
                if (applied.test(id)) {
                    rebuilder.visitor().accept(id, entry, lanes);
                }
            }

            @Override
            public void onTrimmed() {
                journalIsWhole = false;
                rebuilder.visitor().onTrimmed();
            }

            @Override
            public void onGivenUp() {
                rebuilder.visitor().onGivenUp();
            }
        });
        Progress writing = new Progress("writing the call book", "values");
        BooksUpgrade.deleteAll(whole, KeyKind.LOAD.prefix());
        rebuilder.finish(books, (key, value) -> {
            books.put(key, value);
            writing.advance();
        });
        listLoads(rebuilder.loadsFound());
        dateToll();
        dateLongCalls();
    }

    /** Shares out among its loads what format 1 counted as one. What the journal has lost stays in that one. */
    private void listLoads(Map<LoadDay, Load> reread) {
        Map<LoadDay, Load> listed = Load.byDay(books);
        Load unlisted = listed.get(OldValues.UNLISTED);
        List<LoadDay> parts = reread.keySet().stream()
                .filter(part -> !listed.containsKey(part)
                        || listed.get(part).bytes()
                                < requireNonNull(reread.get(part)).bytes())
                .sorted(Comparator.comparingInt(LoadDay::day).thenComparingLong(LoadDay::load))
                .toList();
        if (unlisted == null || parts.isEmpty()) {
            return;
        }
        for (LoadDay part : parts) {
            Load load = requireNonNull(reread.get(part));
            unlisted.balance.add(listed.getOrDefault(part, new Load(part.load())).balance, 1);
            unlisted.balance.add(load.balance, -1);
            books.put(Load.prefix(part) + 0, load.toBytes());
        }
        books.delete(Load.prefix(OldValues.UNLISTED) + 0);
        if (journalIsWhole) {
            // Only what today's rules count otherwise is left, and the balance must stay the sum of the loads.
            Load first = requireNonNull(reread.get(parts.get(0)));
            Load counted = requireNonNull(Load.byDay(books).get(parts.get(0)));
            counted.balance.add(unlisted.balance, 1);
            books.put(Load.prefix(parts.get(0)) + 0, counted.placedAs(first).toBytes());
        } else {
            books.put(
                    Load.prefix(OldValues.UNLISTED) + 0,
                    OldValues.unlisted(unlisted.balance, parts.get(0).day()));
        }
    }

    /** Before format 3, a bill's late toll was added up with its own. It is told apart now, and the total stays. */
    private void dateToll() {
        for (int generation = 0; generation <= shared.generations().generation(); generation++) {
            whole.forEach(Generation.prefix(generation) + KeyKind.TOLL.prefix(), (located, value) -> {
                String key = Generation.bare(located);
                if (KeyKind.step(key, 4).isEmpty()) {
                    String own = "/" + KeyKind.step(key, 1);
                    Map<TollSum.Key, TollSum> rest = new HashMap<>();
                    addToll(rest, value, 1);
                    addToll(rest, whole.get(located + own), 1);
                    found.forEach(key + "/", (dated, late) -> {
                        if (!dated.endsWith(own) && books.locate(key).equals(located)) {
                            addToll(rest, books.get(dated), 1);
                            addToll(rest, late, -1);
                            books.put(dated, late);
                        }
                    });
                    whole.put(
                            located + own,
                            new Packer().list(rest.values(), TollSum::pack).toBytes());
                    whole.delete(located);
                }
            });
        }
    }

    private static void addToll(Map<TollSum.Key, TollSum> sums, byte @Nullable [] stored, int sign) {
        for (TollSum sum : stored == null ? List.<TollSum>of() : new Unpacker(stored).list(TollSum::unpack)) {
            TollLedger.add(
                    sums,
                    new TollSum(
                            sum.key(),
                            sign * sum.calls(),
                            sign * sum.seconds(),
                            sum.sixtieths().multiply(BigDecimal.valueOf(sign))));
        }
    }

    /** Before format 3, a long call's time so far was filed with no day. */
    private void dateLongCalls() {
        if (whole.hasAny(OldValues.LONG_CALL)) {
            found.forEach(KeyKind.SEIZURE.prefix(), (key, value) -> {
                if (whole.get(OldValues.LONG_CALL + key.split("/", 3)[2]) != null && books.get(key) == null) {
                    books.put(key, value);
                }
            });
            BooksUpgrade.deleteAll(whole, OldValues.LONG_CALL);
        }
    }
}
