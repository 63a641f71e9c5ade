package io.offhook.input.row;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowText;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import org.jspecify.annotations.Nullable;

/** Finds end offices and trunk groups by the bytes of their names, however a sender spells them. One thread. */
public final class Places {
    private static final int MOST_NAMES = 1 << 16;
    private static final int NOT_CONFIGURED = -1;

    private final Network network;
    private final RowText text;
    private final EndOffice[] offices;
    private final TrunkGroup[][] groups;
    private final ZoneClock[] clocks;
    private final Memo officeNames = new Memo(MOST_NAMES);
    private final Memo groupNames = new Memo(MOST_NAMES);

    public Places(Network network, RowText text) {
        this.network = network;
        this.text = text;
        this.offices = network.offices().toArray(EndOffice[]::new);
        this.groups = new TrunkGroup[offices.length][];
        this.clocks = ZoneClock.of(network);
    }

    public @Nullable EndOffice office(long name) {
        long index = officeNames.get(text.bytes(), name);
        index = index == Memo.UNKNOWN ? learnOffice(name) : index;
        return index == NOT_CONFIGURED ? null : offices[(int) index];
    }

    private int learnOffice(long name) {
        EndOffice office = network.office(text.text(name));
        int index = office == null ? NOT_CONFIGURED : office.index();
        officeNames.put(text.bytes(), name, index);
        return index;
    }

    public @Nullable TrunkGroup group(EndOffice office, long name) {
        long index = groupNames.get(office.index(), text.bytes(), name);
        index = index == Memo.UNKNOWN ? learnGroup(office, name) : index;
        return index == NOT_CONFIGURED ? null : groups[office.index()][(int) index];
    }

    private int learnGroup(EndOffice office, long name) {
        if (groups[office.index()] == null) {
            groups[office.index()] = network.trunkGroups(office).toArray(TrunkGroup[]::new);
        }
        TrunkGroup group = network.trunkGroup(office, text.text(name));
        int index = group == null ? NOT_CONFIGURED : group.index();
        groupNames.put(office.index(), text.bytes(), name, index);
        return index;
    }

    public ZoneClock clock(EndOffice office) {
        return clocks[office.zoneIndex()];
    }
}
