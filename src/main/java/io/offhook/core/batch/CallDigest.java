package io.offhook.core.batch;

import java.util.OptionalLong;

/**
 * Sums over a load's calls that a shift in time leaves alone, by which a file is known when it comes again at other times.
 *
 * @param names of hashes of their numbers and ids; 0 if they have none
 * @param durations of hashes of their trunk groups and lengths
 * @param seconds of the times of their seizures
 */
public record CallDigest(long calls, long names, long durations, long seconds) {
    public static final CallDigest NONE = new CallDigest(0, 0, 0, 0);

    private static final int FEWEST_IF_HALF_ALIKE = 3;

    /** Calls a whole day apart are more likely a daily habit than a wrong clock. */
    private static final long LONGEST_SHIFT_SECONDS = 23 * 3600;

    public CallDigest plus(CallDigest other) {
        return new CallDigest(
                calls + other.calls, names + other.names, durations + other.durations, seconds + other.seconds);
    }

    /** The mean number of seconds by which these calls lie after those of a load that they seem to repeat. */
    public OptionalLong shiftFrom(CallDigest earlier) {
        int agreeing = (names != 0 && names == earlier.names ? 1 : 0) + (durations == earlier.durations ? 1 : 0);
        boolean alike = calls == earlier.calls
                && names == earlier.names
                && (agreeing == 2 || (agreeing == 1 && calls >= FEWEST_IF_HALF_ALIKE));
        long shift = (seconds - earlier.seconds) / Math.max(1, calls);
        return alike && seconds != earlier.seconds && Math.abs(shift) <= LONGEST_SHIFT_SECONDS
                ? OptionalLong.of(shift)
                : OptionalLong.empty();
    }
}
