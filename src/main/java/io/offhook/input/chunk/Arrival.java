package io.offhook.input.chunk;

import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.HexFormat;

/** A record as it arrived: its row in a journal entry, which is its id for good, and its origin. */
public record Arrival(long entry, int row, Origin origin) {
    /**
     * A chunk of a capture has fewer than 2 to the power of this many records, so the higher bits of a row are free to
     * say which of a message's events is meant.
     */
    private static final int EVENT_SHIFT = 14;

    public static int row(int record, int eventIndex) {
        return record | eventIndex << EVENT_SHIFT;
    }

    public static int record(int row) {
        return row & ((1 << EVENT_SHIFT) - 1);
    }

    /** Which of its record's events it stands for, as in {@code SupervisionEvent.eventIndex}. */
    public int eventIndex() {
        return origin.layout().format() == Format.PCAP ? row >>> EVENT_SHIFT : 0;
    }

    /** Sorts in order of arrival. */
    public String id() {
        return id(entry, row);
    }

    public static String id(long entry, int row) {
        return Store.step(entry) + "-" + HexFormat.of().toHexDigits(row).substring(2);
    }

    public void pack(Packer out) {
        origin.pack(out.number(entry).number(row));
    }

    public static Arrival unpack(Unpacker in) {
        return new Arrival(in.number(), in.integer(), Origin.unpack(in));
    }
}
