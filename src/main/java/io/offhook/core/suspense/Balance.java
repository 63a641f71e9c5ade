package io.offhook.core.suspense;

import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Reason;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Where every record read stands. Each shard stores its own; only their sum means anything, since a record may be
 * suspended by one shard and recycled by another.
 */
public final class Balance {
    public static final String KEY = KeyKind.BALANCE.prefix();

    long read;
    long writtenOff;
    long pending;
    long withdrawn;
    final long[] outcomes = new long[Outcome.values().length];
    final long[] reasons = new long[Reason.values().length];

    public static Balance total(Store store) {
        Balance total = new Balance();
        Generation.inForce(store).forEach(KEY, (key, value) -> total.add(value));
        return total;
    }

    public long read() {
        return read;
    }

    public long pending() {
        return pending;
    }

    public long writtenOff() {
        return writtenOff;
    }

    public long withdrawn() {
        return withdrawn;
    }

    public long count(Outcome outcome) {
        return outcomes[outcome.ordinal()];
    }

    public long suspended(Reason reason) {
        return reasons[reason.ordinal()];
    }

    /** The figures under their published names. There is none for withdrawn records until there are some. */
    public Map<String, Long> figures() {
        Map<String, Long> figures = new LinkedHashMap<>();
        figures.put("read", read);
        for (Outcome outcome : Outcome.values()) {
            figures.put(outcome.toString(), count(outcome));
        }
        figures.put("written_off", writtenOff);
        figures.put("pending", pending);
        if (withdrawn != 0) {
            figures.put("withdrawn", withdrawn);
        }
        return figures;
    }

    /** Adds a stored balance to this one. */
    public void add(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        read += in.number();
        writtenOff += in.number();
        pending += in.number();
        for (long[] counts : List.of(outcomes, reasons)) {
            for (int i = 0, size = in.integer(); i < size; i++) {
                counts[i] += in.number();
            }
        }
        withdrawn += in.number();
    }

    public void add(Balance other, int sign) {
        read += sign * other.read;
        writtenOff += sign * other.writtenOff;
        pending += sign * other.pending;
        withdrawn += sign * other.withdrawn;
        Arrays.setAll(outcomes, i -> outcomes[i] + sign * other.outcomes[i]);
        Arrays.setAll(reasons, i -> reasons[i] + sign * other.reasons[i]);
    }

    /** How many have a fate that can change: all but the pending and the withdrawn. */
    long settled() {
        return Arrays.stream(outcomes).sum() + writtenOff;
    }

    public byte[] toBytes() {
        Packer out = new Packer().number(read).number(writtenOff).number(pending);
        for (long[] counts : List.of(outcomes, reasons)) {
            Arrays.stream(counts).forEach(out.number(counts.length)::number);
        }
        return out.number(withdrawn).toBytes();
    }
}
