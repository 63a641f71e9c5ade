package io.offhook.core.usage;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;

/**
 * The part of the books that a correction has worked out again. Both sets are of whole periods.
 *
 * @param usage the periods whose calls were read again
 * @param bills the periods that bill any of those calls: their own, and later ones that took them as late usage
 */
public record Extent(DaySet usage, DaySet bills) {
    /** Whether it takes in the identities of a UTC day. At some end office, that may be the day before or after. */
    public boolean hasIdentitiesOf(int day) {
        return usage.hasAny(day - 1, day + 1);
    }

    /** Whether it takes in a key, or every key that starts so. */
    public boolean has(KeyKind kind, String key) {
        return switch (kind.scope) {
            case FIXED, AMENDED -> false;
            case WHOLE -> true;
            case BY_BILL -> bills.has(TypedValues.period(KeyKind.step(key, 1)));
            case BY_USAGE -> usage.has(TypedValues.period(KeyKind.step(key, 2)));
            case BY_DAY -> {
                int day = Integer.parseInt(KeyKind.step(key, 1));
                yield usage.hasAny(day - 1, day + KeyKind.MOST_DAYS_FILED_TOGETHER);
            }
        };
    }

    public Packer pack(Packer out) {
        return bills.pack(usage.pack(out));
    }

    public static Extent unpack(Unpacker in) {
        return new Extent(DaySet.unpack(in), DaySet.unpack(in));
    }
}
