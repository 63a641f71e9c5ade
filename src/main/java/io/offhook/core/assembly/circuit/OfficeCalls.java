package io.offhook.core.assembly.circuit;

import io.offhook.core.state.KeyKind;
import io.offhook.core.tap.OfficeLog;
import io.offhook.core.tap.SidesHeard;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.Map;
import java.util.TreeMap;

/** What is known of an end office's open calls as a whole, and the time its events have reached. */
public final class OfficeCalls {
    public static final String KEY = KeyKind.OPEN_CALLS.prefix();

    public final String name;

    public long open;

    /** Whether the store may hold circuits of its own that are not in memory. */
    boolean hasStoredOnly;
    /** No open call was opened before the first of these times, or last heard of before the second. */
    public long oldestOpenedMs = Long.MAX_VALUE;

    public long oldestHeardMs = Long.MAX_VALUE;
    public boolean changed;

    private final Map<String, SidesHeard> sidesHeardByTrunk = new TreeMap<>();
    private final Map<String, TrunkCalls> openByTrunk = new TreeMap<>();
    private long latestCircuit;
    private long latestMs;
    private long otherCircuitMs;

    /** One trunk group's part of {@link #open}. */
    static final class TrunkCalls {
        long open;
    }

    public OfficeCalls(String name) {
        this.name = name;
    }

    SidesHeard sidesHeard(String trunkGroup) {
        return sidesHeardByTrunk.computeIfAbsent(trunkGroup, any -> new SidesHeard());
    }

    public void onEvent(int circuitHash, long timeMs) {
        otherCircuitMs = circuitHash == latestCircuit ? otherCircuitMs : latestMs;
        latestCircuit = circuitHash;
        latestMs = timeMs;
        changed = true;
    }

    TrunkCalls callsOn(String trunkGroup) {
        return openByTrunk.computeIfAbsent(trunkGroup, any -> new TrunkCalls());
    }

    public long openOn(String trunkGroup) {
        return openByTrunk.containsKey(trunkGroup) ? callsOn(trunkGroup).open : 0;
    }

    void onOpened(long openedMs, long heardMs) {
        open++;
        changed = true;
        remember(openedMs, heardMs);
    }

    public void remember(long openedMs, long heardMs) {
        oldestOpenedMs = Math.min(oldestOpenedMs, openedMs);
        oldestHeardMs = Math.min(oldestHeardMs, heardMs);
    }

    /**
     * Whether a call has been open too long, by the office's events or by when it arrived. The office's time counts
     * only as far as two circuits and the clock have reached, so that one misdated event cannot time out every call. Nor
     * can a file that comes weeks ahead of its turn: the office must have been heard in the week after the call ran out.
     */
    public boolean isOverdue(long openedMs, long heardMs, long nowMs, OfficeLog log) {
        long reachedMs = Math.min(nowMs, Math.min(latestMs, otherCircuitMs));
        long limitMs = openedMs + Times.LONGEST_CALL_MS;
        return (reachedMs - Times.LONGEST_CALL_MS > openedMs && log.isHeard(name, limitMs, limitMs + 7 * Times.DAY_MS))
                || nowMs - Times.LONGEST_CALL_MS > heardMs;
    }

    public byte[] toBytes() {
        return new Packer()
                .number(open)
                .number(oldestOpenedMs)
                .number(oldestHeardMs)
                .number(latestCircuit)
                .number(latestMs)
                .number(otherCircuitMs)
                .list(
                        sidesHeardByTrunk.entrySet().stream()
                                .filter(each -> !each.getValue().isBlank())
                                .toList(),
                        (each, out) -> each.getValue().pack(out.text(each.getKey())))
                .list(
                        openByTrunk.entrySet().stream()
                                .filter(each -> each.getValue().open != 0)
                                .toList(),
                        (each, out) -> out.text(each.getKey()).number(each.getValue().open))
                .toBytes();
    }

    public static OfficeCalls fromBytes(String name, byte[] stored) {
        Unpacker in = new Unpacker(stored);
        OfficeCalls office = new OfficeCalls(name);
        office.open = in.number();
        office.oldestOpenedMs = in.number();
        office.oldestHeardMs = in.number();
        office.latestCircuit = in.number();
        office.latestMs = in.number();
        office.otherCircuitMs = in.number();
        for (int left = in.integer(); left > 0; left--) {
            office.sidesHeard(in.text()).unpack(in);
        }
        for (int left = in.integer(); left > 0; left--) {
            office.callsOn(in.text()).open = in.number();
        }
        return office;
    }
}
