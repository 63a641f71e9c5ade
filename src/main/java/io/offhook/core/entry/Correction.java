package io.offhook.core.entry;

import static java.util.Objects.requireNonNull;

import io.offhook.core.period.DaySet;
import io.offhook.core.state.Extent;
import io.offhook.core.state.KeyKind;
import io.offhook.core.suspense.Suspended;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An instruction that changes how the journal is read, up to the entry that began it. Every later correction obeys it
 * too.
 *
 * @param extent null until it has been worked out
 */
public record Correction(
        long token, long atMs, Change change, @Nullable Extent extent) {
    private static final String KEY = KeyKind.CORRECTION.prefix();

    /** For reading the journal just as the earlier corrections have left it. No load has this number. */
    public static final Change NO_CHANGE = new Withdraw(-1);

    public sealed interface Change {
        /** As a noun. */
        default String name() {
            return this instanceof Withdraw
                    ? "withdrawal"
                    : this instanceof Reprocess
                            ? "reprocess"
                            : this instanceof Reopen ? "reopening" : this instanceof Prefer ? "choice" : "recycle";
        }
    }

    /** As if a load had never come. */
    public record Withdraw(long load) implements Change {}

    /**
     * As if a configuration had been in force for the calls of a period and all later ones.
     *
     * @param endOffice in canonical form; empty for all
     */
    public record Reprocess(YearMonth from, String endOffice, String configuration) implements Change {
        public static final YearMonth THE_START = YearMonth.of(Times.FIRST_YEAR, 1);
    }

    /**
     * As if the events of some days had come in order of time.
     *
     * @param endOffices in canonical form
     */
    public record Reassemble(DaySet days, List<String> endOffices) implements Change {}

    /** As if a period had not been closed. */
    public record Reopen(YearMonth period) implements Change {}

    /** As if some records in conflict had come before those that they conflict with, which are then written off. */
    public record Prefer(List<Suspended> records, String configuration, String note) implements Change {}

    /** The one that made a generation, if any did. */
    public static Optional<Correction> of(Store store, int generation) {
        return Optional.ofNullable(store.get(KEY + Store.step(generation))).map(stored -> unpack(new Unpacker(stored)));
    }

    /** Those that have been swapped in, the oldest first. */
    public static List<Correction> all(Store store) {
        List<Correction> all = new ArrayList<>();
        store.forEach(KEY, (key, value) -> {
            Unpacker in = new Unpacker(value);
            Correction correction = unpack(in);
            all.add(correction.over(Extent.unpack(in)).withPreferred(store));
        });
        return all;
    }

    public void write(Store store, int generation) {
        Packer out = pack(new Packer());
        store.put(KEY + Store.step(generation), requireNonNull(extent).pack(out).toBytes());
    }

    /** As it is swapped in. Preferred records may be too large for one entry, so they have keys of their own. */
    public Correction over(Extent workedOut) {
        return new Correction(
                token,
                atMs,
                change instanceof Prefer prefer ? new Prefer(List.of(), prefer.configuration, prefer.note) : change,
                workedOut);
    }

    public void forEachPreferred(BiConsumer<String, byte[]> out) {
        for (Suspended record : change instanceof Prefer prefer ? prefer.records : List.<Suspended>of()) {
            out.accept(preferredPrefix() + record.arrival().id(), record.toBytes());
        }
    }

    private Correction withPreferred(Store store) {
        if (change instanceof Prefer prefer) {
            List<Suspended> records = new ArrayList<>(prefer.records);
            store.forEach(preferredPrefix(), (key, value) -> records.add(Suspended.unpack(new Unpacker(value))));
            return new Correction(token, atMs, new Prefer(records, prefer.configuration, prefer.note), extent);
        }
        return this;
    }

    private String preferredPrefix() {
        return KeyKind.PREFERRED.prefix() + Store.step(token) + "/";
    }

    Packer pack(Packer out) {
        out.number(token).number(atMs);
        if (change instanceof Withdraw withdraw) {
            out.number(1).number(withdraw.load);
        } else if (change instanceof Reprocess reprocess) {
            out.number(2)
                    .text(reprocess.from.toString())
                    .text(reprocess.endOffice)
                    .text(reprocess.configuration);
        } else if (change instanceof Reopen reopen) {
            out.number(3).text(reopen.period.toString());
        } else if (change instanceof Prefer prefer) {
            out.number(4)
                    .list(prefer.records, Suspended::pack)
                    .text(prefer.configuration)
                    .text(prefer.note);
        } else if (change instanceof Reassemble reassemble) {
            reassemble.days.pack(out.number(5)).texts(reassemble.endOffices);
        }
        return out;
    }

    static Correction unpack(Unpacker in) {
        return new Correction(
                in.number(),
                in.number(),
                switch (in.integer()) {
                    case 1 -> new Withdraw(in.number());
                    case 2 -> new Reprocess(TypedValues.period(in.text()), in.text(), in.text());
                    case 3 -> new Reopen(TypedValues.period(in.text()));
                    case 4 -> new Prefer(in.list(Suspended::unpack), in.text(), in.text());
                    case 5 -> new Reassemble(DaySet.unpack(in), in.list(Unpacker::text));
                    default -> throw new Mistake("a correction was made by a later Offhook: upgrade");
                },
                null);
    }
}
