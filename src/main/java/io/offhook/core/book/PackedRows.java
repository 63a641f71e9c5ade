package io.offhook.core.book;

import io.offhook.input.record.CallRecord;
import io.offhook.store.Packer;
import java.util.Arrays;

/** Rows as {@link RowWords} and an id, with no fate or place yet, each under a number of the caller's choice. Reused. */
public final class PackedRows {
    /** Each row's last word says where its id starts and ends. */
    static final int WORDS = RowWords.COUNT + 1;

    final Packer ids = new Packer();
    long[] words = new long[WORDS];
    private boolean isEmpty = true;

    public PackedRows clear() {
        ids.clear();
        isEmpty = true;
        return this;
    }

    public boolean isEmpty() {
        return isEmpty;
    }

    /** A record that was not read has the numbers that it mentions in place of an id. */
    public void put(int index, BookRow row) {
        int at = index * WORDS;
        if (at >= words.length) {
            words = Arrays.copyOf(words, 2 * (at + WORDS));
        }
        RowWords.write(row, words, at);
        long from = ids.size();
        if (row.form.hasCall()) {
            row.call.appendId(ids);
        } else if (row.form == BookRow.Form.UNREAD) {
            Arrays.stream(row.mentioned).forEach(ids::word);
        }
        words[at + RowWords.COUNT] = from << Integer.SIZE | ids.size();
        isEmpty = false;
    }

    /** Lends a call the id of a row, until these are cleared. */
    public void lendId(int index, CallRecord to) {
        to.idLiesAt(ids.array(), idFrom(index), idTo(index));
    }

    int idFrom(int index) {
        return (int) (words[index * WORDS + RowWords.COUNT] >>> Integer.SIZE);
    }

    int idTo(int index) {
        return (int) words[index * WORDS + RowWords.COUNT];
    }
}
