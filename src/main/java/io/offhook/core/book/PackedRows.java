package io.offhook.core.book;

import io.offhook.input.record.CallRecord;
import io.offhook.store.Packer;
import java.util.Arrays;

/** Rows that are packed but have no fate or place yet, each under a number of the caller's choice. Reused. */
public final class PackedRows {
    private static final int BOUNDS = 5;

    final Packer facts = new Packer();

    /** Each row's numbers, and then its id. */
    final Packer names = new Packer();

    private int[] bounds = new int[BOUNDS];

    public PackedRows clear() {
        facts.clear();
        names.clear();
        return this;
    }

    public void put(int index, BookRow row) {
        int at = index * BOUNDS;
        if (at >= bounds.length) {
            bounds = Arrays.copyOf(bounds, 2 * (at + BOUNDS));
        }
        bounds[at] = facts.size();
        bounds[at + 1] = names.size();
        RowCodec.pack(row, facts, names);
        bounds[at + 2] = facts.size();
        bounds[at + 3] = names.size();
        if (row.form.hasCall()) {
            row.call.appendId(names);
        }
        bounds[at + 4] = names.size();
    }

    /** Whether any have been put since they were cleared, and so far as this one. */
    public boolean has(int index) {
        return facts.size() > 0 && index * BOUNDS < bounds.length;
    }

    /** Lends a call the id of a row, until these are cleared. */
    public void lendId(int index, CallRecord to) {
        to.idLiesAt(names.array(), idFrom(index), idTo(index));
    }

    void appendFacts(int index, Packer out) {
        out.raw(facts.array(), bounds[index * BOUNDS], bounds[index * BOUNDS + 2]);
    }

    void appendNumbers(int index, Packer out) {
        out.raw(names.array(), bounds[index * BOUNDS + 1], idFrom(index));
    }

    int idFrom(int index) {
        return bounds[index * BOUNDS + 3];
    }

    int idTo(int index) {
        return bounds[index * BOUNDS + 4];
    }
}
