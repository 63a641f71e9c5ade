package io.offhook.core.book;

import io.offhook.core.measure.CellKey;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;

/**
 * What all the rows of a block share.
 *
 * @param period the one whose ledger has their day's usage: its own, or a later one if it came late
 * @param configuration the fingerprint of the one that their {@link CellKey}s are valid under
 * @param generation that of the correction which posted them; 0 if they were written as their records came
 */
public record Shelf(int day, YearMonth period, String configuration, int generation, Kind kind) {
    /** It is stored by ordinal. */
    public enum Kind {
        USUAL,
        /** Rows of suspended and written-off records, which outlast the others. */
        SET_ASIDE,
        /** Rows of {@link BookRow.Form#REPLACEMENT}, which a reader of whole calls needs before the others. */
        REPLACEMENTS
    }

    /** For rows that are on no ledger, since they have no day or are set aside. */
    public static final YearMonth NO_PERIOD = YearMonth.of(Times.FIRST_YEAR, 1);

    public Shelf postedBy(int correction) {
        return new Shelf(day, period, configuration, correction, kind);
    }

    public boolean isSetAside() {
        return kind == Kind.SET_ASIDE;
    }

    Packer pack(Packer out) {
        return out.number(day)
                .text(period.toString())
                .text(configuration)
                .number(generation)
                .choice(kind);
    }

    static Shelf unpack(Unpacker in) {
        return new Shelf(
                in.integer(), TypedValues.period(in.text()), in.text(), in.integer(), in.choice(Kind.values()));
    }
}
