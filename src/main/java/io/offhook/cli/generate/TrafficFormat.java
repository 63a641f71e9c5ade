package io.offhook.cli.generate;

import io.offhook.model.call.Signaling;
import io.offhook.model.network.PointCode;
import io.offhook.model.network.TrunkGroup;
import io.offhook.text.Labels;

/** What generated traffic is written as. */
public enum TrafficFormat {
    CSV,
    JSONL,
    EVENTS,
    EVENTS_JSONL,
    PCAP,
    SIP;

    boolean isEvents() {
        return this != CSV && this != JSONL;
    }

    /** A capture can only carry SS7 between known ANSI point codes, and SIP between known addresses. */
    public boolean carries(TrunkGroup group) {
        return this == SIP
                ? !group.farAddresses().isEmpty()
                : this != PCAP || (group.signaling() == Signaling.SS7 && PointCode.isAnsi(group.farPointCode()));
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
