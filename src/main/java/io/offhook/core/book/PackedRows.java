package io.offhook.core.book;

import io.offhook.input.record.CallRecord;
import io.offhook.store.Packer;
import java.util.Arrays;

/** Rows as {@link RowWords} and an id, with no fate or place yet, each under a number of the caller's choice. Reused. */
public final class PackedRows {
    final Packer ids = new Packer();
    long[] words = new long[RowWords.COUNT];

    /** For each row, where its words start and end, and then its id. */
    private int[] bounds = new int[4];

    private int used;

    public PackedRows clear() {
        ids.clear();
        used = 0;
        return this;
    }

    public boolean isEmpty() {
        return used == 0;
    }

    /** A record that was not read has the numbers that it mentions in place of an id. */
    public void put(int index, BookRow row) {
        int at = 4 * index;
        if (at >= bounds.length) {
            bounds = Arrays.copyOf(bounds, 2 * at);
        }
        if (used + RowWords.COUNT > words.length) {
            words = Arrays.copyOf(words, 2 * words.length);
        }
        bounds[at] = used;
        used += RowWords.write(row, words, used);
        bounds[at + 1] = used;
        bounds[at + 2] = ids.size();
        if (row.form.hasCall()) {
            row.call.appendId(ids);
        } else if (row.form == BookRow.Form.UNREAD) {
            Arrays.stream(row.mentioned).forEach(ids::word);
        }
        bounds[at + 3] = ids.size();
    }

    /** Lends a call the id of a row, until these are cleared. */
    public void lendId(int index, CallRecord to) {
        to.idLiesAt(ids.array(), idFrom(index), idTo(index));
    }

    int wordsFrom(int index) {
        return bounds[4 * index];
    }

    int wordsTo(int index) {
        return bounds[4 * index + 1];
    }

    int idFrom(int index) {
        return bounds[4 * index + 2];
    }

    int idTo(int index) {
        return bounds[4 * index + 3];
    }
}
