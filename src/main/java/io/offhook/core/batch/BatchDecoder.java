package io.offhook.core.batch;

import io.offhook.config.Configuration;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Place;
import io.offhook.core.measure.CallMeasurer;
import io.offhook.core.measure.Measurement;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Feed;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Decoder;
import io.offhook.input.frame.Lines;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.tap.TapReport;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Decodes and measures chunks. This is most of the work, and needs no shard's state, so it runs on every core. */
public final class BatchDecoder implements RecordSink {
    private static final Batch.Ignored IGNORED = new Batch.Ignored();

    /** How much of a record a row holds. */
    public enum Depth {
        /** Only its lane is sure to be right. */
        LANE,
        /** Enough for the ledger, and nothing for the call book. */
        SUMS,
        USUAL,
        /** Plain calls keep their whole record too. */
        WHOLE
    }

    private final Configuration configuration;
    private final Decoder decoders;
    private final CallMeasurer measurer;
    private final boolean retail;
    private final Depth depth;
    private final BookRow booked = new BookRow();
    private Batch batch = new Batch();
    private long commonBits;
    private long latestMs;
    private int row;

    /** Whether the record at hand is on a trunk group that is not for access, where nothing is worth suspending. */
    private boolean unbilled;

    /** Where the bytes being decoded start in the batch's chunk. */
    private int offset;

    public BatchDecoder(Configuration configuration) {
        this(configuration, Depth.USUAL);
    }

    public BatchDecoder(Configuration configuration, Depth depth) {
        this(configuration, depth, configuration.newDecoders());
    }

    public BatchDecoder(Configuration configuration, Depth depth, Decoder decoders) {
        this.configuration = configuration;
        this.decoders = decoders;
        this.measurer = new CallMeasurer(configuration);
        this.retail = !configuration.accounts().isEmpty();
        this.depth = depth;
    }

    /** One whose batches serve only to sort records by lane. */
    public static BatchDecoder forRouting(Configuration configuration) {
        return new BatchDecoder(configuration, Depth.LANE);
    }

    /** This decoder, or a new one if the configuration is another. */
    public BatchDecoder under(Configuration wanted) {
        return wanted.fingerprint().equals(configuration.fingerprint()) ? this : new BatchDecoder(wanted, depth);
    }

    public Batch decode(Chunk chunk, Batch into) {
        batch = into;
        batch.reset(chunk);
        commonBits = PackedEvent.common(Feed.of(chunk.source()));
        latestMs = chunk.receivedMs() + 366 * Times.DAY_MS;
        offset = 0;
        try {
            decoders.decode(chunk, this);
        } catch (RuntimeException | StackOverflowError failed) {
            batch.reset(chunk);
            decodeOneByOne(chunk);
        }
        return into;
    }

    /** The chunk is journaled already, so a fault in a decoder must cost only the record that meets it. */
    private void decodeOneByOne(Chunk chunk) {
        ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes());
        boolean binary = chunk.layout().format().isBinary();
        for (long line = chunk.firstLine(); offset < chunk.length(); ) {
            int end = binary
                    ? Envelope.end(bytes, offset)
                    : Lines.recordEnd(chunk.bytes(), offset, chunk.length(), chunk.layout(), true) + 1;
            long position = binary ? Envelope.position(bytes, offset) : line;
            int rows = batch.size();
            int records = batch.records();
            try {
                decoders.decode(chunk.holding(position, Arrays.copyOfRange(chunk.bytes(), offset, end)), this);
            } catch (RuntimeException | StackOverflowError failed) {
                batch.cutBackTo(rows, records);
                at(position, 0, end - offset);
                onRefused(Refusal.of(
                        Reason.BAD_RECORD,
                        "Offhook failed to read it (" + failed.getClass().getSimpleName()
                                + "): report this, and recycle it after an upgrade"));
            }
            line += Lines.count(chunk.bytes(), offset, end);
            offset = end;
        }
    }

    @Override
    public void at(long position, int from, int to) {
        row = batch.addRecord(position, offset + from, offset + to);
        unbilled = false;
    }

    @Override
    public boolean takesUnbilledCall() {
        unbilled = true;
        return true;
    }

    @Override
    public boolean wantsGroupsAlone() {
        return depth == Depth.LANE;
    }

    @Override
    public boolean takesGroupAlone(TrunkGroup group) {
        if (depth == Depth.LANE) {
            batch.setUnusual(row, group.office().lane(), IGNORED);
        }
        return depth == Depth.LANE;
    }

    @Override
    public void onCall(TrunkGroup named, CallRecord call) {
        // The records of one call must meet at its switch, whichever of that switch's end offices they name.
        TrunkGroup group = call.part == CallRecord.Part.WHOLE
                ? named
                : configuration.network().atSwitch(named);
        if (isFarAhead(group, call.seizedMs)) {
            return;
        }
        Measurement measured = measurer.measure(group, call);
        batch.noteDay(measured.day);
        batch.noteTimes(call.seizedMs, Math.max(call.seizedMs, Math.max(call.acknowledgedMs, call.answeredMs)));
        if (measured.seizedDay != measured.day) {
            batch.noteEarlierSeizure(measured.seizedDay);
        }
        if (depth == Depth.USUAL || depth == Depth.WHOLE) {
            // A decoder reuses its record, and storing a reference costs more than comparing it.
            if (!call.equals(booked.call)) {
                booked.of(Place.NOWHERE, Fate.PENDING, call, measured);
            }
            batch.packed().put(row, booked.as(measured));
        }
        batch.noteCall(group, call.setup, call.idHigh, call.seizedMs, call.releasedMs - call.seizedMs);
        if (depth == Depth.WHOLE
                || measured.refusal != null
                || (call.part != CallRecord.Part.WHOLE && !call.isWholeRow())
                || (!measured.access && measured.nonAccess == null)
                || (retail
                        && configuration.accounts().payer(call, measured.traffic, measured.carrier, measured.day)
                                != null)) {
            batch.setUnusual(row, group.office().lane(), new Batch.Detailed(group, call.copy(), measured.day));
        } else if (call.isWholeRow()) {
            batch.setWholeRow(row, group, call, measured);
        } else {
            batch.setCall(row, group.office().lane(), measured);
        }
    }

    @Override
    public void onEvent(TrunkGroup named, SupervisionEvent event) {
        TrunkGroup group = configuration.network().atSwitch(named);
        if (event.role == SupervisionEvent.Role.OWN && !event.tapped && isFarAhead(group, event.timeMs)) {
            return;
        }
        int day = measurer.day(group.office(), event.timeMs);
        batch.noteDay(day);
        batch.noteTimes(event.timeMs, event.timeMs);
        if (event.signal.opens()) {
            batch.noteCall(group, event.setup, 0, event.timeMs, event.circuit);
            // A hosted office may be in another zone, where the call falls on another day.
            batch.noteDay(measurer.day(measurer.billedOn(group, event.setup).office(), event.timeMs));
        }
        batch.setEvent(row, group, event, day, commonBits);
    }

    @Override
    public void onFurtherEvent(TrunkGroup group, SupervisionEvent event) {
        row = batch.addFurtherEvent(event.eventIndex);
        onEvent(group, event);
    }

    /** Refuses a record that is dated more than a year after it came. */
    private boolean isFarAhead(TrunkGroup group, long timeMs) {
        if (timeMs > latestMs) {
            onRefused(Refusal.on(
                    group,
                    Reason.BAD_TIMES,
                    "it is dated " + Times.format(timeMs) + ", more than a year after it came"));
        }
        return timeMs > latestMs;
    }

    @Override
    public void onTapReport(TapReport report, int from, int to) {
        batch.addReport(new Batch.Reported(report, offset + from, offset + to));
    }

    @Override
    public void onIgnored(String why) {
        batch.setUnusual(row, Batch.ANY_LANE, IGNORED);
    }

    @Override
    public void onRefused(Refusal refusal) {
        if (unbilled) {
            onIgnored(BillingScope.NOT_BILLED);
            return;
        }
        batch.setUnusual(row, Batch.ANY_LANE, new Batch.Refused(refusal));
    }
}
