package io.offhook.input.frame;

import io.offhook.input.record.RecordSink;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;

/**
 * Which records are worth decoding.
 *
 * @param retail whether retail toll is on, which also prices the calls of offices that only resell
 */
public record BillingScope(Network network, AreaCodes areaCodes, boolean retail) {
    public boolean bills(TrunkGroup group) {
        // Only measuring finds the day, and so the row, of a dated group.
        return group.access() || group.isDated() || (retail && group.office().tariff() == null);
    }

    /** Reports a record as ignored if nothing on its trunk group is billed. */
    public boolean ignores(TrunkGroup group, RecordSink sink) {
        boolean ignored = !bills(group);
        if (ignored) {
            sink.onIgnored("not an access trunk group");
        }
        return ignored;
    }
}
