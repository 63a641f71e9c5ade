package io.offhook.core.correction;

import io.offhook.core.book.Block;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.BookWriter;
import io.offhook.core.book.CallBook;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Netting;
import io.offhook.core.book.Shelf;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Refusal;
import io.offhook.store.Store;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Posts to the call book what a correction has changed: a reversal for each row that no longer holds, and the rows that are new. */
record BookDifferences(CorrectionPlan plan, Store scratch) {
    void post(BiConsumer<String, byte[]> out) {
        int generation = plan.shared.generations().begun();
        BookWriter writer = new BookWriter(out, () -> "c" + Store.step(generation));
        CallBook was = new CallBook(plan.live);
        CallBook is = new CallBook(scratch, plan.live);
        IntStream.concat(Arrays.stream(was.days()), Arrays.stream(is.days()))
                .distinct()
                .filter(this::mayDiffer)
                .forEach(day -> new Netting()
                        // The old rows come first, so that their reversals cancel them and no new row. What was
                        // withdrawn earlier is not read again.
                        .add(
                                was,
                                concerned(was.blocks(day)),
                                (shelf, row) -> row.fate != Fate.WITHDRAWN && isReworked(shelf, row),
                                -1)
                        .add(is, concerned(is.blocks(day)), this::isReworked, 1)
                        .withoutEntriesThatCancel()
                        .forEachLeft(
                                (shelf, row) -> add(writer, shelf.postedBy(generation), row, false),
                                (shelf, row) -> add(writer, shelf.postedBy(generation), row, true)));
        writer.flush();
    }

    private static void add(BookWriter writer, Shelf shelf, BookRow row, boolean isReversal) {
        row.isReversal = isReversal;
        writer.add(shelf, row);
    }

    /** A withdrawn load may have records on days that had expired when it came, which no window takes in. */
    private boolean mayDiffer(int day) {
        return day == Refusal.NO_DAY
                || plan.window.has(day)
                || plan.loads.entrySet().stream()
                        .anyMatch(each -> plan.withdraws(each.getKey())
                                && each.getValue().firstDay() <= day
                                && day <= each.getValue().lastDay());
    }

    private List<Block> concerned(List<Block> blocks) {
        return blocks.stream()
                .filter(block -> plan.window.has(block.shelf().day())
                        || block.loads().stream()
                                .anyMatch(
                                        part -> plan.reworks(part, block.shelf().day())))
                .toList();
    }

    /** The window's ledger is replaced whole, so its postings are too. */
    private boolean isReworked(Shelf shelf, BookRow row) {
        LoadDay part = row.place.load();
        return row.isPosting() ? plan.window.has(row.day) : plan.reworks(part, row.day);
    }
}
