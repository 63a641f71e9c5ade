package io.offhook.core.identity;

import io.offhook.core.state.Generations;
import io.offhook.model.call.Times;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * The identities that count in one generation: for each hour, those of the generation that last worked it out.
 *
 * <p>Generations share one store of identities, and none is deleted until its period expires. Each alters the hash in a way
 * of its own, so that no other generation finds it, and each files its hours in one of 256 ranges, so that its hours
 * are not crowded by those that it replaced.
 */
public final class GenerationIdentities implements SeenIdentities {
    /** More hours than lie between 1970 and the last year that a call may have. */
    public static final int HOURS = 1 << 21;

    private static final int RANGES = 256;

    private final SeenIdentities all;
    private final Generations generations;
    private final IntUnaryOperator writerOfHour;

    /** The last answers, each with its hour above it, at the place of that hour's low bits. */
    private final long[] writers = new long[1 << 12];

    private GenerationIdentities(SeenIdentities all, Generations generations, IntUnaryOperator writerOfHour) {
        this.all = all;
        this.generations = generations;
        this.writerOfHour = writerOfHour;
        Arrays.fill(writers, -1);
    }

    public static SeenIdentities inForce(SeenIdentities all, Generations generations) {
        return generations.begun() == 0
                ? all
                : new GenerationIdentities(all, generations, generations::writerOfIdentities);
    }

    /** Those that the correction under way brings. */
    public static SeenIdentities begun(SeenIdentities all, Generations generations) {
        return new GenerationIdentities(all, generations, hour -> generations.begun());
    }

    private int writer(int hour) {
        int at = hour & (writers.length - 1);
        if (writers[at] >>> Integer.SIZE != hour) {
            writers[at] = (long) hour << Integer.SIZE | writerOfHour.applyAsInt(hour);
        }
        return (int) writers[at];
    }

    public static int firstHour(int generation) {
        return generation == 0 ? 0 : (1 + generation % RANGES) * HOURS;
    }

    /** The lane, in the lowest byte, stays as it is. */
    private static long altered(long high, int generation) {
        return high ^ (generation * 0x9E3779B97F4A7C15L) << Byte.SIZE;
    }

    @Override
    public long find(Kind kind, long timeMs, long high, long low) {
        int writer = writer(Times.hour(timeMs));
        return all.find(kind, firstHour(writer) * Times.HOUR_MS + timeMs, altered(high, writer), low);
    }

    @Override
    public long add(Kind kind, long timeMs, long high, long low) {
        int writer = writer(Times.hour(timeMs));
        return all.add(kind, firstHour(writer) * Times.HOUR_MS + timeMs, altered(high, writer), low);
    }

    @Override
    public void restore(int hour, long high, long low) {
        int writer = writer(hour);
        all.restore(firstHour(writer) + hour, altered(high, writer), low);
    }

    @Override
    public void expect(Kind kind, long timeMs, long high) {
        int writer = writer(Times.hour(timeMs));
        all.expect(kind, firstHour(writer) * Times.HOUR_MS + timeMs, altered(high, writer));
    }

    @Override
    public void expectEvents(long timeMs, long[] highs, int count) {
        int writer = writer(Times.hour(timeMs));
        for (int i = 0; i < count; i++) {
            highs[i] = altered(highs[i], writer);
        }
        all.expectEvents(firstHour(writer) * Times.HOUR_MS + timeMs, highs, count);
    }

    /** In every generation. */
    @Override
    public void forget(int fromHour, int toHour) {
        for (int generation = 0; generation <= Math.min(generations.begun(), RANGES); generation++) {
            all.forget(firstHour(generation) + fromHour, firstHour(generation) + toHour);
        }
    }
}
