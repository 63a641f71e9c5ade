package io.offhook.upgrade;

import static java.util.Objects.requireNonNull;

import io.offhook.config.ConfigurationFiles;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.period.DaySet;
import io.offhook.core.shard.Shard;
import io.offhook.core.state.Extent;
import io.offhook.core.state.Generation;
import io.offhook.core.state.Generations;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;

/** Converts one store, a single node's or a partition's, and applies entries that the old release had only journaled. */
final class BooksUpgrade {
    private final Store store;
    private final Shard shard;

    BooksUpgrade(Store store, Ownership ownership, SeenIdentities seen, Path scratch) {
        this.store = store;
        this.shard = new Shard(ownership, store, seen, options(scratch).booking(DaySet.NONE));
    }

    static ShardOptions options(Path scratch) {
        return ShardOptions.everything(
                MemoryShare.BOOKS.newCircuitMemory(), HourlyIdentities.scratchUnder(scratch, MemoryShare.BOOKS));
    }

    /**
     * Converts every value, but those of a correction under way.
     *
     * @return the generations whose identities are still to be {@linkplain Identities#alter altered}
     */
    static List<Integer> convert(Store store, Progress progress) {
        byte[] stored = store.get(SharedState.KEY);
        if (stored == null) {
            return List.of();
        }
        store.forEach(SharedState.CONFIGURATION, (key, value) -> {
            ConfigurationFiles files = OldEntries.configuration(value);
            store.put(key, files.toBytes());
            // Its entry in the journal is converted too, and then has this fingerprint.
            store.put(SharedState.CONFIGURATION + files.fingerprint(), files.toBytes());
        });
        OldStanding old = OldStanding.read(stored, store);
        old.shared().write(store);
        deleteDiscarded(store);
        if (old.base() > 0) {
            takeAmendedKeys(store, Generation.prefix(old.base()));
        }

        Generations generations = old.shared().generations();
        boolean staging = generations.begun() != generations.generation();
        OldValues values = new OldValues(store);
        store.forEach("", (key, value) -> {
            if (key.startsWith(KeyKind.HELD.prefix())) {
                store.put(key, EntryCodec.toBytes(OldEntries.entry(value)));
            } else if (key.startsWith(KeyKind.CORRECTION.prefix())) {
                Unpacker in = new Unpacker(value);
                asToday(OldEntries.withExtent(OldEntries.correction(in), in), store)
                        .write(store, (int) HexFormat.fromHexDigitsToLong(KeyKind.step(key, 1)));
            } else if (!(staging && key.startsWith(Generation.prefix(generations.begun())))) {
                values.convert(key, value);
            }
            progress.advance();
        });
        return old.unaltered();
    }

    /** Nothing reads them any more, and their names may be given to other keys below. */
    private static void deleteDiscarded(Store store) {
        store.forEach(KeyKind.DISCARD.prefix(), (key, none) -> {
            deleteAll(store, key.split("/", 3)[2]);
            store.delete(key);
        });
    }

    /** A correction of format 2 wrote into its own generation the kinds of key that now belong to none. */
    private static void takeAmendedKeys(Store store, String generation) {
        for (String kind : List.of(
                "period/",
                "enrolled/",
                "unbilled/",
                "restated/",
                "load/",
                "suspense/",
                "written-off/",
                OldValues.LONG_CALL)) {
            deleteAll(store, kind);
            store.forEach(generation + kind, (key, value) -> {
                store.put(Generation.bare(key), value);
                store.delete(key);
            });
        }
    }

    static void deleteAll(Store store, String start) {
        store.forEach(start, (key, value) -> store.delete(key));
    }

    /** Format 2 kept preferred records in the correction, and its reprocess from the first period took in every earlier day. */
    private static Correction asToday(Correction old, Store store) {
        old.forEachPreferred(store::put);
        Extent extent = requireNonNull(old.extent());
        if (old.change() instanceof Correction.Reprocess reprocess
                && extent.equals(OldEntries.EVERYTHING)
                && SharedState.read(store).inUse().used().lower(reprocess.from()) == null) {
            Correction.Change change = new Correction.Reprocess(
                    Correction.Reprocess.THE_START, reprocess.endOffice(), reprocess.configuration());
            return new Correction(old.token(), old.atMs(), change, extent);
        }
        return old.over(extent);
    }

    void apply(long id, Entry entry) {
        if (entry instanceof Entry.Records records) {
            BatchDecoder decoder = new BatchDecoder(shard.configuration().orElseThrow());
            shard.onRecords(id, records, decoder.decode(records.chunk(), new Batch()));
        } else if (entry instanceof Entry.Recycle recycle) {
            shard.onEntry(id, new Entry.Recycled(shard.onEntry(id, entry), recycle.terms()));
        } else if (entry instanceof Entry.Correct correct && correct.step() instanceof CorrectionStep.Swap swap) {
            swap(id, swap);
        } else {
            shard.onEntry(id, entry);
        }
    }

    private void swap(long id, CorrectionStep.Swap swap) {
        Generations generations = generations();
        if (swap.token() != generations.token()) {
            return;
        }
        String staged = Generation.prefix(generations.begun());
        store.forEach(staged, new OldValues(store)::convert);
        boolean ofFormatTwo = OldEntries.EVERYTHING.equals(swap.correction().extent());
        if (ofFormatTwo) {
            takeAmendedKeys(store, staged);
            // It applied what came after the cut to the old books, and kept a copy for the new.
            store.forEach(staged + "tail/", (key, value) -> {
                Unpacker in = new Unpacker(value);
                long entry = in.number();
                in.number();
                if (OldEntries.entry(in.bytes()) instanceof Entry.Records records) {
                    apply(entry, new Entry.Records(records.chunk(), null));
                }
            });
            List.of("tail/", "before/").forEach(kind -> deleteAll(store, staged + kind));
        }
        shard.onEntry(id, new Entry.Correct(new CorrectionStep.Swap(asToday(swap.correction(), store), swap.act())));
        if (ofFormatTwo) {
            endCorrection();
        }
    }

    private Generations generations() {
        shard.flushForReports();
        return SharedState.read(store).generations();
    }

    private void endCorrection() {
        shard.onEntry(0, new Entry.Correct(new CorrectionStep.End(generations().token())));
    }

    /** Ends a correction that was broken off, and stores everything. */
    void finish() {
        endCorrection();
        shard.flush();
        deleteDiscarded(store);
    }
}
