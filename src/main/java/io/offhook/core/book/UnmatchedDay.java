package io.offhook.core.book;

import io.offhook.core.period.DaySet;
import io.offhook.core.state.Generations;
import io.offhook.core.state.KeyKind;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * A day that has a {@link BookRow.Form#DIFFERENCE} row.
 *
 * @param generation the one in force when that was written
 */
public record UnmatchedDay(int day, int generation) {
    private static final String KEY = KeyKind.UNMATCHED.prefix();

    public void write(BiConsumer<String, byte[]> out) {
        out.accept(
                KEY + Store.step(day),
                new Packer().number(day).number(generation).toBytes());
    }

    /** Those that no correction has worked out since, in order. */
    public static List<UnmatchedDay> standing(Store store, Generations generations) {
        List<UnmatchedDay> days = new ArrayList<>();
        store.forEach(KEY, (key, value) -> {
            Unpacker in = new Unpacker(value);
            days.add(new UnmatchedDay(in.integer(), in.integer()));
        });
        days.removeIf(each -> generations.lastToRework(DaySet.of(each.day, each.day)) > each.generation);
        return days;
    }
}
