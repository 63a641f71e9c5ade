package io.offhook.core.usage;

/** Every {@link Identity} accepted so far, with its measured time. One thread. */
public interface SeenIdentities {
    long UNSEEN = -1;

    /** The {@link Identity#DETAIL_MASK} bits stored with an identity, or {@link #UNSEEN}. */
    long find(int hour, long high, long low);

    /** As {@link #find}, and stores the identity if it was unseen. */
    long add(int hour, long high, long low);

    /** A hint that an identity will be asked for soon. */
    default void expect(int hour, long high) {}

    /** Drops the identities of these hours, the last one excluded. */
    void forget(int fromHour, int toHour);
}
