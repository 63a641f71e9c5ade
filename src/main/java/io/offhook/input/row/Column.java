package io.offhook.input.row;

import io.offhook.text.Labels;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The columns of call records and events. */
public enum Column {
    END_OFFICE,
    TRUNK_GROUP,
    DIRECTION,
    SEIZED,
    ACKNOWLEDGED,
    ANSWERED,
    RELEASED,
    ID,
    CIRCUIT,
    CARRIER,
    CALLING,
    CHARGE_NUMBER,
    JIP,
    CALLED,
    DIALED,
    LRN,
    OLI,
    FEATURES,
    EVENT,
    TIME,
    SENDER,
    REDIRECTING;

    /** A call's times, in the order they occur. */
    public static final List<Column> CALL_TIMES = List.of(SEIZED, ACKNOWLEDGED, ANSWERED, RELEASED);

    private static final Map<String, Column> BY_FOLDED_NAME =
            Arrays.stream(values()).collect(Collectors.toMap(column -> Labels.fold(column.name()), column -> column));

    public static @Nullable Column named(String typed) {
        return BY_FOLDED_NAME.get(Labels.fold(typed));
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
