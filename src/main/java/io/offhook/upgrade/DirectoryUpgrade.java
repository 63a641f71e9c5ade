package io.offhook.upgrade;

import io.offhook.config.ConfigurationFiles;
import io.offhook.core.entry.EarlierEntries;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.entry.Ownership;
import io.offhook.core.state.SharedState;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.disk.Snapshots;
import io.offhook.runtime.journal.GivenUpEntries;
import io.offhook.runtime.journal.JournalReader;
import io.offhook.runtime.journal.JournalWriter;
import java.io.IOException;
import java.util.Set;

/**
 * Upgrades a single node. It works in the live store, which every start makes anew from a snapshot, and ends with a snapshot of
 * its own. The old snapshot stays as the one to fall back on, and is converted again if it comes to that.
 */
final class DirectoryUpgrade implements EarlierEntries {
    private final EarlierEntries earlier;
    private final DataDirectory data;
    private final Snapshots snapshots;
    private final RocksStore store;

    DirectoryUpgrade(EarlierEntries earlier, DataDirectory data, Snapshots snapshots, RocksStore store) {
        this.earlier = earlier;
        this.data = data;
        this.snapshots = snapshots;
        this.store = store;
    }

    /** A correction in the journal names its configuration by the fingerprint that it had before it was converted. */
    @Override
    public Entry entry(byte[] stored) {
        Entry entry = earlier.entry(stored);
        if (entry instanceof Entry.Configure configure) {
            store.put(
                    SharedState.CONFIGURATION + OldEntries.fingerprintIn(stored),
                    configure.files().toBytes());
        }
        return entry;
    }

    @Override
    public ConfigurationFiles configuration(byte[] stored) {
        return earlier.configuration(stored);
    }

    long run(long restored, Set<Long> givenUp) throws IOException {
        try (JournalReader journal = new JournalReader(data.journal(), this)) {
            byte[] standing = store.get(SharedState.KEY);
            if (standing == null ? !journal.startsEarlier() : !OldStanding.is(standing)) {
                data.markCurrent();
                return restored;
            }
            Progress.LOG.info(
                    "Upgrade: {} is of an earlier release, which can open it until this is done", data.root());
            Identities identities = new Identities(store, data.identities());
            BooksUpgrade.convert(store, new Progress("converting the books", "values"))
                    .forEach(identities::alter);

            BooksUpgrade books = new BooksUpgrade(store, new Ownership(0, 1, true), identities.seen(), data.scratch());
            TailReport report = new TailReport();
            Progress progress = new Progress("applying the journal after its last snapshot", "entries");
            long last = journal.replay(
                    restored, journal.firstCurrentEntry().orElse(Long.MAX_VALUE) - 1, givenUp, (entry, id) -> {
                        books.apply(id, entry);
                        report.add(entry);
                        progress.advance();
                    });
            books.finish();
            GivenUpEntries.add(data.journal(), givenUp, last);

            Rereading.run(store, journal, id -> id <= last, identities, data.scratch());
            identities.freeze();
            commit(journal, last + 1, report.toHistory());
            return last + 1;
        }
    }

    /** A snapshot is named after its last entry, so this one needs an entry of its own. An earlier attempt may have written it. */
    private void commit(JournalReader journal, long id, HistoryLine line) throws IOException {
        data.markCurrent();
        if (journal.read(id).orElse(null) instanceof Entry.History written) {
            written.write(store);
        } else {
            journal.forceLastSegment();
            try (JournalWriter writer = new JournalWriter(data.journal(), id - 1)) {
                writer.append(id, new Entry.History(line));
                writer.force();
            }
            line.write(store);
        }
        snapshots.complete(snapshots.begin(id, store));
        Progress.LOG.info("Upgrade: done");
    }
}
