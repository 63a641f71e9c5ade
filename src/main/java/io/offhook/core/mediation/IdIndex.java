package io.offhook.core.mediation;

import io.offhook.core.identity.Identity;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.state.KeyKind;
import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;

/**
 * Which ids are in use at which times, and where the calls that use them are stored. Time is cut into <em>slots</em>,
 * and a call claims its id in each slot from its seizure to as long after its release as a further row may begin. So two
 * rows that can be one call always want the same slot. The first claim on a slot stands.
 *
 * <p>A claim is kept as an identity, with its <em>place</em> as the detail.
 */
final class IdIndex {
    static final long FREE = SeenIdentities.UNSEEN;

    /** The place of a call that stands under the key of its id. */
    static final long UNDER_ITS_KEY = 0;

    static final int PLACE_BITS = Long.bitCount(Identity.DETAIL_MASK);

    /** Like events, claims are hardly ever asked about once their hour is past, so they need not be sorted. */
    private static final SeenIdentities.Kind KIND = SeenIdentities.Kind.EVENT;

    private static final int HOURS_BY_ID = 24 * KeyKind.MOST_DAYS_FILED_TOGETHER;

    private final SeenIdentities claims;
    private long high;
    private long low;
    private int firstHour;
    private int lastHour;
    private int hoursPerSlot;

    IdIndex(SeenIdentities empty) {
        this.claims = empty;
    }

    /**
     * Turns to the slots of one call, which the other methods are then about.
     *
     * @param office a hash of its end office
     * @param id as {@link CallKeys#id}
     */
    IdIndex of(long office, long id, CallRecord call) {
        // A stored call has lost the marks of its rows. But only by id alone is the id not mixed with the trunk group.
        boolean byId = id == call.idHigh;
        long endMs = Math.max(call.seizedMs, call.releasedMs);
        high = Hashing.high(office, id);
        low = (call.idLow & ~Identity.DETAIL_MASK) | Long.MIN_VALUE;
        hoursPerSlot = byId ? HOURS_BY_ID : 1;
        firstHour = Times.hour(call.seizedMs);
        firstHour -= byId ? firstHour % HOURS_BY_ID : 0;
        lastHour = Times.hour(endMs + (byId ? Times.LONGEST_CALL_MS : JoinedCall.TOUCHING_MS));
        return this;
    }

    boolean isFree() {
        for (int hour = firstHour; hour <= lastHour; hour += hoursPerSlot) {
            if (holder(hour) != FREE) {
                return false;
            }
        }
        return true;
    }

    /** Claims the slots that are free. A row looks back only so far for its call, so those of a call of weeks are left. */
    void claim(long place) {
        int until = Math.min(lastHour, firstHour + 3 * HOURS_BY_ID);
        for (int hour = firstHour; hour <= until; hour += hoursPerSlot) {
            claims.add(KIND, hour * Times.HOUR_MS, high, low | place);
        }
    }

    interface Holders {
        /** @param day that on which the slot starts */
        void accept(int day, long place);
    }

    /** Visits each slot that a lone row has claimed. */
    void forEachLoneRow(Holders visitor) {
        for (int hour = firstHour; hour <= lastHour; hour += hoursPerSlot) {
            long place = holder(hour);
            if (place != FREE && place != UNDER_ITS_KEY) {
                visitor.accept(hour / 24, place);
            }
        }
    }

    private long holder(int hour) {
        return claims.find(KIND, hour * Times.HOUR_MS, high, low);
    }
}
