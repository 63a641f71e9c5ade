package io.offhook.report.calls;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNullElse;

import io.offhook.core.book.Block;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.Shelf;
import io.offhook.core.entry.Correction;
import io.offhook.model.call.Carrier;
import io.offhook.report.books.Books;
import io.offhook.text.Decimals;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Says what had become of records before: their rows that have been reversed. */
final class CallHistory {
    private final Books books;
    private final BookedCalls calls;
    private final Map<String, Integer> lastReversed = new HashMap<>();
    private final Map<Integer, String> causes = new HashMap<>();

    CallHistory(Books books, BookedCalls calls) {
        this.books = books;
        this.calls = calls;
    }

    /** @param reversing the blocks that may have reversals of the records found */
    void tell(Map<String, FoundCall> found, List<Block> reversing) {
        NavigableSet<Long> entries =
                found.values().stream().map(call -> call.place.entry()).collect(Collectors.toCollection(TreeSet::new));
        List<Block> blocks = reversing.stream()
                .filter(block -> block.hasAnyOf(entries))
                .sorted(comparingInt(block -> block.shelf().generation()))
                .toList();
        calls.book.forEachWritten(blocks, (shelf, row) -> {
            FoundCall call =
                    row.isReversal && row.form != BookRow.Form.REPLACEMENT && entries.contains(row.place.entry())
                            ? found.get(row.place.id())
                            : null;
            if (call != null) {
                // A row was posted by whatever reversed the one before it.
                int postedBy = requireNonNullElse(lastReversed.put(row.place.id(), shelf.generation()), 0);
                call.history.add(
                        was(shelf.postedBy(postedBy), row) + causes.computeIfAbsent(shelf.generation(), this::cause));
            }
        });
    }

    private String was(Shelf shelf, BookRow row) {
        return row.isPosting()
                ? "billed to " + Carrier.label(row.carrier)
                        + calls.onBill(shelf, row)
                                .map(booked -> " on " + booked.bill())
                                .orElse("") + " with "
                        + Decimals.seconds(row.ms) + " s at "
                        + calls.group(shelf, row).office().name()
                : row.fate.toString();
    }

    private String cause(int generation) {
        return Correction.of(books.store(), generation)
                .map(correction -> " until the " + correction.change().name() + " of " + books.today(correction.atMs()))
                .orElse("");
    }
}
