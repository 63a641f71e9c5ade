package io.offhook.core.measure;

import io.offhook.model.call.Detail;
import io.offhook.model.call.Direction;
import io.offhook.model.call.NonAccess;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;

/**
 * A line and a day in one long, valid under one configuration. Keys sort by office, then day.
 *
 * <pre>
 * bits 47-62 end office   30-46 epoch day   19-29 trunk group   5-18 carrier   4 direction   1-3 traffic   0 detail
 * </pre>
 *
 * A call that is not access has 6 or 7 for its traffic. Bits 0 and 1 then give its kind, and the carrier's bits its OCN.
 */
public final class CellKey {
    private static final int OFFICE_SHIFT = 47;
    private static final int DAY_SHIFT = 30;
    private static final int TRUNK_GROUP_SHIFT = 19;
    private static final int CARRIER_SHIFT = 5;
    private static final int DIRECTION_SHIFT = 4;
    private static final int TRAFFIC_SHIFT = 1;
    private static final long NOT_ACCESS = 6 << TRAFFIC_SHIFT;
    private static final Direction[] DIRECTIONS = Direction.values();
    private static final Traffic[] TRAFFIC = Traffic.values();
    private static final NonAccess[] KINDS = NonAccess.values();
    private static final Detail[] DETAILS = Detail.values();

    private CellKey() {}

    public static long of(TrunkGroup group, int day, int carrier, Direction direction, Traffic traffic, Detail detail) {
        return of(group, day)
                | (long) carrier << CARRIER_SHIFT
                | (long) direction.ordinal() << DIRECTION_SHIFT
                | (long) traffic.ordinal() << TRAFFIC_SHIFT
                | detail.ordinal();
    }

    /** @param kind the bits below the carrier */
    public static long of(int office, int day, int trunkGroup, int carrier, int kind) {
        return (long) office << OFFICE_SHIFT
                | (long) Math.max(0, day) << DAY_SHIFT
                | (long) trunkGroup << TRUNK_GROUP_SHIFT
                | (long) carrier << CARRIER_SHIFT
                | kind;
    }

    public static Direction direction(long key) {
        return DIRECTIONS[(int) key >>> DIRECTION_SHIFT & 1];
    }

    static long ofNonAccess(TrunkGroup group, int day, Direction direction, NonAccess kind, int ocn) {
        return of(group, day)
                | (long) ocn << CARRIER_SHIFT
                | (long) direction.ordinal() << DIRECTION_SHIFT
                | NOT_ACCESS
                | kind.ordinal();
    }

    public static boolean isNonAccess(long key) {
        return (key & NOT_ACCESS) == NOT_ACCESS;
    }

    public static NonAccess nonAccessKind(long key) {
        return KINDS[(int) key & 3];
    }

    /** The same for all the keys of one office and day. */
    public static long sheet(long key) {
        return key >>> DAY_SHIFT << DAY_SHIFT;
    }

    /** The key of a trunk group's day, with no line. */
    public static long of(TrunkGroup group, int day) {
        return (long) group.office().index() << OFFICE_SHIFT
                | (long) day << DAY_SHIFT
                | (long) group.index() << TRUNK_GROUP_SHIFT;
    }

    /** Its place among its office's. */
    public static int trunkGroup(long key) {
        return (int) (key >>> TRUNK_GROUP_SHIFT) & 0x7FF;
    }

    public static TrunkGroup trunkGroup(long key, Network network) {
        return network.trunkGroups(network.offices().get(office(key))).get(trunkGroup(key));
    }

    /** As {@link #code(LineKey)}. */
    public static int code(long key) {
        return (int) key & ((1 << TRUNK_GROUP_SHIFT) - 1);
    }

    public static int office(long key) {
        return (int) (key >>> OFFICE_SHIFT);
    }

    public static int day(long key) {
        return (int) (key >>> DAY_SHIFT) & 0x1FFFF;
    }

    public static int carrier(long key) {
        return (int) (key >>> CARRIER_SHIFT) & 0x3FFF;
    }

    public static boolean isSameSheet(long key, long other) {
        return key >>> DAY_SHIFT == other >>> DAY_SHIFT;
    }

    public static LineKey line(long key, Network network) {
        return line(trunkGroup(key, network).name(), code(key));
    }

    /** The bits below the trunk group, which mean the same under any configuration. */
    static int code(LineKey line) {
        return line.carrier() << CARRIER_SHIFT
                | line.direction().ordinal() << DIRECTION_SHIFT
                | line.traffic().ordinal() << TRAFFIC_SHIFT
                | line.detail().ordinal();
    }

    public static LineKey line(String trunkGroup, int code) {
        return new LineKey(
                code >>> CARRIER_SHIFT,
                trunkGroup,
                DIRECTIONS[code >>> DIRECTION_SHIFT & 1],
                TRAFFIC[code >>> TRAFFIC_SHIFT & 7],
                DETAILS[code & 1]);
    }
}
