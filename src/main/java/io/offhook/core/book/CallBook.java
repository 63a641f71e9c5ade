package io.offhook.core.book;

import static java.util.Comparator.comparingInt;

import io.offhook.config.Configuration;
import io.offhook.core.usage.KeyKind;
import io.offhook.core.usage.SharedState;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.PhoneNumber;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The call book in a store, opened for reading. One thread. */
public final class CallBook {

    /** A row is good only during the call. */
    public interface Visitor {
        void accept(Shelf shelf, BookRow row);
    }

    private final Store store;
    private final Store configurations;
    private final Map<String, Configuration> known = new HashMap<>();
    private @Nullable Configuration last;

    public CallBook(Store store) {
        this(store, store);
    }

    /** @param configurations the store that has those which its shelves name */
    public CallBook(Store store, Store configurations) {
        this.store = store;
        this.configurations = configurations;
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
        return blocks(day, PhoneNumber.BLANK);
    }

    /**
     * Those that may have a row with a number, and what may reverse those rows.
     *
     * @param number as {@link PhoneNumber#bare} gives it; blank for all
     */
    public List<Block> blocks(int day, long number) {
        List<Block> blocks = new ArrayList<>();
        store.forEach(Block.headPrefix(day), (key, head) -> {
            Unpacker in = new Unpacker(head);
            Block block = Block.unpack(in);
            boolean reversesByPlace = block.shelf().isSetAside() && block.reversals() > 0;
            boolean mayMentionIt = day == Refusal.NO_DAY && !PhoneNumber.isNational(number);
            if (number == PhoneNumber.BLANK || reversesByPlace || mayMentionIt || has(in, number)) {
                blocks.add(block);
            }
        });
        blocks.sort(comparingInt(block -> block.shelf().generation()));
        return blocks;
    }

    private static boolean has(Unpacker numbers, long wanted) {
        while (numbers.hasMore()) {
            long number = RowCodec.number(numbers);
            if (PhoneNumber.bare(number) == wanted || number == BookRow.ANY_NUMBER) {
                return true;
            }
        }
        return false;
    }

    /** Every row of a block, reversals too. */
    public void forEachWritten(Block block, Visitor visitor) {
        block.forEach(store, row -> visitor.accept(block.shelf(), row));
    }

    /**
     * The rows of some blocks of one day that no reversal among them has taken back.
     *
     * @param wanted it must judge a row and its reversal alike, though that of a record set aside is {@link BookRow.Form#BARE}
     */
    public void forEachStanding(List<Block> blocks, BiPredicate<Shelf, BookRow> wanted, Visitor visitor) {
        new Netting().add(this, blocks, wanted, 1).forEachLeft(visitor, null);
    }

    /** Deletes a day's rows, but for those of records that are set aside, which the store still has. */
    public void forget(int day) {
        for (Block block : blocks(day)) {
            if (!block.shelf().isSetAside()) {
                store.delete(block.headKey());
                store.delete(block.bodyKey());
            }
        }
    }
}
