package io.offhook.core.entry;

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
public record Act(
        long atMs, long id, String who, String address, String what, String subject, String note, String outcome) {
    private static final String KEY = "history/";

    /** The oldest first. */
    public static List<Act> all(Store store) {
        List<Act> acts = new ArrayList<>();
        store.forEach(KEY, (key, value) -> acts.add(unpack(new Unpacker(value))));
        return acts;
    }

    public Act endedWith(String result) {
        return new Act(atMs, id, who, address, what, subject, note, result);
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

    static Act unpack(Unpacker in) {
        return new Act(in.number(), in.number(), in.text(), in.text(), in.text(), in.text(), in.text(), in.text());
    }
}
