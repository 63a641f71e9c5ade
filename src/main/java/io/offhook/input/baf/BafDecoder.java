package io.offhook.input.baf;

import static java.util.Objects.requireNonNullElse;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.edition.Edition;
import io.offhook.input.edition.EditionRules;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Decoder;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import java.nio.ByteBuffer;

/** Makes calls of Telcordia BAF records: decides which are access calls, and finds their trunk group. */
public final class BafDecoder implements Decoder {
    private static final int ORIGINATING = 110;

    private static final int TERMINATING = 119;
    private static final int TOLL_FREE_TO_CARRIER = 141;
    private static final int TOLL_FREE_LOCAL = 142;

    private final BillingScope scope;
    private final EditionRules rules;
    private final ZoneClock[] clocks;

    public BafDecoder(BillingScope scope, EditionRules rules) {
        this.rules = rules;
        this.scope = scope;
        this.clocks = ZoneClock.of(scope.network());
    }

    @Override
    public void decode(Chunk chunk, RecordSink sink) {
        ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes());
        for (int at = 0; at < chunk.length(); at = Envelope.end(bytes, at)) {
            sink.at(Envelope.position(bytes, at), at, Envelope.end(bytes, at));
            decode(
                    new PackedDecimals(chunk.bytes(), at + Envelope.HEADER_BYTES, Envelope.end(bytes, at)),
                    chunk.receivedMs(),
                    sink);
        }
    }

    private void decode(PackedDecimals record, long receivedMs, RecordSink sink) {
        int code = (int) record.field(PackedDecimals.STRUCTURE, 5);
        int type = (int) record.field(PackedDecimals.CALL_TYPE, 3);
        BafStructure structure = BafStructure.BY_CODE.get(code % 10_000);
        boolean access = type == ORIGINATING
                || type == TERMINATING
                || type == TOLL_FREE_TO_CARRIER
                || rules.isFurtherOriginatingType(type);
        if (record.isFlaggedAsFaulty() || record.problem() != null) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    requireNonNullElse(record.problem(), "the switch flagged it as having errors (AB)")));
        } else if (structure == null && access) {
            sink.onRefused(
                    Refusal.of(Reason.UNKNOWN_LAYOUT, "BAF structure %04d is not known".formatted(code % 10_000)));
        } else if (structure == null || !(access || type == TOLL_FREE_LOCAL)) {
            sink.onIgnored("BAF call type " + type);
        } else if (record.length() < structure.length()) {
            sink.onRefused(
                    Refusal.of(Reason.BAD_RECORD, "it is too short for structure %04d".formatted(code % 10_000)));
        } else {
            BafModules modules = new BafModules(record, structure.length(), code >= 40_000, rules);
            BafCall call = new BafCall(record, structure, modules, receivedMs, rules);
            sink.onReadAnew(Edition.BEFORE_SWITCH_FORMS);
            if (rules.doubtsUnknownModules() && !call.isTest() && !call.hasCarrierFields() && modules.unknown() != 0) {
                sink.onRefused(Refusal.of(
                        Reason.UNKNOWN_LAYOUT,
                        "BAF module %03d is not known, and may hide the carrier fields".formatted(modules.unknown())));
            } else if (call.isTest() || (!access && !call.hasCarrierFields())) {
                sink.onIgnored(call.isTest() ? "a test call" : "BAF call type " + type);
            } else {
                place(record, call, type == TERMINATING ? Direction.TERMINATING : Direction.ORIGINATING, sink);
            }
        }
    }

    private void place(PackedDecimals record, BafCall fields, Direction direction, RecordSink sink) {
        // The first digit flags a record as sent before. The duplicate check decides whether it was also received.
        int sensor = (int) (record.field(PackedDecimals.SENSOR_ID, 7) % 1_000_000);
        String name = fields.trunkGroup(direction);
        EndOffice office = scope.network().officeWithSensor(sensor);
        TrunkGroup group = office == null ? null : scope.network().trunkGroup(office, name);
        if (record.problem() != null || name.isEmpty()) {
            sink.onRefused(
                    Refusal.of(Reason.BAD_RECORD, requireNonNullElse(record.problem(), "it names no trunk group")));
        } else if (office == null) {
            sink.onRefused(Refusal.unknownOffice(
                    "sensor_id " + sensor, new Refusal.Missing("", Integer.toString(sensor), name, "", "")));
        } else if (group == null) {
            sink.onRefused(Refusal.unknownTrunkGroup(office, name));
        } else if (!scope.ignores(group, sink)) {
            CallRecord call = fields.read(direction, clocks[office.zoneIndex()]);
            if (record.problem() != null) {
                sink.onRefused(Refusal.on(group, Reason.BAD_RECORD, record.problem()));
            } else if (call.seizedMs == Times.NONE) {
                sink.onRefused(Refusal.on(
                        group,
                        Reason.BAD_TIMES,
                        "its connect time or elapsed time is unused, or is a local time that never existed"));
            } else {
                sink.onCall(group, call);
            }
        }
    }
}
