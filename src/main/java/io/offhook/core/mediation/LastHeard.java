package io.offhook.core.mediation;

import io.offhook.core.measure.CellKey;
import io.offhook.core.state.KeyKind;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** When a record last arrived from each end office's switch, and on each of its trunk groups. */
public final class LastHeard {
    static final String KEY = KeyKind.HEARD.prefix();

    private final Network network;

    /** For each office, where its switch's trunk groups start in {@link #sinceFlushMs}. */
    private final int[] firstGroup;

    private final long[] sinceFlushMs;

    public LastHeard(Network network) {
        this.network = network;
        this.firstGroup = new int[network.offices().size()];
        int groups = 0;
        for (EndOffice office : network.offices()) {
            firstGroup[office.index()] = groups;
            groups += network.trunkGroups(office).size();
        }
        network.offices()
                .forEach(office -> firstGroup[office.index()] =
                        firstGroup[network.switchOf(office).index()]);
        this.sinceFlushMs = new long[groups];
    }

    public static long read(Store store, EndOffice office) {
        return read(store, key(office));
    }

    public static long read(Store store, TrunkGroup group) {
        return read(store, key(group));
    }

    private static long read(Store store, String key) {
        byte[] stored = store.get(key);
        return stored == null ? Times.NONE : new Unpacker(stored).number();
    }

    void from(long cell, long receivedMs) {
        int at = firstGroup[CellKey.office(cell)] + CellKey.trunkGroup(cell);
        sinceFlushMs[at] = Math.max(sinceFlushMs[at], receivedMs);
    }

    public void flush(Store store) {
        for (EndOffice office : network.offices()) {
            long latestMs = 0;
            for (TrunkGroup group : office.isHosted() ? List.<TrunkGroup>of() : network.trunkGroups(office)) {
                long heardMs = sinceFlushMs[firstGroup[office.index()] + group.index()];
                write(store, () -> key(group), heardMs);
                latestMs = Math.max(latestMs, heardMs);
            }
            write(store, () -> key(office), latestMs);
        }
        Arrays.fill(sinceFlushMs, 0);
    }

    private static void write(Store store, Supplier<String> key, long heardMs) {
        if (heardMs != 0 && heardMs > read(store, key.get())) {
            store.put(key.get(), new Packer().number(heardMs).toBytes());
        }
    }

    private static String key(EndOffice office) {
        return KEY + Store.step(Network.canonical(office.isHosted() ? office.host() : office.name()));
    }

    private static String key(TrunkGroup group) {
        return key(group.office()) + "/" + Store.step(Network.canonical(group.name()));
    }
}
