package io.offhook.core.mediation;

import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.List;

/**
 * A row that is a whole call, and has been posted as one. Nearly every row of some switches is stored so and never read
 * again, so the form is short: what is blank is left out, and times count from the seizure.
 *
 * @param id as {@link CallKeys#id}
 * @param ms the time that was posted, in {@code period}
 */
record LoneRow(String trunkGroup, long id, CallRecord row, long ms, YearMonth period) {
    private static final int MONTHS = 12;

    /** Takes the parts of a row, so that storing one allocates nothing. */
    static void pack(Packer out, String trunkGroup, long id, CallRecord row, long ms, YearMonth period) {
        Setup setup = row.setup;
        out.text(trunkGroup).word(id).word(row.idHigh).word(row.idLow);
        out.number(row.seizedMs).number(row.releasedMs - row.seizedMs).number(sinceSeizure(row, row.answeredMs));
        out.choice(setup.direction).number(setup.calling).number(setup.called);
        out.number(row.rowMarks).number(ms).number(period.getYear() * MONTHS + period.getMonthValue() - 1);
        boolean hasMore = row.acknowledgedMs != Times.NONE
                || row.circuit != CallRecord.NO_CIRCUIT
                || row.features != 0
                || !setup.hasOnlyItsParties();
        out.flag(hasMore);
        if (hasMore) {
            out.number(sinceSeizure(row, row.acknowledgedMs))
                    .number(row.circuit)
                    .number(row.features);
            setup.pack(out);
        }
    }

    static LoneRow unpack(Unpacker in) {
        String trunkGroup = in.text();
        long id = in.word();
        CallRecord row = new CallRecord();
        row.part = CallRecord.Part.ROW;
        row.idHigh = in.word();
        row.idLow = in.word();
        row.seizedMs = in.number();
        row.releasedMs = row.seizedMs + in.number();
        row.answeredMs = timeOf(row, in.number());
        row.setup.direction = in.choice(Direction.values());
        row.setup.calling = in.number();
        row.setup.called = in.number();
        row.rowMarks = in.number();
        long ms = in.number();
        int month = in.integer();
        if (in.flag()) {
            row.acknowledgedMs = timeOf(row, in.number());
            row.circuit = in.number();
            row.features = in.integer();
            row.setup = Setup.unpack(in);
        }
        return new LoneRow(trunkGroup, id, row, ms, YearMonth.of(month / MONTHS, month % MONTHS + 1));
    }

    /** Negative for a time that it lacks. None that it has lies before its seizure. */
    private static long sinceSeizure(CallRecord row, long timeMs) {
        return timeMs == Times.NONE ? -1 : timeMs - row.seizedMs;
    }

    private static long timeOf(CallRecord row, long sinceSeizureMs) {
        return sinceSeizureMs < 0 ? Times.NONE : row.seizedMs + sinceSeizureMs;
    }

    /** @param configuration the fingerprint of the one that it was posted under */
    JoinedCall asJoined(String configuration) {
        JoinedCall joined = JoinedCall.of(trunkGroup, row);
        return joined.with(
                List.of(new JoinedCall.Posted(trunkGroup, joined.call(), ms, true, configuration, period)), List.of());
    }
}
