package io.offhook.core.entry;

import io.offhook.core.state.KeyKind;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;

/**
 * One line of the history: something that an administrator did.
 *
 * @param id tells apart the acts of one millisecond. A later act with the same time and id replaces this one
 * @param who a token's name
 */
public record HistoryLine(
        long atMs, long id, String who, String address, String what, String subject, String note, String outcome) {
    /** The act that an upgrade records. Its note, if it has one, is a matter for a notice. */
    public static final String UPGRADE = "upgrade";

    private static final String KEY = KeyKind.HISTORY.prefix();

    /** The oldest first. */
    public static List<HistoryLine> all(Store store) {
        List<HistoryLine> acts = new ArrayList<>();
        store.forEach(KEY, (key, value) -> acts.add(unpack(new Unpacker(value))));
        return acts;
    }

    public HistoryLine endedWith(String result) {
        return new HistoryLine(atMs, id, who, address, what, subject, note, result);
    }

    public void write(Store store) {
        store.put(
                KEY + Store.step(atMs) + "/" + Store.step(id),
                pack(new Packer()).toBytes());
    }

    Packer pack(Packer out) {
        return out.number(atMs)
                .number(id)
                .text(who)
                .text(address)
                .text(what)
                .text(subject)
                .text(note)
                .text(outcome);
    }

    public static HistoryLine unpack(Unpacker in) {
        return new HistoryLine(
                in.number(), in.number(), in.text(), in.text(), in.text(), in.text(), in.text(), in.text());
    }
}
