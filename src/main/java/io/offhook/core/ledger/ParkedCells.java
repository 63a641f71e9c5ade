package io.offhook.core.ledger;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Cells that the ledger's table had no room for, packed in sorted runs. Input in random order touches every sheet again
 * and again; waiting here, each sheet is read and stored once for many runs.
 */
final class ParkedCells {
    interface Visitor {
        void accept(long key, Sums sums);
    }

    private final List<byte[]> runs = new ArrayList<>();
    private final Packer run = new Packer();
    private long lastKey;
    private long bytes;

    private static final class Reader {
        final Unpacker in;
        long key;

        Reader(byte[] run) {
            in = new Unpacker(run);
            key = in.number();
        }
    }

    /** The keys of one run must rise. */
    void add(long key, Sums sums) {
        sums.pack(run.number(key - lastKey));
        lastKey = key;
    }

    void endRun() {
        if (run.size() > 0) {
            runs.add(run.toBytes());
            bytes += run.size();
        }
        run.clear();
        lastKey = 0;
    }

    long bytes() {
        return bytes;
    }

    /** Gives up every cell, in order of key, with those of one key added up. */
    void drain(Visitor visitor) {
        PriorityQueue<Reader> readers = new PriorityQueue<>((one, other) -> Long.compare(one.key, other.key));
        runs.forEach(each -> readers.add(new Reader(each)));
        runs.clear();
        bytes = 0;
        while (!readers.isEmpty()) {
            long key = readers.element().key;
            Sums sums = take(readers);
            while (!readers.isEmpty() && readers.element().key == key) {
                sums = sums.plus(take(readers));
            }
            visitor.accept(key, sums);
        }
    }

    private static Sums take(PriorityQueue<Reader> readers) {
        Reader first = readers.remove();
        Sums sums = Sums.unpack(first.in);
        if (first.in.hasMore()) {
            first.key += first.in.number();
            readers.add(first);
        }
        return sums;
    }
}
