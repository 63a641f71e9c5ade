package io.offhook.input.frame;

import io.offhook.input.record.RecordSink;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import java.util.List;

/**
 * Which records are worth decoding.
 *
 * @param retail whether retail toll is on, which also prices the calls of offices that only resell
 */
public record BillingScope(Network network, AreaCodes areaCodes, boolean retail) {
    public static final String NOT_BILLED = "not an access trunk group";

    public boolean bills(TrunkGroup group) {
        return billsItself(group) || billsHosted(group);
    }

    /** A host that only resells may serve end offices that have a tariff. */
    private boolean billsHosted(TrunkGroup group) {
        List<EndOffice> hosted = network.hosted(group.office());
        return !hosted.isEmpty() && hosted.stream().anyMatch(office -> billsItself(network.sameAt(office, group)));
    }

    private boolean billsItself(TrunkGroup group) {
        // Only measuring finds the day, and so the row, of a dated group.
        return group.access() || group.isDated() || (retail && group.office().tariff() == null);
    }

    /** Reports a call record as ignored if nothing on its trunk group is billed, and the sink has no other use for it. */
    public boolean ignores(TrunkGroup group, RecordSink sink) {
        boolean ignored = !bills(group) && !(group.office().tariff() != null && sink.takesUnbilledCall());
        if (ignored) {
            sink.onIgnored(NOT_BILLED);
        }
        return ignored;
    }
}
