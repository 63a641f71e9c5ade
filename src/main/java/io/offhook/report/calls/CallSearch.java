package io.offhook.report.calls;

import static java.util.Comparator.comparingLong;

import io.offhook.core.book.Block;
import io.offhook.core.book.BookExpiry;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Shelf;
import io.offhook.core.measure.CellKey;
import io.offhook.core.mediation.HeldRecords;
import io.offhook.core.mediation.RecordDescriber;
import io.offhook.core.period.DaySet;
import io.offhook.core.suspense.Balance;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.table.Report;
import io.offhook.store.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Finds call records, and the events that opened calls, whatever became of them. The call book has all but those that shards still hold. */
public final class CallSearch {
    public static final int MOST_ROWS = 50_000;

    private final Books books;
    private final CallQuery query;
    private final int most;
    private final BookedCalls calls;
    private final PartyCells parties;
    private final SetAsideRecords setAside;

    /** By record, so that one which a shard has settled during the search is not listed twice. */
    private final Map<String, FoundCall> found = new LinkedHashMap<>();

    private CallSearch(Books books, CallQuery query, long limit) {
        this.books = books;
        this.query = query;
        this.most = (int) Math.min(limit, MOST_ROWS);
        this.calls = new BookedCalls(books);
        this.parties = new PartyCells(calls.book::configuration);
        calls.book.narrowTo(query.number());
        this.setAside = new SetAsideRecords(books, query);
    }

    /**
     * By time of seizure. Past the limit, those of the earliest days are given.
     *
     * @param held gives the store of the records that shards hold, which takes a while
     */
    public static Report of(Books books, CallQuery query, long limit, Supplier<Store> held) {
        CallSearch search = new CallSearch(books, query, limit);
        List<FoundCall> pending = new ArrayList<>();
        if (query.hasFate(Fate.PENDING) && search.mayBePending()) {
            RecordDescriber describer = new RecordDescriber(books.configuration());
            HeldRecords.forEach(held.get(), (arrival, setup) -> {
                if (pending.size() <= search.most && (setup == null || query.hasNumber(setup))) {
                    search.pending(
                                    describer.describe(arrival, Fate.PENDING),
                                    setup == null ? "it waits for the other rows of its call" : "")
                            .ifPresent(pending::add);
                }
            });
        }
        search.findBooked();
        pending.forEach(call -> search.found.putIfAbsent(call.place.id(), call));
        return search.report();
    }

    /** The calls in progress: those whose opening no later signal has ended. */
    public static Report inProgress(Books books, CallQuery query, long limit, Store held) {
        CallSearch search = new CallSearch(books, query, limit);
        RecordDescriber describer = new RecordDescriber(books.configuration());
        HeldRecords.forEachInProgress(held, (arrival, answeredMs) -> {
            if (!search.isFull()) {
                BookRow row = describer.describe(arrival, Fate.PENDING);
                row.call.answeredMs = answeredMs;
                search.pending(row, "").ifPresent(call -> search.found.put(call.place.id(), call));
                row.call.answeredMs = Times.NONE;
            }
        });
        return search.report();
    }

    private boolean mayBePending() {
        return Balance.total(books.store()).pending() > 0;
    }

    private Optional<FoundCall> pending(BookRow row, String note) {
        Shelf shelf = new Shelf(row.day, Shelf.NO_PERIOD, books.configuration().fingerprint(), 0, Shelf.Kind.USUAL);
        return row.form.hasCall() && isWanted(shelf, row) ? Optional.of(listed(shelf, row, note)) : Optional.empty();
    }

    private boolean isFull() {
        return found.size() > most;
    }

    private void findBooked() {
        DaySet wanted = query.days();
        List<Block> reversing = new ArrayList<>();
        for (int day : IntStream.concat(
                        Arrays.stream(calls.book.days()).filter(wanted::has), IntStream.of(Refusal.NO_DAY))
                .toArray()) {
            if (!isFull() || day == Refusal.NO_DAY) {
                List<Block> blocks = calls.book.blocks(day).stream()
                        .filter(block -> block.shelf().kind() == Shelf.Kind.REPLACEMENTS
                                || block.loads().stream().anyMatch(part -> query.hasLoad(part.load())))
                        .toList();
                blocks.stream().filter(block -> block.reversals() > 0).forEach(reversing::add);
                calls.book.forEachCall(
                        blocks.stream()
                                .filter(block -> !isFull() && query.mayHaveFateOf(block.shelf()))
                                .toList(),
                        this::isWanted,
                        this::add);
            }
        }
        new CallHistory(books, calls).tell(found, reversing);
    }

    private boolean isWanted(Shelf shelf, BookRow row) {
        if (!query.hasFate(row.fate) || !query.hasLoad(row.place.load().load())) {
            return false;
        }
        return switch (row.form) {
            case BARE -> row.isReversal;
            case REPLACEMENT, DIFFERENCE -> false;
            case UNREAD ->
                row.fate.isSetAside()
                        ? query.mayBeMentioned(row.mentioned)
                        : query.asksNothingOfTheCall()
                                || (query.id().isEmpty()
                                        && LongStream.of(row.mentioned).anyMatch(number -> number == query.number()));
            case CALL ->
                query.hasNumber(row.call.setup) && query.hasId(row.call) && query.has(calls.group(shelf, row), row);
        };
    }

    private void add(Shelf shelf, BookRow row) {
        // A record may have a second row, only for its own numbers.
        if (!isFull() && (row.isPosting() || !found.containsKey(row.place.id()))) {
            (row.fate.isSetAside() ? setAside.noteIfWanted(row) : Optional.of(note(row)))
                    .ifPresent(note -> found.put(row.place.id(), listed(shelf, row, note)));
        }
    }

    private FoundCall listed(Shelf shelf, BookRow row, String note) {
        return row.form.hasCall()
                ? new FoundCall(row, calls.of(shelf, row), note, parties.of(shelf, row))
                : new FoundCall(row, null, note, PartyCells.NONE);
    }

    private static String note(BookRow row) {
        if (!row.form.hasCall()) {
            return row.fate == Fate.IGNORED ? "it is of no use to a bill" : "";
        } else if (row.fate == Fate.IGNORED) {
            return row.isAccess
                    ? "a test call, or an attempt that gave way to another"
                    : "not access" + (CellKey.isNonAccess(row.cell) ? ": " + CellKey.nonAccessKind(row.cell) : "");
        } else if (row.fate == Fate.MEDIATED) {
            return row.calls == 0
                    ? "one of the several records of its call"
                    : row.isAccess ? "" : "a retail call, on the toll report";
        }
        return "";
    }

    private Report report() {
        return Report.of(FoundCall.COLUMNS, row -> {
                    found.values().stream()
                            .limit(most)
                            .sorted(comparingLong((FoundCall call) -> call.seizedMs)
                                    .thenComparing(call -> call.place.id()))
                            .forEach(call -> row.add(call.cells()));
                    if (isFull() && most == MOST_ROWS) {
                        row.add(FoundCall.remark(
                                "more than " + most + " records match, and the rest are left out: narrow the search"));
                    }
                    if (lacksDays()) {
                        row.add(FoundCall.remark(
                                "the call book no longer holds all the records of that range: look in a backup"));
                    }
                })
                .summing("seconds");
    }

    private boolean lacksDays() {
        return query.days()
                .overlaps(BookExpiry.expiredDays(
                        books.shared(), books.configuration().settings()));
    }
}
