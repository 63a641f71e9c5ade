package io.offhook.input.baf;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Decoder;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import java.nio.ByteBuffer;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes calls of Telcordia BAF records: decides which are access calls, and finds their trunk group. */
public final class BafDecoder implements Decoder {
    private static final int ORIGINATING = 110;

    private static final int TERMINATING = 119;
    private static final int TOLL_FREE_TO_CARRIER = 141;
    private static final int TOLL_FREE_LOCAL = 142;

    private static final int KNOWN_GROUP_BITS = 12;

    private static final Set<Integer> INTERLATA_WATS = Set.of(111, 114, 117);

    private final BillingScope scope;
    private final ZoneClock[] clocks;

    /** The trunk groups that were found last, by a hash of their sensor and number. */
    private final @Nullable KnownGroup[] knownGroups = new KnownGroup[1 << KNOWN_GROUP_BITS];

    /** Why each call type is ignored, with an unused one first. Most of a switch's records are. */
    private final @Nullable String[] callTypes = new String[1 + 1000];

    private record KnownGroup(int sensor, int number, TrunkGroup group) {}

    public BafDecoder(BillingScope scope) {
        this.scope = scope;
        this.clocks = ZoneClock.of(scope.network());
    }

    @Override
    public void decode(Chunk chunk, RecordSink sink) {
        ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes());
        PackedDecimals record = new PackedDecimals(chunk.bytes(), chunk.receivedMs());
        BafCall call = new BafCall(record);
        for (int at = 0; at < chunk.length(); at = Envelope.end(bytes, at)) {
            sink.at(Envelope.position(bytes, at), at, Envelope.end(bytes, at));
            record.turnTo(at + Envelope.HEADER_BYTES, Envelope.end(bytes, at));
            decode(record, call, sink);
        }
    }

    private void decode(PackedDecimals record, BafCall call, RecordSink sink) {
        int code = (int) record.field(PackedDecimals.STRUCTURE, 5);
        int type = (int) record.field(PackedDecimals.CALL_TYPE, 3);
        BafStructure structure = BafStructure.withCode(code % 10_000);
        boolean access = type == ORIGINATING
                || type == TERMINATING
                || type == TOLL_FREE_TO_CARRIER
                || INTERLATA_WATS.contains(type);
        if (record.isFlaggedAsFaulty() || record.problem() != null) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    requireNonNullElse(record.problem(), "the switch flagged it as having errors (AB)")));
        } else if (structure == null && access) {
            sink.onRefused(
                    Refusal.of(Reason.UNKNOWN_LAYOUT, "BAF structure %04d is not known".formatted(code % 10_000)));
        } else if (structure == null || !(access || type == TOLL_FREE_LOCAL)) {
            sink.onIgnored(describe(type));
        } else if (record.length() < structure.length()) {
            sink.onRefused(
                    Refusal.of(Reason.BAD_RECORD, "it is too short for structure %04d".formatted(code % 10_000)));
        } else {
            call.turnTo(structure, code >= 40_000);
            boolean isTest = call.isTest();
            if (!isTest && !call.hasCarrierFields() && call.unknownModule() != 0) {
                sink.onRefused(Refusal.of(
                        Reason.UNKNOWN_LAYOUT,
                        "BAF module %03d is not known, and may hide the carrier fields"
                                .formatted(call.unknownModule())));
            } else if (isTest || (!access && !call.hasCarrierFields())) {
                sink.onIgnored(isTest ? "a test call" : describe(type));
            } else {
                place(record, call, type == TERMINATING ? Direction.TERMINATING : Direction.ORIGINATING, sink);
            }
        }
    }

    private void place(PackedDecimals record, BafCall fields, Direction direction, RecordSink sink) {
        // The first digit flags a record as sent before. The duplicate check decides whether it was also received.
        int sensor = (int) (record.field(PackedDecimals.SENSOR_ID, 7) % 1_000_000);
        int number = fields.trunkGroup(direction);
        TrunkGroup group = trunkGroup(sensor, number);
        if (record.problem() != null || number == BafCall.NO_TRUNK_GROUP) {
            sink.onRefused(
                    Refusal.of(Reason.BAD_RECORD, requireNonNullElse(record.problem(), "it names no trunk group")));
        } else if (group == null) {
            sink.onRefused(unknown(sensor, Integer.toString(number)));
        } else if (!scope.ignores(group, sink)) {
            CallRecord call = fields.read(direction, clocks[group.office().zoneIndex()]);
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

    private @Nullable TrunkGroup trunkGroup(int sensor, int number) {
        int slot = (int) (Hashing.high(sensor, (long) number << Integer.SIZE) >>> -KNOWN_GROUP_BITS);
        KnownGroup known = knownGroups[slot];
        if (known != null && known.sensor == sensor && known.number == number) {
            return known.group;
        }
        EndOffice office = scope.network().officeWithSensor(sensor);
        TrunkGroup group = office == null ? null : scope.network().trunkGroup(office, Integer.toString(number));
        if (group != null) {
            knownGroups[slot] = new KnownGroup(sensor, number, group);
        }
        return group;
    }

    private Refusal unknown(int sensor, String trunkGroup) {
        EndOffice office = scope.network().officeWithSensor(sensor);
        return office == null
                ? Refusal.unknownOffice(
                        "sensor_id " + sensor, new Refusal.Missing("", Integer.toString(sensor), trunkGroup, "", ""))
                : Refusal.unknownTrunkGroup(office, trunkGroup);
    }

    private String describe(int type) {
        if (callTypes[1 + type] == null) {
            callTypes[1 + type] = "BAF call type " + type;
        }
        return requireNonNull(callTypes[1 + type]);
    }
}
