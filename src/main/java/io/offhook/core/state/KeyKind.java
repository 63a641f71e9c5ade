package io.offhook.core.state;

import static java.util.Objects.requireNonNull;

import io.offhook.core.period.Periods;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Every kind of key in the store, named as the key's first step. What a correction does with a key, which of a
 * cluster's partitions holds it, and when it expires all follow from here. A key of any other kind is refused.
 *
 * <p>A number in a declaration is the step of the key that names its end office, counted from 0.
 */
public enum KeyKind {
    LEDGER(Scope.BY_BILL, 2),
    TOLL(Scope.BY_BILL, 2),
    TALLY(Scope.BY_BILL, 2),

    SEIZURE(Scope.BY_DAY, 2, Seen.BY_ITS_SHARD),

    EVENTS_HEARD(Scope.BY_DAY, 2, Seen.BY_ITS_SHARD),
    CIRCUIT(Scope.WHOLE, 1, Seen.BY_ITS_SHARD),
    WAITING(Scope.WHOLE, 2, Seen.BY_ITS_SHARD),
    UNENDED(Scope.WHOLE, 2, Seen.BY_ITS_SHARD),
    OPEN_CALLS(Scope.WHOLE, 1),
    LINK(Scope.WHOLE, Home.EVERY),
    BALANCE(Scope.WHOLE, Home.THIS_JOURNAL),

    /** With {@link #DROP}, an amendment that waits for the swap. The rest of the key is the key to be amended. */
    PUT(Scope.WHOLE, Home.OF_THE_REST),
    DROP(Scope.WHOLE, Home.EVERY),

    PERIOD(Scope.AMENDED, Home.FIRST),
    ENROLLED(Scope.AMENDED, 2),
    UNBILLED(Scope.AMENDED, 2),
    RESTATED(Scope.AMENDED, 1),
    TOLL_RESTATED(Scope.AMENDED, Home.FIRST),
    LOAD(Scope.AMENDED, Home.FIRST),
    SUSPENSE(Scope.AMENDED, Home.OF_ITS_REFUSAL),
    WRITTEN_OFF(Scope.AMENDED, Home.OF_ITS_REFUSAL),
    PREFERRED(Scope.AMENDED, Home.FIRST),
    CALLS(Scope.AMENDED, Home.FIRST),
    CALL_INDEX(Scope.AMENDED, Home.FIRST),
    CALL_DAY(Scope.AMENDED, Home.FIRST),

    STANDING(Scope.FIXED, Home.THIS_JOURNAL),
    CONFIGURATION(Scope.FIXED, Home.EVERY),
    BILL(Scope.FIXED, 2),
    RESULT(Scope.FIXED, Home.FIRST),
    VOID_BILL(Scope.FIXED, 3),
    ESTIMATE(Scope.FIXED, 2),
    HEARD(Scope.FIXED, 1),
    HISTORY(Scope.FIXED, Home.FIRST),
    UNMATCHED(Scope.FIXED, Home.FIRST),
    NOTE(Scope.FIXED, Home.FIRST),
    LOSS(Scope.FIXED, Home.FIRST),
    CORRECTION(Scope.FIXED, Home.FIRST),
    DISCARD(Scope.FIXED, Home.EVERY),
    HELD(Scope.FIXED, Home.THIS_JOURNAL, 0, Seen.BY_ITS_SHARD),
    CURSOR(Scope.FIXED, Home.THIS_JOURNAL),
    IDENTITIES(Scope.FIXED, Home.THIS_JOURNAL),
    APPLIED(Scope.FIXED, Home.THIS_JOURNAL),
    APPLIED_OFFSET(Scope.FIXED, Home.THIS_JOURNAL);

    /** A key that is filed by day may stand for this many days, from that one on. */
    public static final int MOST_DAYS_FILED_TOGETHER = 4;

    /** What a correction does with a kind of key. */
    public enum Scope {
        /** Nothing: it is not worked out from records. */
        FIXED,

        /** It changes the few that differ, where they are. */
        AMENDED,

        /** It writes them all anew, in its own generation. */
        WHOLE,

        /** It writes anew those of the bills in its {@link Extent}. The second step is the billing period. */
        BY_BILL,

        /**
         * It writes anew those of the days in its extent. The second step is a UTC day, and they are deleted when its
         * period expires.
         */
        BY_DAY
    }

    /** Which partition of a cluster holds a key. */
    public enum Home {
        /** The one that owns the end office named in a step of the key. */
        OF_ITS_OFFICE,

        /** The one that owns the end office named in the value, which starts with a refusal. */
        OF_ITS_REFUSAL,

        /** The one that holds the key which follows the first step. */
        OF_THE_REST,
        FIRST,
        EVERY,

        /**
         * The key has meaning only with one host's own journal or files, so a migration leaves it behind. A correction
         * sends it to the first partition.
         */
        THIS_JOURNAL
    }

    private enum Seen {
        BY_ITS_SHARD,
        BY_REPORTS
    }

    private static final Map<String, KeyKind> BY_NAME =
            Arrays.stream(values()).collect(Collectors.toMap(kind -> kind.name, kind -> kind));

    public final Scope scope;
    public final Home home;
    private final String name = name().toLowerCase(Locale.ROOT).replace('_', '-');
    private final int officeStep;
    private final Seen seen;

    KeyKind(Scope scope, Home home) {
        this(scope, home, 0, Seen.BY_REPORTS);
    }

    KeyKind(Scope scope, int officeStep) {
        this(scope, officeStep, Seen.BY_REPORTS);
    }

    KeyKind(Scope scope, int officeStep, Seen seen) {
        this(scope, Home.OF_ITS_OFFICE, officeStep, seen);
    }

    KeyKind(Scope scope, Home home, int officeStep, Seen seen) {
        this.scope = scope;
        this.home = home;
        this.officeStep = officeStep;
        this.seen = seen;
    }

    /** @param key with or without its generation */
    public static KeyKind of(String key) {
        return requireNonNull(
                BY_NAME.get(step(Generation.bare(key), 0)), () -> "no kind is declared for the key " + key);
    }

    /** Steps are counted from 0. Empty if the key has too few. */
    public static String step(String key, int index) {
        String[] steps = key.split("/", index + 2);
        return index < steps.length ? steps[index] : "";
    }

    public String prefix() {
        return name + "/";
    }

    /** Whether only the shard that stored it ever reads it. */
    public boolean isPrivate() {
        return seen == Seen.BY_ITS_SHARD;
    }

    public String officeOf(String key) {
        return Store.name(step(Generation.bare(key), officeStep));
    }

    /** The starts of the ranges of keys that a correction replaces as one, for some periods. */
    public Stream<String> ranges(Collection<YearMonth> some, Periods periods) {
        return switch (scope) {
            case FIXED, AMENDED, WHOLE -> Stream.of(prefix());
            case BY_BILL -> some.stream().map(period -> prefix() + period + "/");

            case BY_DAY ->
                some.stream()
                        .flatMapToInt(period -> IntStream.rangeClosed(
                                periods.firstDay(period) - MOST_DAYS_FILED_TOGETHER, periods.lastDay(period) + 1))
                        .mapToObj(day -> prefix() + day + "/");
        };
    }
}
