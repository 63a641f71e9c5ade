package io.offhook.core.state;

import io.offhook.core.period.DaySet;
import io.offhook.core.period.Hours;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;

/**
 * The part of the books that a correction has worked out again.
 *
 * @param hours the days whose calls were read again, and with them the hours whose identities were replaced
 * @param bills the whole periods that bill any of those calls: their own, and later ones that took them as late usage
 */
public record Extent(Hours hours, DaySet bills) {
    public DaySet usage() {
        return hours.days();
    }

    /** Whether it takes in a key, or every key that starts so. */
    public boolean has(KeyKind kind, String key) {
        return switch (kind.scope) {
            case FIXED, AMENDED -> false;
            case WHOLE -> true;
            case BY_BILL -> bills.has(TypedValues.period(KeyKind.step(key, 1)));

            case BY_DAY -> {
                int day = Integer.parseInt(KeyKind.step(key, 1));
                yield usage().hasAny(day - 1, day + KeyKind.MOST_DAYS_FILED_TOGETHER);
            }
        };
    }

    public Packer pack(Packer out) {
        return bills.pack(usage().pack(out)).number(hours.ahead()).number(hours.behind());
    }

    public static Extent unpack(Unpacker in) {
        DaySet usage = DaySet.unpack(in);
        DaySet bills = DaySet.unpack(in);
        return new Extent(new Hours(usage, in.integer(), in.integer()), bills);
    }
}
