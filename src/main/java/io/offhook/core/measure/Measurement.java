package io.offhook.core.measure;

import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.NonAccess;
import io.offhook.model.call.Traffic;
import org.jspecify.annotations.Nullable;

/** What the {@link CallMeasurer} made of a call. Mutable, and overwritten by the next call. */
public final class Measurement {
    public static final int COUNTS_BIT = 48;
    public static final int ANSWERED_BIT = 49;
    public static final int INTERSTATE_BIT = 50;
    public static final int FEATURE_BITS = 51;
    static final int NAMES_CARRIER_BIT = 53;
    public static final int OUT_OF_STATE_BIT = 54;
    public static final int WITHIN_EXCHANGE_BIT = 55;
    public static final int TRIED_AGAIN_BIT = 60;
    static final long SEIZED_MASK = (1L << COUNTS_BIT) - 1;

    public long identityHigh;
    public long identityLow;

    /** The time that it is billed for. */
    public long ms;

    public long cell;
    /** When it was seized, in the low 48 bits; above that, what the ledger counts besides time. */
    public long marks;

    /** Whether it goes on an access bill. */
    public boolean access;

    /** Why it does not, if its time is to be added up all the same. */
    public @Nullable NonAccess nonAccess;

    /** Its name for a {@link CallSample}. */
    public long name;

    public int day;
    public int seizedDay;
    public int carrier;
    public Traffic traffic = Traffic.STANDARD;
    public int origin;
    public int destination;
    public @Nullable Refusal refusal;

    /** The marks for a toll-free call's {@link CallRecord#features}. */
    static long ofQuery(int features) {
        return (features & CallRecord.TRIED_AGAIN) == 0 ? (long) features << FEATURE_BITS : 1L << TRIED_AGAIN_BIT;
    }

    public static long seizedMs(long marks) {
        return marks & SEIZED_MASK;
    }

    /** The marks for time that is added to a call which has been counted already, so that it is not counted twice. */
    public static long uncounted(long marks) {
        return marks & (SEIZED_MASK | 1L << INTERSTATE_BIT);
    }

    public static boolean counts(long marks) {
        return (marks >>> COUNTS_BIT & 1) == 1;
    }

    public static boolean isInterstate(long marks) {
        return (marks >>> INTERSTATE_BIT & 1) == 1;
    }

    /** Whether the record names its carrier itself. */
    public static boolean namesCarrier(long marks) {
        return (marks >>> NAMES_CARRIER_BIT & 1) == 1;
    }
}
