package io.offhook.core.shard;

import static java.util.Objects.requireNonNull;

import io.offhook.input.record.Arrival;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;

/** The records that stay written off when the journal is read again. */
final class WrittenOffRecords {
    static final WrittenOffRecords NONE = new WrittenOffRecords(new MemoryStore());

    private final Store books;
    private final Map<Long, BitSet> rowsByEntry = new HashMap<>();

    WrittenOffRecords(Store books) {
        this.books = books;
        books.forEach(Suspended.WRITTEN_OFF, (key, value) -> {
            String[] id = key.substring(Suspended.WRITTEN_OFF.length()).split("-");
            rowsByEntry
                    .computeIfAbsent(HexFormat.fromHexDigitsToLong(id[0]), any -> new BitSet())
                    .set(HexFormat.fromHexDigits(id[1]));
        });
    }

    boolean isEmpty() {
        return rowsByEntry.isEmpty();
    }

    boolean hasAnyOf(long entry) {
        return rowsByEntry.containsKey(entry);
    }

    boolean has(long entry, int row) {
        BitSet rows = rowsByEntry.get(entry);
        return rows != null && rows.get(row);
    }

    void copy(Arrival arrival, Store to) {
        to.put(Suspended.WRITTEN_OFF + arrival.id(), requireNonNull(books.get(Suspended.WRITTEN_OFF + arrival.id())));
    }
}
