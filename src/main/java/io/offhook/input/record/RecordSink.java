package io.offhook.input.record;

import io.offhook.input.tap.TapReport;
import io.offhook.model.network.TrunkGroup;

/** Receives decoded records. Each {@link #at} is followed by exactly one of the other calls; a sink takes those it needs. */
public interface RecordSink {
    /** The next record's place in its source, and its bytes in the chunk. */
    default void at(long position, int from, int to) {}

    /** Whether {@link #takesGroupAlone} will be true, so that a decoder can look for nothing else. */
    default boolean wantsGroupsAlone() {
        return false;
    }

    /**
     * Offers a text record's trunk group before the rest is parsed. A sink that needs no more returns true, and gets
     * no further call for that record.
     */
    default boolean takesGroupAlone(TrunkGroup group) {
        return false;
    }

    /** Asked before a call record on a trunk group that is not for access is read. If false, the record is reported as ignored. */
    default boolean takesUnbilledCall() {
        return false;
    }

    default void onCall(TrunkGroup group, CallRecord call) {}

    default void onEvent(TrunkGroup group, SupervisionEvent event) {}

    /** Follows {@link #onEvent} for each other circuit that the same record bears on. */
    default void onFurtherEvent(TrunkGroup group, SupervisionEvent event) {}

    /** What a tap says of itself, with its bytes in the chunk. It is no record, so no {@link #at} comes before it. */
    default void onTapReport(TapReport report, int from, int to) {}

    /** A sound record that has no bearing on any bill. */
    default void onIgnored(String why) {}

    default void onRefused(Refusal refusal) {}
}
