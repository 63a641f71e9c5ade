package io.offhook.report.calls;

import io.offhook.core.book.BookRow;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Place;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One row of a search. */
final class FoundCall {
    static final String COLUMNS =
            "record,fate,id,end_office,trunk_group,circuit,direction,carrier,calling,called,seized,answered,released,"
                    + "seconds,period,usage_period,traffic,detail,source,position,load,note,basis,history,"
                    + PartyCells.COLUMNS;

    /** From {@code id} to {@code detail}. */
    private static final int CALL_COLUMNS = 16;

    final Place place;
    final long seizedMs;

    /** What had become of it before. */
    final List<String> history = new ArrayList<>(0);

    private final List<@Nullable Object> cells = new ArrayList<>(COLUMNS.length() / 8);
    private final List<? extends @Nullable Object> partyCells;

    /** @param booked null for a record that has no call */
    FoundCall(
            BookRow row,
            BookedCalls.@Nullable Booked booked,
            String note,
            List<? extends @Nullable Object> partyCells) {
        this.partyCells = partyCells;
        this.place = row.place;
        this.seizedMs = booked == null ? Long.MAX_VALUE : row.call.seizedMs;
        cells.addAll(List.of(place.id(), row.fate));
        cells.addAll(booked == null ? Collections.nCopies(CALL_COLUMNS, null) : cells(row, booked));
        cells.addAll(Arrays.asList(
                place.file(),
                place.positionInFile(),
                LoadDay.label(place.load().load()),
                note,
                booked == null || booked.bill() == null ? null : booked.basis()));
    }

    private static List<@Nullable Object> cells(BookRow row, BookedCalls.Booked booked) {
        CallRecord call = row.call;
        ZoneId zone = booked.group().office().zone();
        boolean isOnLine = row.fate == Fate.MEDIATED && row.isAccess;
        return Arrays.asList(
                call.id(),
                booked.group().office().name(),
                booked.group().name(),
                call.circuit < 0 || SupervisionEvent.isDialog(call.circuit) ? null : call.circuit,
                call.setup.direction,
                Carrier.label(row.carrier),
                PhoneNumber.format(call.setup.calling),
                PhoneNumber.format(call.setup.called),
                local(call.seizedMs, zone),
                local(call.answeredMs, zone),
                local(call.releasedMs, zone),
                row.calls == 0 && row.ms == 0 ? null : BigDecimal.valueOf(row.ms, 3),
                booked.bill(),
                booked.bill() == null ? null : booked.usagePeriod(),
                isOnLine ? booked.line().traffic() : null,
                isOnLine ? booked.line().detail() : null);
    }

    @Nullable
    Object[] cells() {
        List<@Nullable Object> all = new ArrayList<>(cells);
        all.add(String.join("; ", history));
        all.addAll(partyCells);
        return all.toArray();
    }

    static String local(long timeMs, ZoneId zone) {
        return timeMs == Times.NONE
                ? ""
                : DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
                        Instant.ofEpochMilli(timeMs).atZone(zone));
    }

    /** A row that is no record, and says what the search has left out. */
    static @Nullable Object[] remark(String words) {
        List<String> columns = List.of(COLUMNS.split(","));
        @Nullable Object[] cells = new Object[columns.size()];
        cells[columns.indexOf("fate")] = "not-searched";
        cells[columns.indexOf("note")] = words;
        return cells;
    }
}
