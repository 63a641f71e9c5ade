package io.offhook.core.assembly.circuit;

import io.offhook.core.tap.OfficeLog;
import io.offhook.core.tap.SidesHeard;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Store;
import org.jspecify.annotations.Nullable;

/** A trunk group as call assembly knows it: by name, so that its calls outlast a change of configuration. */
public final class TrunkState {
    /** Null until its first event. */
    public OfficeLog.@Nullable Tally heard;

    public final OfficeCalls office;
    public final String name;
    final int number;
    public final SidesHeard sidesHeard;

    /** {@code office/group/}: the part of its circuits' keys just before the circuit's number. */
    final String path;

    final NumberedRows rows = new NumberedRows();

    private final long seed;
    private final OfficeCalls.TrunkCalls calls;

    /** Null while the configuration lacks it. */
    @Nullable
    TrunkGroup group;

    TrunkState(OfficeCalls office, String name, int number, SidesHeard sidesHeard) {
        this.office = office;
        this.name = name;
        this.number = number;
        this.calls = office.callsOn(name);
        this.sidesHeard = sidesHeard;
        this.path = Store.step(office.name) + "/" + Store.step(name) + "/";
        this.seed = (long) office.name.hashCode() << 32 ^ name.hashCode();
    }

    public String endOffice() {
        return office.name;
    }

    public String name() {
        return name;
    }

    public @Nullable TrunkGroup group() {
        return group;
    }

    public void onOpened(long openedMs, long heardMs) {
        calls.open++;
        office.onOpened(openedMs, heardMs);
    }

    public void onClosed() {
        calls.open--;
        office.open--;
        office.changed = true;
    }

    /** Notes which end a tap has heard. */
    public void onTapped(long event) {
        sidesHeard.onTapped(event);
        office.changed = true;
    }

    public int hash(long circuit) {
        return (int) Hashing.high(seed, Long.rotateLeft(circuit, 20));
    }
}
