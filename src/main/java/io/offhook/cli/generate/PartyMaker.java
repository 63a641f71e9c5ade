package io.offhook.cli.generate;

import io.offhook.config.Configuration;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.Numbering;
import io.offhook.model.network.TrunkGroup;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes up the two parties of calls at one trunk group. It knows which end office each call belongs to, and which are not access. */
final class PartyMaker {
    private static final int HOSTED_PERCENT = 20;
    private static final int LOCAL_PERCENT = 20;
    private static final int WIRELESS_PERCENT = 10;
    private static final int IN_STATE_PERCENT = 38;
    private static final long PER_AREA_CODE = 10_000_000;
    private static final long FIRST_MADE_UP = 5_550_100;

    /** @param group as the call's end office has it */
    record Parties(TrunkGroup group, long local, long far, boolean access) {}

    /** The area codes that have a place: all, those of each state, and those whose 555 exchange numbering.csv lists. */
    static final class Codes {
        private final AreaCodes areaCodes;
        private final Map<Integer, int[]> byPlace = new HashMap<>();
        private final int[] anywhere;
        private final int[] wireless;
        private final BitSet listed = new BitSet();

        Codes(Configuration configuration) {
            this.areaCodes = configuration.areaCodes();
            this.anywhere = IntStream.range(200, 1000)
                    .filter(code -> areaCodes.placeOf(code) != AreaCodes.NOWHERE)
                    .toArray();
            IntFunction<Numbering.Entry> entry =
                    code -> configuration.numbering().of(PhoneNumber.national(code * PER_AREA_CODE + FIRST_MADE_UP));
            this.wireless = Arrays.stream(anywhere)
                    .filter(code -> entry.apply(code).wireless())
                    .toArray();
            Arrays.stream(anywhere)
                    .filter(code -> entry.apply(code).wireless()
                            || !entry.apply(code).areas().isEmpty())
                    .forEach(listed::set);
        }

        private int[] of(EndOffice office) {
            int[] own = byPlace.computeIfAbsent(
                    office.place(),
                    place -> Arrays.stream(anywhere)
                            .filter(code -> areaCodes.placeOf(code) == place)
                            .toArray());
            return own.length == 0 ? anywhere : own;
        }
    }

    private final Network network;
    private final TrunkGroup group;
    private final List<EndOffice> hosted;
    private final Codes codes;
    private final SplittableRandom random;

    PartyMaker(Network network, TrunkGroup group, Codes codes, SplittableRandom random) {
        this.network = network;
        this.group = group;
        this.hosted = network.hosted(group.office());
        this.codes = codes;
        this.random = random;
    }

    Parties next() {
        long local = !hosted.isEmpty() && random.nextInt(100) < HOSTED_PERCENT
                ? hostedNumber()
                : number(codes.of(group.office()), code -> false);
        TrunkGroup own = hosted.isEmpty() ? group : network.sameAt(officeOf(local), group);
        int luck = group.mixed() ? random.nextInt(100) : 100;
        if (luck < LOCAL_PERCENT) {
            return new Parties(own, local, local - local % 100 + random.nextInt(100), false);
        }
        if (luck < LOCAL_PERCENT + WIRELESS_PERCENT && codes.wireless.length > 0) {
            return new Parties(own, local, number(codes.wireless, code -> false), false);
        }
        // All these numbers are in the 555 exchange, so a long-distance call needs another area code.
        IntPredicate mayBeLocal = code -> code == local / PER_AREA_CODE || (group.mixed() && codes.listed.get(code));
        long far = number(random.nextInt(100) < IN_STATE_PERCENT ? codes.of(own.office()) : codes.anywhere, mayBeLocal);
        return new Parties(
                own,
                local,
                mayBeLocal.test((int) (far / PER_AREA_CODE)) ? number(codes.anywhere, mayBeLocal) : far,
                true);
    }

    /** A caller from anywhere. */
    long stranger(SplittableRandom luck) {
        return codes.anywhere[luck.nextInt(codes.anywhere.length)] * PER_AREA_CODE + FIRST_MADE_UP + luck.nextInt(100);
    }

    /**
     * A number in the same state that none of the switch's offices lists, for which the local party's can stand as the
     * LRN. It is 0 if there is none, or if a JIP's six digits could not tell the office.
     */
    long portedIn(Parties parties) {
        long home = parties.local() / PER_AREA_CODE;
        if (listedIn(home).anyMatch(digits -> digits.length() > 6)) {
            return 0;
        }
        return Arrays.stream(codes.of(parties.group().office()))
                .filter(code -> code != home && code != parties.far() / PER_AREA_CODE && !codes.listed.get(code))
                .filter(code -> listedIn(code).findAny().isEmpty())
                .mapToLong(code -> code * PER_AREA_CODE + FIRST_MADE_UP + parties.local() % 100)
                .findFirst()
                .orElse(0);
    }

    private Stream<String> listedIn(long areaCode) {
        return Stream.concat(hosted.stream(), Stream.of(group.office()))
                .flatMap(office -> office.exchanges().stream())
                .filter(digits -> digits.startsWith(Long.toString(areaCode)));
    }

    private long hostedNumber() {
        List<String> exchanges = hosted.get(random.nextInt(hosted.size())).exchanges();
        return Long.parseLong((exchanges.get(random.nextInt(exchanges.size())) + "0").substring(0, 7) + "100")
                + random.nextInt(100);
    }

    /** The one with the longest of the exchanges that the number starts with. */
    private EndOffice officeOf(long number) {
        String digits = Long.toString(number);
        return Stream.of(10, 7, 6)
                .flatMap(length -> Stream.concat(hosted.stream(), Stream.of(group.office()))
                        .filter(office -> office.exchanges().contains(digits.substring(0, length))))
                .findFirst()
                .orElse(group.office());
    }

    /** Always 555-01XX, which belongs to nobody. An area code that is not wanted gives way to the next, while there is one. */
    long number(int[] areaCodes, IntPredicate unwanted) {
        int at = random.nextInt(areaCodes.length);
        for (int tries = 1; tries < areaCodes.length && unwanted.test(areaCodes[at]); tries++) {
            at = (at + 1) % areaCodes.length;
        }
        return areaCodes[at] * PER_AREA_CODE + FIRST_MADE_UP + random.nextInt(100);
    }
}
