package io.offhook.core.mediation;

import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.List;

/**
 * A row that is a whole call, and has been posted as one. Nearly every row of some switches is stored so and never read
 * again, and writing the bytes is most of what that costs. So what is usually blank is left out, and the rest is stored
 * as differences, which are short.
 *
 * @param ms the time that was posted, in {@code period}
 */
record LoneRow(String trunkGroup, CallRecord row, long ms, YearMonth period) {
    private static final int TERMINATING = 1;
    private static final int HAS_MORE = 2;
    private static final int MARKS_SHIFT = 2;
    private static final long TEN_DIGITS = PhoneNumber.national(0);
    private static final int MONTHS = 12;

    /**
     * Takes the parts of a row, so that storing one allocates nothing.
     *
     * @param day the one that it is filed under
     */
    static void pack(Packer out, int day, String trunkGroup, CallRecord row, long ms, YearMonth period) {
        Setup setup = row.setup;
        boolean hasMore = row.acknowledgedMs != Times.NONE
                || row.circuit != CallRecord.NO_CIRCUIT
                || row.features != 0
                || !setup.hasOnlyItsParties();
        long lengthMs = row.releasedMs - row.seizedMs;
        out.text(trunkGroup).word(row.idHigh).word(row.idLow);
        out.number(row.rowMarks << MARKS_SHIFT
                | (hasMore ? HAS_MORE : 0)
                | (setup.direction == Direction.TERMINATING ? TERMINATING : 0));
        out.number(row.seizedMs - day * Times.DAY_MS).number(lengthMs).number(sinceSeizure(row, row.answeredMs));
        out.number(lengthMs - ms).number(period.getYear() * MONTHS + period.getMonthValue() - 1 - monthNear(day));
        if (hasMore) {
            out.number(sinceSeizure(row, row.acknowledgedMs))
                    .number(row.circuit)
                    .number(row.features);
            setup.pack(out);
        } else {
            out.number(setup.calling - TEN_DIGITS).number(setup.called - TEN_DIGITS);
        }
    }

    static LoneRow unpack(Unpacker in, int day) {
        String trunkGroup = in.text();
        CallRecord row = new CallRecord();
        row.part = CallRecord.Part.ROW;
        row.idHigh = in.word();
        row.idLow = in.word();
        long flags = in.number();
        row.rowMarks = flags >>> MARKS_SHIFT;
        row.seizedMs = day * Times.DAY_MS + in.number();
        row.releasedMs = row.seizedMs + in.number();
        row.answeredMs = timeOf(row, in.number());
        long ms = row.releasedMs - row.seizedMs - in.number();
        int month = monthNear(day) + in.integer();
        if ((flags & HAS_MORE) != 0) {
            row.acknowledgedMs = timeOf(row, in.number());
            row.circuit = in.number();
            row.features = in.integer();
            row.setup = Setup.unpack(in);
        } else {
            row.setup.direction = (flags & TERMINATING) != 0 ? Direction.TERMINATING : Direction.ORIGINATING;
            row.setup.calling = TEN_DIGITS + in.number();
            row.setup.called = TEN_DIGITS + in.number();
        }
        return new LoneRow(trunkGroup, row, ms, YearMonth.of(month / MONTHS, month % MONTHS + 1));
    }

    /** Roughly how many months lie between the year 0 and an epoch day. */
    private static int monthNear(int day) {
        return 1970 * MONTHS + day * MONTHS / 365;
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
