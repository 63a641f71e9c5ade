package io.offhook.cli.generate;

import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import java.time.LocalDate;

/**
 * What traffic to make.
 *
 * @param hotShare the share of calls that go to the first end office, over and above its own
 * @param flawed whether some records are repeated, and some events jumbled or lost
 * @param fewestCircuits how many circuits of each trunk group are taken in turn, however light the traffic
 */
public record Profile(
        long seed, long calls, long startMs, long spanMs, double hotShare, boolean flawed, int fewestCircuits) {
    public Profile(long seed, long calls, long startMs, long spanMs, double hotShare, boolean flawed) {
        this(seed, calls, startMs, spanMs, hotShare, flawed, 0);
    }

    public Profile onCircuits(int fewest) {
        return new Profile(seed, calls, startMs, spanMs, hotShare, flawed, fewest);
    }

    /** Whole days, from midnight at a network's first end office. */
    public static Profile days(Network network, long seed, long calls, LocalDate first, int days) {
        return new Profile(
                seed,
                calls,
                first.atStartOfDay(network.offices().get(0).zone()).toInstant().toEpochMilli(),
                days * Times.DAY_MS,
                0,
                true);
    }

    public Profile hot(double share) {
        return new Profile(seed, calls, startMs, spanMs, share, flawed, fewestCircuits);
    }

    public Profile flawless() {
        return new Profile(seed, calls, startMs, spanMs, hotShare, false, fewestCircuits);
    }
}
