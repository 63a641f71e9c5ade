package io.offhook.input.record;

import io.offhook.input.chunk.Feed;
import io.offhook.model.call.Times;

/**
 * What call assembly needs of an event, in one long. Circuits are stored with these, so the layout only grows.
 *
 * <pre>
 * bits 0-3   signal            14    test call            18-20  feed
 *      4-5   sender            15    signal, fifth bit    21-63  time in epoch milliseconds
 *      6-13  minutes to its    16-17 role
 *            later meaning
 * </pre>
 */
public final class PackedEvent {
    /** How many values {@link #kind} can have. */
    public static final int KINDS = 64;

    private static final int FIFTH_BIT_SHIFT = 11;
    private static final long RARE_SIGNAL = 0x10 << FIFTH_BIT_SHIFT;
    private static final long SIGNAL = RARE_SIGNAL | 0xF;
    private static final int SENDER_SHIFT = 4;
    private static final int LATER_SHIFT = 6;
    private static final long LATER = 0xFFL << LATER_SHIFT;
    private static final long TEST_CALL = 1 << 14;
    private static final int ROLE_SHIFT = 16;
    private static final int FEED_SHIFT = 18;
    private static final int TIME_SHIFT = 21;
    private static final Signal[] SIGNALS = Signal.values();
    private static final Side[] SIDES = Side.values();
    private static final SupervisionEvent.Role[] ROLES = SupervisionEvent.Role.values();
    private static final Feed[] FEEDS = Feed.values();

    private PackedEvent() {}

    /** The bits that all events of one chunk share. */
    public static long common(Feed feed) {
        return (long) feed.ordinal() << FEED_SHIFT;
    }

    public static long of(SupervisionEvent event, long common) {
        long laterMinutes =
                event.laterMs == event.timeMs ? 0 : Math.min(0xFF, (event.laterMs - event.timeMs) / Times.MINUTE_MS);
        return event.timeMs << TIME_SHIFT
                | common
                | (long) event.role.ordinal() << ROLE_SHIFT
                | (event.testCall ? TEST_CALL : 0)
                | laterMinutes << LATER_SHIFT
                | (long) event.sender.ordinal() << SENDER_SHIFT
                | bits(event.signal);
    }

    private static long bits(Signal signal) {
        return (signal.ordinal() << FIFTH_BIT_SHIFT | signal.ordinal()) & SIGNAL;
    }

    /** A reset of a call's circuit that is known only by its time. */
    public static long reset(long timeMs) {
        return timeMs << TIME_SHIFT | bits(Signal.RSC);
    }

    public static long as(long event, Signal signal) {
        return (event & ~SIGNAL) | bits(signal);
    }

    public static Signal signal(long event) {
        return SIGNALS[signalNumber(event)];
    }

    public static boolean is(long event, Signal signal) {
        return (event & SIGNAL) == bits(signal);
    }

    public static Side sender(long event) {
        return SIDES[(int) event >>> SENDER_SHIFT & 3];
    }

    /** Whether it is a record of its own, is of no test call, and has one of the first 16 signals and a time with one meaning. */
    public static boolean isPlain(long event) {
        return (event & (LATER | TEST_CALL | RARE_SIGNAL | 3L << ROLE_SHIFT)) == 0;
    }

    public static int signalNumber(long event) {
        return (int) ((event & 0xF) | (event & RARE_SIGNAL) >>> FIFTH_BIT_SHIFT);
    }

    /** The signal and sender of a {@linkplain #isPlain plain} event, as one number. */
    public static int kind(long event) {
        return (int) event & (KINDS - 1);
    }

    public static int kind(Signal signal, Side sender) {
        return sender.ordinal() << SENDER_SHIFT | signal.ordinal();
    }

    public static long timeMs(long event) {
        return event >>> TIME_SHIFT;
    }

    public static long laterMs(long event) {
        return timeMs(event) + ((event & LATER) >>> LATER_SHIFT) * Times.MINUTE_MS;
    }

    public static boolean hasLaterTime(long event) {
        return (event & LATER) != 0;
    }

    /** The same event at another time, which is not in doubt as a time in the repeated hour is. */
    public static long at(long event, long timeMs) {
        return timeMs << TIME_SHIFT | (event & ((1L << TIME_SHIFT) - 1) & ~LATER);
    }

    public static boolean isTestCall(long event) {
        return (event & TEST_CALL) != 0;
    }

    public static SupervisionEvent.Role role(long event) {
        return ROLES[(int) event >>> ROLE_SHIFT & 3];
    }

    public static long asOwnRecord(long event) {
        return event & ~(3L << ROLE_SHIFT);
    }

    /** The same event, no longer counting as its record. A group reset on a further circuit is left as it is. */
    public static long asFurtherEvent(long event) {
        return role(event) == SupervisionEvent.Role.OWN
                ? event | (long) SupervisionEvent.Role.OTHER_OFFICE.ordinal() << ROLE_SHIFT
                : event;
    }

    public static Feed feed(long event) {
        return FEEDS[(int) event >>> FEED_SHIFT & 7];
    }
}
