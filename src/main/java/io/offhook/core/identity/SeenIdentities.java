package io.offhook.core.identity;

/**
 * Every {@link Identity} accepted so far, with its measured time. One thread.
 *
 * <p>An identity is always given with the same kind and time: when its call was seized, or when its event happened. Only
 * the hour is stored with it. The rest lets a search skip identities that cannot match.
 */
public interface SeenIdentities {
    long UNSEEN = -1;

    /** Events come nearly in time order, and calls only when they end, so the two are searched apart. */
    enum Kind {
        CALL,
        EVENT
    }

    /** The {@link Identity#DETAIL_MASK} bits stored with an identity, or {@link #UNSEEN}. */
    long find(Kind kind, long timeMs, long high, long low);

    /** As {@link #find}, and stores the identity if it was unseen. */
    long add(Kind kind, long timeMs, long high, long low);

    /** Stores an identity that was accepted elsewhere, and has come with no more than its hour. */
    void restore(int hour, long high, long low);

    /** A hint that an identity will be asked for soon. */
    default void expect(Kind kind, long timeMs, long high) {}

    /** The same for several events from about one time. It may overwrite the array, and load the list of that hour's runs early. */
    default void expectEvents(long timeMs, long[] highs, int count) {}

    /** Drops the identities of these hours, the last one excluded. */
    void forget(int fromHour, int toHour);
}
