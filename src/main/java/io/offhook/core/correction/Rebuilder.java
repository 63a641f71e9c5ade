package io.offhook.core.correction;

import io.offhook.core.book.BookRow;
import io.offhook.core.book.BookWriter;
import io.offhook.core.book.CallBook;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.identity.GenerationIdentities;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.mediation.HeldRecords;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.period.DaySet;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.LoadDay;
import io.offhook.store.Store;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;

/**
 * Gives books that have no call book one, by reading their journal once under today's rules. No ledger or bill changes.
 * Where a line's rows do not add up to it, a {@link BookRow.Form#DIFFERENCE} row holds the rest.
 *
 * <p>Show the whole journal to its {@link #visitor}, and then call {@link #finish}. The books must stand still meanwhile, in
 * today's layout and with no correction under way. They are only read. A {@link Load} needs no days or entries yet.
 */
public final class Rebuilder {
    private final CorrectionPlan plan;
    private final Store scratch;
    private final CorrectedJournal journal;

    /**
     * @param seen empty. It is given every record's identity under today's rules. The caller adds those to the books' own, through
     *     {@link GenerationIdentities#inForce}, wherever the books lack them
     * @param options as {@link ShardOptions#everything} gives them
     * @param progress is told how many records have been read
     */
    public Rebuilder(Store books, Store scratch, SeenIdentities seen, ShardOptions options, LongConsumer progress) {
        Correction none = new Correction(-1, SharedState.read(books).clockMs(), Correction.NO_CHANGE, null);
        this.plan = new CorrectionPlan(books, none, DaySet.ALL);
        this.scratch = scratch;
        this.journal = new CorrectedJournal(plan, scratch, seen, options, progress);
    }

    public EntrySource.Visitor visitor() {
        return journal;
    }

    /** The loads as this reading has counted them. It has those too that came before the books counted loads. */
    public Map<LoadDay, Load> loadsFound() {
        return Load.byDay(scratch);
    }

    /**
     * Gives what is to be put in the generation in force: the call book, and each load under one key that replaces all of its own.
     *
     * @param held a store with the books' {@code circuit} and {@code unended} keys
     */
    public void finish(Store held, BiConsumer<String, byte[]> out) {
        journal.store(plan);
        Map<LoadDay, Load> found = loadsFound();
        plan.loads.forEach((part, load) -> out.accept(
                Load.prefix(part) + 0,
                load.placedAs(found.getOrDefault(part, new Load(part.load()))).toBytes()));

        // The shards will write the rows of the records that they still hold.
        Set<String> pending = new HashSet<>();
        HeldRecords.forEach(held, (arrival, setup) -> pending.add(arrival.id()));

        BookWriter writer = new BookWriter(out, () -> "u");
        CallBook book = new CallBook(scratch, plan.live);
        LineDifferences differences = new LineDifferences(plan);
        for (int day : book.days()) {
            book.forEachStanding(
                    book.blocks(day),
                    (shelf, row) -> pending.isEmpty() || !pending.contains(row.place.id()),
                    (shelf, row) -> {
                        writer.add(shelf, row);
                        differences.onRow(shelf, row, book.configuration(shelf).network());
                    });
        }
        differences.post(writer, out);
        writer.flush();
    }
}
