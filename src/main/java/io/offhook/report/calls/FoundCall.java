package io.offhook.report.calls;

import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One row of a search: a call record, or the event that opened a call. Its fate and its end are filled in as they are learnt. */
final class FoundCall {
    static final String COLUMNS =
            "record,fate,id,end_office,trunk_group,circuit,direction,carrier,calling,called,seized,answered,released,"
                    + "seconds,period,usage_period,traffic,detail,source,position,load,note";

    final Arrival arrival;
    final String id;

    /** Null for a record that cannot be decoded. */
    @Nullable
    Decoded decoded;

    CallQuery.Fate fate = CallQuery.Fate.PENDING;
    String note = "";
    BilledCalls.@Nullable Billed billed;

    /**
     * @param group as the call's end office has it
     * @param call for an opening, only its setup, circuit and seizure
     * @param ms its measured time; negative where that is not known
     */
    record Decoded(TrunkGroup group, CallRecord call, int carrier, long ms) {}

    FoundCall(Arrival arrival, String id, @Nullable Decoded decoded) {
        this.arrival = arrival;
        this.id = id;
        this.decoded = decoded;
    }

    long seizedMs() {
        return decoded == null ? Long.MAX_VALUE : decoded.call.seizedMs;
    }

    @Nullable
    Object[] cells() {
        List<@Nullable Object> cells = new ArrayList<>(Arrays.asList(arrival.id(), fate, id));
        cells.addAll(decoded == null ? Collections.nCopies(15, null) : cells(decoded));
        Origin origin = arrival.origin();
        cells.addAll(Arrays.asList(
                origin.source(),
                origin.position(),
                LoadDay.label(origin.loadDay().load()),
                note));
        return cells.toArray();
    }

    /** What was billed comes before what the record would give today. */
    private List<@Nullable Object> cells(Decoded read) {
        CallRecord call = billed == null ? read.call : billed.call();
        long ms = billed == null ? read.ms : billed.ms();
        ZoneId zone = read.group.office().zone();
        return Arrays.asList(
                billed == null ? read.group.office().name() : billed.endOffice(),
                billed == null ? read.group.name() : billed.line().trunkGroup(),
                call.circuit < 0 || SupervisionEvent.isDialog(call.circuit) ? null : call.circuit,
                call.setup.direction,
                Carrier.label(billed == null ? read.carrier : billed.line().carrier()),
                PhoneNumber.format(call.setup.calling),
                PhoneNumber.format(call.setup.called),
                local(call.seizedMs, zone),
                local(call.answeredMs, zone),
                local(call.releasedMs, zone),
                ms < 0 ? null : BigDecimal.valueOf(ms, 3),
                billed == null ? null : billed.period(),
                billed == null ? null : billed.usagePeriod(),
                billed == null ? null : billed.line().traffic(),
                billed == null ? null : billed.line().detail());
    }

    static String local(long timeMs, ZoneId zone) {
        return timeMs == Times.NONE
                ? ""
                : DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
                        Instant.ofEpochMilli(timeMs).atZone(zone));
    }

    /** A row that is no record, and says what the search has left out. */
    static @Nullable Object[] remark(String words) {
        @Nullable Object[] cells = new Object[COLUMNS.split(",").length];
        cells[1] = "not-searched";
        cells[cells.length - 1] = words;
        return cells;
    }
}
