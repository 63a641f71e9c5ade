package io.offhook.report.compare;

import io.offhook.text.Labels;
import java.nio.ByteBuffer;
import java.time.YearMonth;

/**
 * Where one of our calls is billed, and for how much. Money is in billionths of a dollar, so that millions of calls add up.
 *
 * @param bill the period whose bill carries it
 * @param nanodollarsPerMs what a change in its time would cost
 */
public record Billing(
        int carrier, YearMonth usagePeriod, YearMonth bill, Rated rated, long nanodollars, double nanodollarsPerMs) {
    /** How much of a line has a rate. */
    public enum Rated {
        FULLY,
        PARTLY,
        NO;

        @Override
        public String toString() {
            return Labels.of(this);
        }
    }

    /** With the amount of an earlier part of the same call. */
    Billing plus(Billing earlier) {
        return new Billing(carrier, usagePeriod, bill, rated, nanodollars + earlier.nanodollars, nanodollarsPerMs);
    }

    void write(ByteBuffer out) {
        out.putInt(carrier);
        out.putInt(usagePeriod.getYear()).put((byte) usagePeriod.getMonthValue());
        out.putInt(bill.getYear()).put((byte) bill.getMonthValue());
        out.put((byte) rated.ordinal()).putLong(nanodollars).putDouble(nanodollarsPerMs);
    }

    static Billing read(ByteBuffer in) {
        return new Billing(
                in.getInt(),
                YearMonth.of(in.getInt(), in.get()),
                YearMonth.of(in.getInt(), in.get()),
                Rated.values()[in.get()],
                in.getLong(),
                in.getDouble());
    }
}
