package io.offhook.record;

import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.HexFormat;

/** A record as it arrived: its row in a journal entry, which is its id for good, and its origin. */
public record Arrival(long entry, int row, Origin origin) {
    /** Sorts in order of arrival. */
    public String id() {
        return Store.step(entry) + "-" + HexFormat.of().toHexDigits(row).substring(2);
    }

    public void pack(Packer out) {
        origin.pack(out.number(entry).number(row));
    }

    public static Arrival unpack(Unpacker in) {
        return new Arrival(in.number(), in.integer(), Origin.unpack(in));
    }
}
