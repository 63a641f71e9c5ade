package io.offhook.report.calls;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.offhook.core.circuit.CircuitId;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.usage.CellKey;
import io.offhook.core.usage.Identity;
import io.offhook.core.usage.KeyKind;
import io.offhook.core.usage.Measurement;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.NonAccess;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.Books;
import io.offhook.report.KeptRecord;
import io.offhook.report.Report;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds call records, and the events that opened calls, whatever became of them. The journal has the records, and the books say
 * which of them were billed or set aside. Any other is a copy, or was of no use to a bill.
 */
public final class CallSearch extends JournalScan {
    public static final int MOST_ROWS = 50_000;

    private final CallQuery query;
    private final int most;
    private final BilledCalls billed;
    private final KeptRecord shown;
    private final List<FoundCall> found = new ArrayList<>();
    private final Set<Long> identities = new HashSet<>();

    /** The last opening found on each circuit, while it is not known to have ended. */
    private final Map<CircuitId, FoundCall> unended = new HashMap<>();

    private final Set<CircuitId> billedDialogs = new HashSet<>();
    private List<BilledCalls.Rows> rows = List.of();

    /** The kept record that is being decoded, once the journal has been read. */
    private @Nullable Suspended kept;

    private boolean keptWasDecoded;

    private CallSearch(Books books, CallQuery query, int most) {
        super(books);
        this.query = query;
        this.most = most;
        this.shown = new KeptRecord(books.configuration());
        this.billed = new BilledCalls(books, query, 10 * MOST_ROWS);
    }

    /** By time of seizure. Past the limit, those that arrived first are given. */
    public static Report of(Books books, CallQuery query, long limit, EntrySource entries) throws IOException {
        CallSearch search = new CallSearch(books, query, (int) Math.min(limit, MOST_ROWS));
        if (search.billed.overflowed) {
            throw new Mistake("that takes in too many calls made from events: give a number, or fewer days");
        }
        search.scan(entries, query.days(), part -> query.hasLoad(part.load()));
        search.findKept();
        return report(search.found, search.most, search.incomplete);
    }

    static Report report(List<FoundCall> found, int most, boolean incomplete) {
        return Report.of(FoundCall.COLUMNS, row -> {
                    found.stream()
                            .limit(most)
                            .sorted(comparingLong(FoundCall::seizedMs))
                            .forEach(call -> row.add(call.cells()));
                    if (found.size() > most && most == MOST_ROWS) {
                        row.add(FoundCall.remark(
                                "more than " + most + " records match, and the rest are left out: narrow the search"));
                    }
                    if (incomplete) {
                        row.add(FoundCall.remark(
                                "the journal no longer holds all the records of that range: look in a backup"));
                    }
                })
                .summing("seconds");
    }

    @Override
    public boolean wants(long id) {
        return super.wants(id) && (found.size() <= most || !unended.isEmpty());
    }

    @Override
    void prepare(long id, LoadDay part) {
        rows = kept == null ? billed.rowsOf(id) : List.of();
        reader = readerFor(rows.isEmpty() ? configurationOf(part) : rows.get(0).configuration());
    }

    /** A record of which nothing was billed is read as its load was, since a later configuration might have billed it. */
    private String configurationOf(LoadDay part) {
        Load load = loads().get(part);
        return kept != null || load == null || !books.shared().configurations().contains(load.configuration())
                ? books.configuration().fingerprint()
                : load.configuration();
    }

    @Override
    public boolean takesUnbilledCall() {
        return true;
    }

    @Override
    public void onCall(TrunkGroup recorded, CallRecord call) {
        keptWasDecoded = true;
        if (!query.hasNumber(call.setup)
                || !(query.id().isEmpty() || query.hasId(call.id()))
                || !(kept != null || countsHere(recorded))
                || found.size() > most) {
            return;
        }
        Measurement measured = reader.measurer().measure(recorded, call);
        TrunkGroup group = reader.measurer().billedOn(recorded, call.setup);
        if (!query.has(group, call.setup.direction, measured.carrier, call.seizedMs)) {
            return;
        }
        BilledCalls.Rows bill = rows.stream()
                .filter(each -> each.rows().get(record()))
                .findFirst()
                .orElse(null);
        if (bill != null && !query.hasFate(CallQuery.Fate.MEDIATED)) {
            return;
        }
        long ms = Measurement.ms(measured.identityLow);
        boolean isRow = call.part == CallRecord.Part.ROW;
        FoundCall own = new FoundCall(
                kept == null ? arrival(0) : kept.arrival(),
                call.id(),
                new FoundCall.Decoded(group, call.copy(), measured.carrier, isRow ? -1 : ms));
        if (bill != null) {
            own.billed = new BilledCalls.Billed(
                    group.office().name(),
                    CellKey.line(measured.cell, reader.configuration().network()),
                    call.copy(),
                    ms,
                    bill.period(),
                    bill.usagePeriod());
        }
        if (!isSettled(own, call)) {
            boolean first = identities.add(
                    Hashing.high(Hashing.high(measured.identityHigh, call.rowMarks + call.partId), call.releasedMs));
            judgeUnbilled(own, measured, isRow, first);
            keep(own);
        }
    }

    /** Deals with a record whose fate the books give. One that is set aside is left for {@link #findKept}. */
    private boolean isSettled(FoundCall own, CallRecord call) {
        if (kept != null) {
            found.add(own);
            return true;
        }
        if (own.billed == null && isSetAside(own.arrival)) {
            return true;
        }
        boolean withdrawn = own.billed == null && isWithdrawn(own.arrival);
        own.billed = own.billed != null || withdrawn ? own.billed : billed.take(own.arrival.origin(), call);
        if (own.billed == null && !withdrawn) {
            return false;
        }
        own.fate = withdrawn ? CallQuery.Fate.WITHDRAWN : CallQuery.Fate.MEDIATED;
        keep(own);
        return true;
    }

    private void judgeUnbilled(FoundCall own, Measurement measured, boolean isRow, boolean first) {
        if (isRow && first && isWaiting(own)) {
            own.note = "it waits for the other rows of its call";
        } else if (!measured.access && (first || measured.nonAccess == null || measured.nonAccess == NonAccess.OTHER)) {
            own.fate = CallQuery.Fate.IGNORED;
            own.note = "not access" + (measured.nonAccess == null ? "" : ": " + measured.nonAccess);
        } else if (isRow && first) {
            own.fate = CallQuery.Fate.MEDIATED;
            own.note = "one of the several rows of its call";
        } else {
            own.fate = CallQuery.Fate.DUPLICATE;
        }
    }

    private boolean isWaiting(FoundCall row) {
        return books.store()
                .hasAny(
                        KeyKind.UNENDED.prefix()
                                + Store.step(row.arrival.origin().receivedMs()) + "/",
                        key -> key.endsWith(row.arrival.id()));
    }

    private void keep(FoundCall own) {
        if (query.hasFate(own.fate)) {
            found.add(own);
        }
    }

    @Override
    public void onEvent(TrunkGroup group, SupervisionEvent event) {
        keptWasDecoded = true;
        if (event.signal.opens() && (kept != null || countsHere(group)) && found.size() <= most) {
            FoundCall own = opening(group, event, query);
            if (own != null) {
                onOpening(own, group, event);
            }
        } else if (event.signal.ends() && !unended.isEmpty()) {
            FoundCall ended = unended.get(CircuitId.of(group, event.circuit));
            if (ended != null && event.timeMs >= ended.seizedMs()) {
                unended.remove(CircuitId.of(group, event.circuit));
                judgeEnded(ended, CircuitId.of(group, event.circuit), event.timeMs);
            }
        }
    }

    private void onOpening(FoundCall opening, TrunkGroup group, SupervisionEvent event) {
        FoundCall own = kept == null ? opening : new FoundCall(kept.arrival(), opening.id, opening.decoded);
        CircuitId circuit = CircuitId.of(group, event.circuit);
        if (isSettled(own, requireNonNull(own.decoded).call())) {
            if (own.billed != null) {
                identities.add(Identity.high(group, event));
                billedDialogs.add(circuit);
            }
            return;
        }
        if (!identities.add(Identity.high(group, event))) {
            own.fate = CallQuery.Fate.DUPLICATE;
            keep(own);
        } else if (event.testCall) {
            own.fate = CallQuery.Fate.IGNORED;
            own.note = "a test call";
            keep(own);
        } else {
            FoundCall earlier = unended.put(circuit, own);
            if (earlier != null) {
                judgeEnded(earlier, circuit, event.timeMs);
            }
        }
    }

    /** An opening that is neither billed nor set aside, though its call has ended. */
    private void judgeEnded(FoundCall own, CircuitId circuit, long endedMs) {
        FoundCall.Decoded read = requireNonNull(own.decoded);
        CallRecord call = read.call().copy();
        call.releasedMs = endedMs;
        Measurement measured = reader.measurer().measure(read.group(), call);
        if (!measured.access) {
            own.fate = CallQuery.Fate.IGNORED;
            own.note = "not access" + (measured.nonAccess == null ? "" : ": " + measured.nonAccess);
        } else if (billedDialogs.contains(circuit) && SupervisionEvent.isDialog(circuit.circuit())) {
            own.fate = CallQuery.Fate.MEDIATED;
            own.note = "a further INVITE of a call that an earlier one opened";
        } else if (loads().getOrDefault(own.arrival.origin().loadDay(), new Load(0))
                        .balance
                        .pending()
                == 0) {
            own.fate = CallQuery.Fate.DUPLICATE;
            own.note = "it repeats its call's opening, or another record of that call is billed";
        }
        keep(own);
    }

    /** Ends the journal's part, and adds the records that are suspended or written off. */
    private void findKept() {
        unended.values().forEach(this::keep);
        unended.clear();
        if (query.hasFate(CallQuery.Fate.SUSPENDED)) {
            books.store()
                    .scan(
                            Suspended.KEY,
                            (key, value) ->
                                    tryKept(Suspended.unpack(new Unpacker(value)), CallQuery.Fate.SUSPENDED, ""));
        }
        if (query.hasFate(CallQuery.Fate.WRITTEN_OFF)) {
            books.store().scan(Suspended.WRITTEN_OFF, (key, value) -> {
                Suspended.WrittenOff off = Suspended.WrittenOff.unpack(new Unpacker(value));
                return tryKept(off.record(), CallQuery.Fate.WRITTEN_OFF, "; written off: " + off.note());
            });
        }
    }

    /** False once enough have been found. */
    private boolean tryKept(Suspended record, CallQuery.Fate fate, String more) {
        Origin origin = record.arrival().origin();
        if (!query.hasLoad(origin.loadDay().load())) {
            return true;
        }
        int before = found.size();
        kept = record;
        keptWasDecoded = false;
        decode(record.arrival().entry(), origin.asChunk());
        if (!keptWasDecoded && mayBeWanted(record)) {
            found.add(new FoundCall(record.arrival(), "", null));
        }
        // A message between two of the Company's offices opens a call at each, and each is kept by itself.
        found.subList(Math.min(found.size(), before + 1), found.size()).clear();
        for (FoundCall own : found.subList(before, found.size())) {
            own.fate = fate;
            own.note = record.refusal().reason() + ": " + record.refusal().message() + more;
        }
        return found.size() <= most;
    }

    /** A record that cannot be decoded has no sure day or carrier, so only its text can rule it out. */
    private boolean mayBeWanted(Suspended record) {
        Refusal refusal = record.refusal();
        String text = shown.shown(record.arrival().origin());
        if (query.number() == PhoneNumber.BLANK && query.id().isEmpty()) {
            return (refusal.day() == Refusal.NO_DAY || query.days().has(refusal.day()))
                    && query.filter().hasOffice(refusal.endOffice())
                    && (refusal.carrier() == Carrier.NONE || query.filter().hasCarrier(refusal.carrier()))
                    && hasWord(text, query.filter().trunkGroup());
        }
        return hasWord(text, query.id()) && text.replaceAll("[-() .]", "").contains(PhoneNumber.format(query.number()));
    }

    private static boolean hasWord(String text, String word) {
        return word.isEmpty()
                || Pattern.compile("(?i)(?<![\\w-])0*" + Pattern.quote(word) + "(?![\\w-])")
                        .matcher(text)
                        .find();
    }
}
