package io.offhook.core.mediation;

import io.offhook.core.usage.KeyKind;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.Arrays;

/** When a record last arrived from each end office's switch. */
public final class LastHeard {
    static final String KEY = KeyKind.HEARD.prefix();

    private final Network network;
    private final long[] sinceFlushMs;

    public LastHeard(Network network) {
        this.network = network;
        this.sinceFlushMs = new long[network.offices().size()];
    }

    public static long read(Store store, EndOffice office) {
        byte[] stored = store.get(key(office));
        return stored == null ? Times.NONE : new Unpacker(stored).number();
    }

    void from(int office, long receivedMs) {
        sinceFlushMs[office] = Math.max(sinceFlushMs[office], receivedMs);
    }

    public void flush(Store store) {
        for (EndOffice office : network.offices()) {
            long heardMs = sinceFlushMs[office.index()];
            if (heardMs != 0 && heardMs > read(store, office)) {
                store.put(key(office), new Packer().number(heardMs).toBytes());
            }
        }
        Arrays.fill(sinceFlushMs, 0);
    }

    private static String key(EndOffice office) {
        return KEY + Store.step(Network.canonical(office.isHosted() ? office.host() : office.name()));
    }
}
