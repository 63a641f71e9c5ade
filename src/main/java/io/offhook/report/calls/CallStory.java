package io.offhook.report.calls;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.CallBook;
import io.offhook.core.book.Fate;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.measure.CellKey;
import io.offhook.core.mediation.RecordDescriber;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.LoadReach;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.row.Column;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.suspense.KeptRecord;
import io.offhook.report.table.Report;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.io.IOException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One call in full: its record, or each of its messages, with those that started and stopped its clock marked. This alone among
 * the searches opens the journal.
 */
public final class CallStory {
    private static final Pattern RECORD_ID = Pattern.compile("([0-9a-f]{16})-([0-9a-f]{6})");

    /** Messages that follow a release, such as its RLC, come within this. */
    private static final long AFTERMATH_MS = Times.HOUR_MS;

    /** @param signal null for one of a call record's times */
    private record Step(long timeMs, String what, @Nullable Signal signal, String sender, Origin origin) {}

    private final Books books;
    private final Arrival arrival;
    private final List<Step> steps = new ArrayList<>();

    private CallStory(Books books, Arrival arrival) {
        this.books = books;
        this.arrival = arrival;
    }

    /** @param recordId as a search lists it */
    public static Report of(Books books, String recordId, EntrySource entries) throws IOException {
        Matcher id = RECORD_ID.matcher(recordId);
        if (!id.matches()) {
            throw new Mistake("record is " + Labels.quote(recordId) + ": write it as 'offhook calls' lists it");
        }
        long entry = HexFormat.fromHexDigitsToLong(id.group(1));
        int wanted = HexFormat.fromHexDigits(id.group(2));
        if (entries.read(entry).orElse(null) instanceof Entry.Records records) {
            Batch batch = new BatchDecoder(books.configuration()).decode(records.chunk(), new Batch());
            for (int index = 0; index < batch.size(); index++) {
                if (batch.id(index) == wanted) {
                    Arrival arrival = new Arrival(entry, wanted, batch.origin(index));
                    BookRow row = new RecordDescriber(books.configuration()).describe(arrival, Fate.PENDING);
                    if (row.form.hasCall()) {
                        return new CallStory(books, arrival)
                                .tell(row, batch.kind(index) == Batch.EVENT ? batch.cell(index) : -1, entries);
                    }
                }
            }
        }
        throw new Mistake("the journal has no call record or opening " + recordId
                + " that can be decoded: look for it in suspense, or in a backup");
    }

    /** @param trunkGroup the {@link CellKey} of an opening's; negative for a call record */
    private Report tell(BookRow read, long trunkGroup, EntrySource entries) throws IOException {
        long[] clock = {read.call.releasedMs, read.ms};
        findPosting(read, posting -> {
            clock[0] = posting.call.releasedMs;
            clock[1] = posting.ms;
        });
        if (trunkGroup < 0) {
            addTimes(read.call);
        } else {
            long endMs = clock[0] == Times.NONE ? read.call.seizedMs + Times.LONGEST_CALL_MS : clock[0] + AFTERMATH_MS;
            addMessages(read.call, trunkGroup, endMs, entries);
            keepOwnSteps(read.call);
        }

        // Of several at one moment, the last starts the clock, as an answer does that comes with its ACM.
        Optional<Step> start = steps.stream()
                .filter(step -> clock[1] > 0
                        && step.timeMs == clock[0] - clock[1]
                        && (step.signal == null || !step.signal.ends()))
                .reduce((one, next) -> one.what.equals(next.what) ? one : next);
        Optional<Step> stop = steps.stream()
                .filter(step -> clock[1] > 0
                        && step.timeMs == clock[0]
                        && (step.signal == null || step.signal.ends() || step.signal == Signal.SUS))
                .findFirst();
        KeptRecord kept = new KeptRecord(books.configuration());
        ZoneId zone = CellKey.trunkGroup(read.cell, books.configuration().network())
                .office()
                .zone();
        return Report.of(
                "time,message,sender,clock,source,position,record",
                out -> steps.forEach(step -> out.add(
                        FoundCall.local(step.timeMs, zone),
                        step.what,
                        step.sender,
                        start.filter(step::equals).isPresent()
                                ? "starts"
                                : stop.filter(step::equals).isPresent() ? "stops" : "",
                        step.origin.source(),
                        step.origin.position(),
                        kept.shown(step.origin))));
    }

    private void findPosting(BookRow read, Consumer<BookRow> visitor) {
        CallBook book = new CallBook(books.store());
        for (int day = read.day - 1; day <= read.day + 1; day++) {
            book.forEachStanding(
                    book.blocks(day).stream()
                            .filter(block -> block.overlaps(arrival.entry(), arrival.entry()))
                            .toList(),
                    (shelf, row) -> row.isPosting()
                            && row.calls > 0
                            && row.place.entry() == arrival.entry()
                            && row.place.row() == arrival.row(),
                    (shelf, row) -> visitor.accept(row));
        }
    }

    private void addTimes(CallRecord record) {
        long[] times = {record.seizedMs, record.acknowledgedMs, record.answeredMs, record.releasedMs};
        for (int i = 0; i < times.length; i++) {
            if (times[i] != Times.NONE) {
                steps.add(new Step(times[i], Column.CALL_TIMES.get(i).toString(), null, "", arrival.origin()));
            }
        }
    }

    /** A reply may be stamped just before its request, by another link's clock. A SIP call may have had an earlier attempt. */
    private void addMessages(CallRecord opened, long trunkGroup, long endMs, EntrySource entries) throws IOException {
        boolean isSip = SupervisionEvent.isDialog(opened.circuit);
        long fromMs = opened.seizedMs - (isSip ? Times.MINUTE_MS : LastCall.LINK_SKEW_MS);
        Map<LoadDay, Load> loads = Load.byDay(books.store());
        // A withdrawn load no longer says which entries are its own. Only the opening's is read of it.
        List<LoadReach.Range> wanted = loads.values().stream()
                .flatMap(load -> load.reach.entriesWithin(Times.hour(fromMs), Times.hour(endMs)).stream())
                .toList();
        BatchDecoder decoder = new BatchDecoder(books.configuration(), BatchDecoder.Depth.SUMS);
        Batch batch = new Batch();
        entries.readOn(new EntrySource.Visitor() {
            @Override
            public boolean wants(long id) {
                return id == arrival.entry() || wanted.stream().anyMatch(range -> range.has(id));
            }

            @Override
            public void accept(long id, Entry entry, IntPredicate lanes) {
                if (wants(id)
                        && entry instanceof Entry.Records records
                        && (id == arrival.entry()
                                || !loads.getOrDefault(records.chunk().loadDay(), new Load(0))
                                        .isWithdrawn())) {
                    decoder.decode(records.chunk(), batch);
                    IntStream.range(0, batch.size())
                            .filter(row -> batch.kind(row) == Batch.EVENT
                                    && batch.circuit(row) == opened.circuit
                                    && lanes.test(batch.lane(row)))
                            .filter(row -> CellKey.office(batch.cell(row)) == CellKey.office(trunkGroup)
                                    && CellKey.trunkGroup(batch.cell(row)) == CellKey.trunkGroup(trunkGroup))
                            .mapToObj(row -> step(batch.event(row), batch.origin(row), isSip))
                            .filter(step -> fromMs <= step.timeMs && step.timeMs <= endMs)
                            .forEach(steps::add);
                }
            }
        });
    }

    private static Step step(long event, Origin origin, boolean isSip) {
        Signal signal = PackedEvent.signal(event);
        return new Step(
                PackedEvent.timeMs(event),
                isSip ? firstLine(origin.content()) : signal.toString(),
                signal,
                PackedEvent.sender(event).toString(),
                origin);
    }

    private static String firstLine(byte[] sip) {
        return SavedText.narrow(sip, CapturedMessage.SIP_TEXT_OFFSET, sip.length)
                .lines()
                .findFirst()
                .orElse("");
    }

    /** A circuit's next opening starts another call. A Call-ID is the call's own, so all of its messages stay. */
    private void keepOwnSteps(CallRecord opened) {
        steps.sort(comparingLong(Step::timeMs));
        if (!SupervisionEvent.isDialog(opened.circuit)) {
            long repliedMs = firstAfter(opened.seizedMs, false).orElse(opened.seizedMs);
            long nextMs = firstAfter(repliedMs, true).orElse(Long.MAX_VALUE);
            steps.removeIf(step -> step.timeMs >= nextMs
                    || (step.timeMs < opened.seizedMs
                            && requireNonNull(step.signal).ends()));
        }
    }

    private OptionalLong firstAfter(long timeMs, boolean opens) {
        return steps.stream()
                .filter(step ->
                        step.timeMs > timeMs && requireNonNull(step.signal).opens() == opens)
                .mapToLong(Step::timeMs)
                .findFirst();
    }
}
