package io.offhook.cli.generate;

import io.offhook.config.Configuration;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Routing;
import io.offhook.model.call.Signaling;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;

/** Makes seeded calls in the order they are seized: a daily curve, long-tailed holding times, and the usual mix. */
public final class CallMaker implements Iterator<MadeUpCall> {
    /** The share of a weekday's calls in each local hour, in tenths of a percent. */
    private static final int[] BY_HOUR = {
        6, 4, 3, 3, 4, 8, 17, 36, 62, 84, 92, 88, 76, 80, 84, 80, 70, 56, 44, 36, 28, 19, 12, 8
    };

    private static final double WEEKEND = 0.55;
    private static final double MEDIAN_TALK_MS = 70_000;
    private static final long LONGEST_TALK_MS = 6 * Times.HOUR_MS;
    private static final int FORWARDED_PERCENT = 2;
    private static final int PORTED_PERCENT = 2;
    private static final int SUSPENDED_PERCENT = 3;
    private static final int CIRCUITS_PER_SPAN = 24;
    private static final long GUARD_MS = 10_000;
    private static final long GUARD_AFTER_LOSS_MS = 3 * Times.MINUTE_MS;
    private static final int[] TOLL_FREE = {800, 833, 844, 855, 866, 877, 888};
    private static final int[] TANDEM_CARRIERS = {288, 222, 333, 432};

    private final Profile profile;
    private final SplittableRandom random;

    /** Chooses the calls that are forwarded, ported or suspended, which leaves every call's times and totals alone. */
    private final SplittableRandom twists;

    private final boolean terminatingNeedsTrunkCarrier;
    private final Trunks[] lots;
    private final Trunks[] hot;

    private final double[] hourEnds;
    private int hour;
    private long made;

    /** A trunk group's circuits, taken in turn. It grows by a T1 when all are busy. */
    private static final class Trunks {
        final TrunkGroup group;
        final PartyMaker parties;
        final int circuits;
        final BitSet releaseLost = new BitSet();
        long[] freeAtMs;
        int next;

        Trunks(TrunkGroup group, PartyMaker parties, int fewestCircuits) {
            this.group = group;
            this.parties = parties;
            this.circuits = group.lastCircuit() - group.firstCircuit() + 1;
            this.freeAtMs = new long[Math.min(circuits, fewestCircuits)];
        }

        /** A free circuit's index, or -1. */
        int take(long nowMs) {
            for (int tries = Math.min(freeAtMs.length, 256); tries > 0; tries--) {
                next = next + 1 == freeAtMs.length ? 0 : next + 1;
                if (freeAtMs[next] <= nowMs) {
                    return next;
                }
            }
            if (freeAtMs.length == circuits) {
                return -1;
            }
            next = freeAtMs.length;
            freeAtMs = Arrays.copyOf(freeAtMs, Math.min(circuits, next + CIRCUITS_PER_SPAN));
            return next;
        }
    }

    /**
     * @param terminatingNeedsTrunkCarrier true for a capture, in which a terminating call cannot name its carrier
     */
    public CallMaker(
            Profile profile,
            List<TrunkGroup> groups,
            Configuration configuration,
            boolean terminatingNeedsTrunkCarrier) {
        this.profile = profile;
        this.random = new SplittableRandom(profile.seed());
        this.twists = new SplittableRandom(profile.seed()).split();
        this.terminatingNeedsTrunkCarrier = terminatingNeedsTrunkCarrier;
        PartyMaker.Codes codes = new PartyMaker.Codes(configuration);
        this.lots = groups.stream()
                .map(group -> new Trunks(
                        group, new PartyMaker(configuration.network(), group, codes, random), profile.fewestCircuits()))
                // Some trunk groups are busier than others.
                .flatMap(trunks ->
                        Collections.nCopies(1 + (int) Long.remainderUnsigned(trunks.group.identityLow(), 3), trunks)
                                .stream())
                .toArray(Trunks[]::new);
        this.hot = Arrays.stream(lots)
                .filter(trunks ->
                        trunks.group.office().index() == groups.get(0).office().index())
                .toArray(Trunks[]::new);
        this.hourEnds = hourEnds(profile, groups.get(0).office().zone());
    }

    /** For each hour, the share of all calls that have been seized by its end. */
    private static double[] hourEnds(Profile profile, ZoneId zone) {
        double[] ends = new double[(int) ((profile.spanMs() + Times.HOUR_MS - 1) / Times.HOUR_MS)];
        for (int i = 0; i < ends.length; i++) {
            ZonedDateTime local =
                    Instant.ofEpochMilli(profile.startMs() + i * Times.HOUR_MS).atZone(zone);
            ends[i] = (i == 0 ? 0 : ends[i - 1])
                    + BY_HOUR[local.getHour()]
                            * (local.getDayOfWeek().compareTo(DayOfWeek.SATURDAY) >= 0 ? WEEKEND : 1);
        }
        return Arrays.stream(ends).map(end -> end / ends[ends.length - 1]).toArray();
    }

    @Override
    public boolean hasNext() {
        return made < profile.calls();
    }

    /** Its circuit is -1 if every one was busy. */
    @Override
    public MadeUpCall next() {
        long seizedMs = seizedMs();
        Trunks[] among = random.nextDouble() < profile.hotShare() ? hot : lots;
        Trunks trunks = among[random.nextInt(among.length)];
        TrunkGroup group = trunks.group;
        boolean named = group.carrier() != Carrier.NONE;
        boolean originating = random.nextInt(100) < 45 || (terminatingNeedsTrunkCarrier && !named);
        PartyMaker.Parties parties = trunks.parties.next();
        long local = parties.local();
        long far = parties.far();
        int mix = parties.access() ? random.nextInt(100) : 100;
        long exitMs = seizedMs + 40 + random.nextInt(120);
        long backwardMs = exitMs + 100 + random.nextInt(1500);
        long ringsUntilMs = backwardMs + 1500 + random.nextInt(18_000);
        boolean answered = random.nextInt(100) < 74;
        long releasedMs = ringsUntilMs
                + (answered
                        ? Math.min(
                                LONGEST_TALK_MS,
                                1000 + (long) (MEDIAN_TALK_MS * Math.exp(1.25 * random.nextGaussian())))
                        : random.nextInt(20_000));
        int circuit = trunks.take(seizedMs);
        int carrier = !parties.access()
                ? Carrier.NONE
                : named ? group.carrier() : TANDEM_CARRIERS[random.nextInt(TANDEM_CARRIERS.length)];
        long ported = parties.access() && twists.nextInt(100) < PORTED_PERCENT ? trunks.parties.portedIn(parties) : 0;
        long customer = ported == 0 ? local : ported;
        long called = originating ? mix < 14 ? trunks.parties.number(TOLL_FREE, code -> false) : far : customer;
        boolean forwarded = originating && twists.nextInt(100) < FORWARDED_PERCENT;
        boolean releasedByOffice = random.nextBoolean();
        return new MadeUpCall(
                ++made,
                group,
                parties.group(),
                circuit < 0 ? -1 : group.firstCircuit() + circuit,
                originating,
                carrier,
                forwarded ? trunks.parties.stranger(twists) : originating ? customer : mix < 9 ? 0 : far,
                called,
                forwarded ? customer : 0,
                ported == 0 ? 0 : local,
                seizedMs,
                originating && group.routing() == Routing.TANDEM && group.signaling() == Signaling.SS7
                        ? exitMs
                        : Times.NONE,
                backwardMs,
                answered ? ringsUntilMs : Times.NONE,
                releasedMs,
                releasedByOffice,
                answered
                        && releasedByOffice != originating
                        && group.signaling() != Signaling.MF
                        && twists.nextInt(100) < SUSPENDED_PERCENT,
                circuit < 0 ? MadeUpCall.Loss.NONE : occupy(trunks, circuit, releasedMs));
    }

    /** A lost release followed by a lost opening would make one call of two, which nothing could tell. */
    private MadeUpCall.Loss occupy(Trunks trunks, int circuit, long releasedMs) {
        int luck = random.nextInt(2000);
        MadeUpCall.Loss loss = !profile.flawed() || luck > 1 || trunks.releaseLost.get(circuit)
                ? MadeUpCall.Loss.NONE
                : luck == 0 ? MadeUpCall.Loss.OPENING : MadeUpCall.Loss.RELEASE;
        trunks.releaseLost.set(circuit, loss == MadeUpCall.Loss.RELEASE);
        trunks.freeAtMs[circuit] = releasedMs + (loss == MadeUpCall.Loss.RELEASE ? GUARD_AFTER_LOSS_MS : GUARD_MS);
        return loss;
    }

    private long seizedMs() {
        double share = (made + random.nextDouble()) / profile.calls();
        while (hour < hourEnds.length - 1 && hourEnds[hour] <= share) {
            hour++;
        }
        double from = hour == 0 ? 0 : hourEnds[hour - 1];
        long hourMs = Math.min(Times.HOUR_MS, profile.spanMs() - hour * Times.HOUR_MS);
        return profile.startMs() + hour * Times.HOUR_MS + (long) ((share - from) / (hourEnds[hour] - from) * hourMs);
    }
}
