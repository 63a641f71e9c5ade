package io.offhook.core.book;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.identity.Identity;
import io.offhook.core.measure.CellKey;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The call book in a store, opened for reading. One thread. */
public final class CallBook {

    private static final int FETCHED_AT_ONCE = 24;

    /** A row is good only during the call. */
    public interface Visitor {
        void accept(Shelf shelf, BookRow row);
    }

    private final Store store;
    private final Store configurations;
    private final Map<String, Configuration> known = new HashMap<>();
    private @Nullable Configuration last;
    private long number = PhoneNumber.BLANK;

    public CallBook(Store store) {
        this(store, store);
    }

    /** @param configurations the store that has those which its shelves name */
    public CallBook(Store store, Store configurations) {
        this.store = store;
        this.configurations = configurations;
    }

    /**
     * From now on it gives only the rows that may have a number. That is far quicker.
     *
     * @param bare as {@link PhoneNumber#bare} gives it; blank for all
     */
    public void narrowTo(long bare) {
        number = bare;
    }

    public Configuration configuration(Shelf shelf) {
        if (last == null || !last.fingerprint().equals(shelf.configuration())) {
            last = known.computeIfAbsent(
                    shelf.configuration(), fingerprint -> SharedState.configuration(configurations, fingerprint));
        }
        return last;
    }

    /** The days that have rows, in order and with {@link Refusal#NO_DAY} first. */
    public int[] days() {
        IntStream.Builder days = IntStream.builder();
        store.forEach(KeyKind.CALL_DAY.prefix(), (key, none) -> days.add(Integer.parseInt(KeyKind.step(key, 1))));
        return days.build().distinct().sorted().toArray();
    }

    /** A day's blocks, in the order that corrections and entries wrote them. */
    public List<Block> blocks(int day) {
        List<Block> blocks = new ArrayList<>();
        store.forEach(Block.indexPrefix(day), (key, index) -> blocks.add(Block.unpack(new Unpacker(index))));
        blocks.sort(comparingInt(block -> block.shelf().generation()));
        return blocks;
    }

    /** Every row of some blocks, reversals too. Much of that work is fetching them, which all cores share. */
    public void forEachWritten(List<Block> blocks, Visitor visitor) {
        for (int from = 0; from < blocks.size(); from += FETCHED_AT_ONCE) {
            blocks.subList(from, Math.min(blocks.size(), from + FETCHED_AT_ONCE)).parallelStream()
                    .map(block -> block.fetch(store, mayMention(block) ? PhoneNumber.BLANK : number))
                    .toList()
                    .forEach(rows -> rows.accept(visitor));
        }
    }

    /** Only numbers of ten digits are noted as mentioned. */
    private boolean mayMention(Block block) {
        return block.shelf().day() == Refusal.NO_DAY && !PhoneNumber.isNational(number);
    }

    /**
     * The rows of some blocks of one day that no reversal among them has taken back.
     *
     * @param wanted it must judge a row and its reversal alike, though that of a record set aside is {@link BookRow.Form#BARE}
     */
    public void forEachStanding(List<Block> blocks, BiPredicate<Shelf, BookRow> wanted, Visitor visitor) {
        new Netting().add(this, blocks, wanted, 1).forEachLeft(visitor, null);
    }

    /**
     * The same, but a call of several records has its time in one row. The rows that it has replaced add nothing, and those that say
     * so are left out.
     */
    public void forEachCall(List<Block> blocks, BiPredicate<Shelf, BookRow> wanted, Visitor visitor) {
        Map<Boolean, List<Block>> byKind = blocks.stream()
                .collect(Collectors.partitioningBy(block -> block.shelf().kind() == Shelf.Kind.REPLACEMENTS));
        HashCounts replaced = new HashCounts();
        forEachStanding(
                requireNonNull(byKind.get(true)),
                (shelf, row) -> true,
                (shelf, row) -> replaced.add(hashOfCall(shelf, row, -1)));
        forEachStanding(
                requireNonNull(byKind.get(false)),
                wanted,
                (shelf, row) -> visitor.accept(
                        shelf,
                        !replaced.isEmpty() && row.fate == Fate.MEDIATED && replaced.remove(hashOfCall(shelf, row, 1))
                                ? row.adding(0, 0)
                                : row));
    }

    private long hashOfCall(Shelf shelf, BookRow row, int sign) {
        long call =
                Identity.high(CellKey.trunkGroup(row.cell, configuration(shelf).network()), row.call);
        return Hashing.high(
                Hashing.high(Hashing.high(call, Hashing.high(row.call.id())), row.call.releasedMs),
                sign * (2 * row.ms + row.calls));
    }

    /** Deletes a day's rows, but for those of records that are set aside, which the store still has. */
    public void forget(int day) {
        for (Block block : blocks(day)) {
            if (!block.shelf().isSetAside()) {
                List.of(block.indexKey(), block.numbersKey(), block.restKey()).forEach(store::delete);
            }
        }
    }
}
