package io.offhook.input.row;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowText;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import java.util.Arrays;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** Finds end offices and trunk groups by the bytes of their names, however a sender spells them. One thread. */
public final class Places {
    private static final int MOST_NAMES = 1 << 16;
    static final int NOT_CONFIGURED = -1;

    private final Network network;
    private final RowText text;
    private final ZoneClock[] clocks;
    private final Memo officeNames = new Memo(MOST_NAMES);
    private final Memo groupNames = new Memo(MOST_NAMES);
    private final IdentityHashMap<TrunkGroup, Integer> numbers = new IdentityHashMap<>();
    private TrunkGroup[] groups = new TrunkGroup[16];

    public Places(Network network, RowText text) {
        this.network = network;
        this.text = text;
        this.clocks = ZoneClock.of(network);
    }

    /** A number for a trunk group, or {@link #NOT_CONFIGURED}. */
    int find(long officeName, long name) {
        long office = officeNames.get(text.bytes(), officeName);
        office = office == Memo.UNKNOWN ? learnOffice(officeName) : office;
        return office == NOT_CONFIGURED ? NOT_CONFIGURED : findAt((int) office, name);
    }

    private int learnOffice(long name) {
        EndOffice office = network.office(text.text(name));
        int index = office == null ? NOT_CONFIGURED : office.index();
        officeNames.put(text.bytes(), name, index);
        return index;
    }

    public @Nullable TrunkGroup group(EndOffice office, long name) {
        return group(findAt(office.index(), name));
    }

    private int findAt(int office, long name) {
        long number = groupNames.get(office, text.bytes(), name);
        return number == Memo.UNKNOWN ? learnGroup(office, name) : (int) number;
    }

    private int learnGroup(int office, long name) {
        TrunkGroup group = network.trunkGroup(network.offices().get(office), text.text(name));
        int number = group == null ? NOT_CONFIGURED : numbers.computeIfAbsent(group, this::number);
        groupNames.put(office, text.bytes(), name, number);
        return number;
    }

    private int number(TrunkGroup group) {
        groups = numbers.size() < groups.length ? groups : Arrays.copyOf(groups, 2 * groups.length);
        groups[numbers.size()] = group;
        return numbers.size();
    }

    @Nullable
    TrunkGroup group(int number) {
        return number == NOT_CONFIGURED ? null : groups[number];
    }

    /** Null unless all end offices are in one zone. */
    @Nullable
    ZoneClock onlyClock() {
        return clocks.length == 1 ? clocks[0] : null;
    }

    public ZoneClock clock(EndOffice office) {
        return clocks[office.zoneIndex()];
    }
}
