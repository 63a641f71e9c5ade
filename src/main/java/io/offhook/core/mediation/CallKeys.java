package io.offhook.core.mediation;

import io.offhook.core.state.KeyKind;
import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Store;

/**
 * Where the calls that several records may make are filed.
 *
 * <pre>
 * seizure/DAY/OFFICE/32 digits           the {@link JoinedCall}s whose rows share an id
 * seizure/DAY/OFFICE/16 digits           a long call's time so far
 * seizure/DAY/OFFICE/rows/BLOCK          {@link LoneRow}s
 * seizure/DAY/OFFICE/rows/BLOCK/OFFSET   empty: that row has been moved to the key of its id
 * </pre>
 */
final class CallKeys {
    private CallKeys() {}

    /** The step that names an end office. */
    static String step(EndOffice office) {
        return Store.step(Network.canonical(office.name()));
    }

    static String prefix(int day, String officeStep) {
        return KeyKind.SEIZURE.prefix() + day + "/" + officeStep + "/";
    }

    /** The key of the calls with a row's id that are filed under a day. */
    static String of(int day, String officeStep, long id, CallRecord row) {
        return prefix(day, officeStep) + Store.step(id) + Store.step(row.idLow);
    }

    /** With its {@code idLow}, what a row shares with all that may be one call with it. */
    static long id(TrunkGroup group, CallRecord row) {
        return id(group.identityHigh(), row);
    }

    /** The same for a stored row, whose trunk group may have left the configuration. */
    static long id(String officeStep, LoneRow lone) {
        return id(Hashing.high(TrunkGroup.identity(Store.name(officeStep), lone.trunkGroup())), lone.row());
    }

    private static long id(long trunkGroup, CallRecord row) {
        return row.has(CallRecord.BY_ID)
                ? row.idHigh
                : Hashing.high(row.idHigh, trunkGroup + row.setup.direction.ordinal());
    }

    /**
     * The day that a row's call is filed under, if it was seized at some time. Rows that are matched by id alone may be
     * days apart, so theirs are filed under every fourth day.
     */
    static int day(CallRecord row, long seizedMs) {
        int day = (int) (seizedMs / Times.DAY_MS);
        return row.has(CallRecord.BY_ID) ? day - day % KeyKind.MOST_DAYS_FILED_TOGETHER : day;
    }

    /** The first day under which a call that the row belongs to could have been filed. */
    static int firstDayNear(CallRecord row) {
        return day(row, row.seizedMs - (row.has(CallRecord.BY_ID) ? Times.LONGEST_CALL_MS : Times.DAY_MS));
    }

    static int lastDayNear(CallRecord row) {
        return day(row, row.releasedMs + (row.has(CallRecord.BY_ID) ? Times.LONGEST_CALL_MS : Times.MINUTE_MS));
    }
}
