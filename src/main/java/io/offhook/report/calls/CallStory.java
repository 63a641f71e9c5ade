package io.offhook.report.calls;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.offhook.core.circuit.CircuitId;
import io.offhook.core.circuit.LastCall;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.usage.DaySet;
import io.offhook.core.usage.Measurement;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.row.Column;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.Books;
import io.offhook.report.Filter;
import io.offhook.report.KeptRecord;
import io.offhook.report.Report;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.io.IOException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One call in full: its record, or each of its messages, with those that started and stopped its clock marked. */
public final class CallStory extends JournalScan {
    private static final Pattern RECORD_ID = Pattern.compile("([0-9a-f]{16})-([0-9a-f]{6})");

    /** A reply may be stamped just before its request, by another link's clock. */
    private static final long SKEW_MS = LastCall.LINK_SKEW_MS;

    /** @param signal null for one of a call record's times */
    private record Step(long timeMs, String what, @Nullable Signal signal, String sender, Arrival arrival) {}

    private final List<Step> steps = new ArrayList<>();
    private final int row;
    private boolean looksForOpening = true;
    private @Nullable TrunkGroup group;
    private @Nullable CircuitId circuit;
    private @Nullable CallRecord call;
    private @Nullable Arrival first;

    private CallStory(Books books, int row) {
        super(books);
        this.row = row;
    }

    /** @param recordId as a search lists it */
    public static Report of(Books books, String recordId, EntrySource entries) throws IOException {
        Matcher id = RECORD_ID.matcher(recordId);
        if (!id.matches()) {
            throw new Mistake("record is " + Labels.quote(recordId) + ": write it as 'offhook calls' lists it");
        }
        CallStory story = new CallStory(books, HexFormat.fromHexDigits(id.group(2)));
        long entry = HexFormat.fromHexDigitsToLong(id.group(1));
        if (entries.read(entry).orElse(null) instanceof Entry.Records records) {
            story.decode(entry, records.chunk());
        }
        if (story.call == null) {
            throw new Mistake("the journal has no call record or opening " + recordId
                    + " that can be decoded: look for it in suspense, or in a backup");
        }
        return story.tell(story.call, requireNonNull(story.group), entries);
    }

    private Report tell(CallRecord opened, TrunkGroup on, EntrySource entries) throws IOException {
        int day = reader.measurer().day(on.office(), opened.seizedMs);
        long startMs;
        long stopMs;
        if (circuit == null) {
            long ms = Measurement.ms(reader.measurer().measure(on, opened).identityLow);
            stopMs = ms == 0 ? Times.NONE : opened.releasedMs;
            startMs = ms == 0 ? Times.NONE : stopMs - ms;
        } else {
            looksForOpening = false;
            steps.clear();
            scan(
                    entries,
                    DaySet.of(day, day),
                    part -> !requireNonNull(loads().get(part)).isWithdrawn()
                            || part.equals(requireNonNull(first).origin().loadDay()));
            keepOwnSteps(opened.seizedMs);
            LocalDate date = LocalDate.ofEpochDay(day);
            CallQuery around = new CallQuery(
                    Filter.ALL,
                    PhoneNumber.bare(opened.setup.called),
                    date.minusDays(1).atStartOfDay(),
                    date.plusDays(2).atStartOfDay(),
                    "",
                    null,
                    null);
            BilledCalls.Billed billed = new BilledCalls(books, around, Integer.MAX_VALUE)
                    .take(requireNonNull(first).origin(), opened);
            stopMs = billed == null || billed.ms() == 0 ? Times.NONE : billed.call().releasedMs;
            startMs = billed == null || billed.ms() == 0 ? Times.NONE : stopMs - billed.ms();
        }
        // Of several at one moment, the last starts the clock, as an answer does that comes with its ACM.
        Step start = steps.stream()
                .filter(step -> step.timeMs == startMs && (step.signal == null || !step.signal.ends()))
                .reduce((one, next) -> isCopy(one, next) ? one : next)
                .orElse(null);
        Step stop = steps.stream()
                .filter(step -> step.timeMs == stopMs && (step.signal == null || step.signal.ends()))
                .findFirst()
                .orElse(null);
        KeptRecord kept = new KeptRecord(books.configuration());
        ZoneId zone = reader.measurer().billedOn(on, opened.setup).office().zone();
        return Report.of(
                "time,message,sender,clock,source,position,record",
                out -> steps.forEach(step -> out.add(
                        FoundCall.local(step.timeMs, zone),
                        step.what,
                        step.sender,
                        step.equals(start) ? "starts" : step.equals(stop) ? "stops" : "",
                        step.arrival.origin().source(),
                        step.arrival.origin().position(),
                        kept.shown(step.arrival.origin()))));
    }

    private static boolean isCopy(Step one, Step other) {
        return one.what.equals(other.what);
    }

    /** A circuit's next opening starts another call. A Call-ID is the call's own, so all of its messages stay. */
    private void keepOwnSteps(long seizedMs) {
        steps.sort(comparingLong(Step::timeMs));
        if (!SupervisionEvent.isDialog(requireNonNull(circuit).circuit())) {
            long endedMs = steps.stream()
                    .filter(step -> step.timeMs > seizedMs
                            && !requireNonNull(step.signal).opens())
                    .mapToLong(Step::timeMs)
                    .findFirst()
                    .orElse(seizedMs);
            long nextMs = steps.stream()
                    .filter(step ->
                            step.timeMs > endedMs && requireNonNull(step.signal).opens())
                    .mapToLong(Step::timeMs)
                    .findFirst()
                    .orElse(Long.MAX_VALUE);
            steps.removeIf(step -> step.timeMs >= nextMs
                    || (step.timeMs < seizedMs && requireNonNull(step.signal).ends()));
        }
    }

    @Override
    public boolean takesUnbilledCall() {
        return true;
    }

    @Override
    public void onCall(TrunkGroup recorded, CallRecord record) {
        if (looksForOpening && record() == row) {
            group = recorded;
            call = record.copy();
            long[] times = {record.seizedMs, record.acknowledgedMs, record.answeredMs, record.releasedMs};
            for (int i = 0; i < times.length; i++) {
                if (times[i] != Times.NONE) {
                    steps.add(new Step(times[i], Column.CALL_TIMES.get(i).toString(), null, "", arrival(0)));
                }
            }
        }
    }

    @Override
    public void onEvent(TrunkGroup on, SupervisionEvent event) {
        if (looksForOpening && event.signal.opens() && Arrival.row(record(), event.eventIndex) == row) {
            group = on;
            circuit = CircuitId.of(on, event.circuit);
            first = arrival(event.eventIndex);
            CallRecord opened = new CallRecord();
            opened.setup = event.setup;
            opened.seizedMs = event.timeMs;
            call = opened.copy();
        } else if (!looksForOpening
                && event.circuit == requireNonNull(circuit).circuit()
                && countsHere(on)
                && CircuitId.of(on, event.circuit).equals(circuit)) {
            long sinceMs = event.timeMs - requireNonNull(call).seizedMs;
            boolean isSip = SupervisionEvent.isDialog(event.circuit);
            if (sinceMs >= (isSip ? -Times.MINUTE_MS : -SKEW_MS) && sinceMs <= Times.LONGEST_CALL_MS) {
                Arrival arrival = arrival(event.eventIndex);
                steps.add(new Step(
                        event.timeMs,
                        isSip ? firstLine(arrival) : event.signal.toString(),
                        event.signal,
                        event.sender.toString(),
                        arrival));
            }
        }
    }

    private static String firstLine(Arrival sip) {
        byte[] content = sip.origin().content();
        return SavedText.narrow(content, CapturedMessage.SIP_TEXT_OFFSET, content.length)
                .lines()
                .findFirst()
                .orElse("");
    }
}
