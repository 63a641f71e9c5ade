package io.offhook.report.notices;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.ledger.DailyTally;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.measure.CallSample;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.compare.Matching;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Looks for calls that are billed twice because two sources, such as a switch and its tandem, each reported them. */
public final class SourceChecks {
    private static final int FEWEST_PAIRS = 3;
    private static final int FEWEST_NAMES_WITH_AN_OFFSET = 10;

    private SourceChecks() {}

    public static List<Notice> find(Books books, YearMonth period, List<DailyTally> tallies) {
        return tallies.stream()
                .collect(groupingBy(DailyTally::endOffice, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .flatMap(office -> at(books, period, office.getKey(), office.getValue()).stream())
                .toList();
    }

    private static Optional<Notice> at(Books books, YearMonth period, String office, List<DailyTally> days) {
        NavigableSet<Integer> doubled = new TreeSet<>();
        Set<String> groups = new TreeSet<>();
        long offsetMs = commonOffsetMs(days);
        int pairs = 0;
        int sampled = 0;
        for (DailyTally day : days) {
            List<CallSample.Call> sample = day.sample();
            sampled += sample.size();
            // The sample is sorted by name and time, so the nearest of a call's namesakes is the next.
            for (int i = 0; i + 1 < sample.size(); i++) {
                CallSample.Call one = sample.get(i);
                CallSample.Call next = sample.get(i + 1);
                if (one.name() == next.name()
                        && Matching.isSameCall(one.seizedMs(), one.ms(), next.seizedMs() - offsetMs, next.ms())) {
                    doubled.add(day.day());
                    groups.addAll(List.of(one.trunkGroup(), next.trunkGroup()));
                    pairs++;
                    i++;
                }
            }
        }
        if (pairs < FEWEST_PAIRS) {
            return Optional.empty();
        }
        long ms = DailyUsage.read(books.store(), period, office).stream()
                .mapToLong(daily -> daily.total().ms())
                .sum();
        return Optional.of(new Notice(
                        NoticeKind.SECOND_SOURCE,
                        period,
                        Carrier.NONE,
                        office,
                        BigDecimal.valueOf(ms * pairs / sampled / Times.MINUTE_MS),
                        "in a sample of " + sampled + " billed calls of " + office + ", " + pairs
                                + " repeat another "
                                + (offsetMs == 0 ? "within seconds" : "about " + offsetMs / 1000 + " s later")
                                + ", on trunk group "
                                + String.join(", ", groups) + " on " + DayChecks.dates(doubled.first(), doubled.last())
                                + ". If two sources report them, check with 'offhook compare' and withdraw one source's loads")
                .on(groups.size() == 1 ? groups.iterator().next() : "")
                .during(doubled.first(), doubled.last()));
    }

    /** How far apart the two sources' clocks are: the gap that most pairs of calls with equal numbers and lengths share, or 0. */
    private static long commonOffsetMs(List<DailyTally> days) {
        Map<Long, Set<Long>> namesByGap = new HashMap<>();
        int pairs = 0;
        for (DailyTally day : days) {
            for (List<CallSample.Call> namesakes : day.sample().stream()
                    .collect(groupingBy(CallSample.Call::name))
                    .values()) {
                CallSample.Call first = namesakes.get(0);
                if (namesakes.size() == 2
                        && Matching.isSameCall(
                                0, first.ms(), 0, namesakes.get(1).ms())) {
                    long gapSeconds = Math.round((namesakes.get(1).seizedMs() - first.seizedMs()) / 1000.0);
                    namesByGap
                            .computeIfAbsent(gapSeconds, any -> new HashSet<>())
                            .add(first.name());
                    pairs++;
                }
            }
        }
        int enough = Math.max(FEWEST_NAMES_WITH_AN_OFFSET, pairs / 3);
        return namesByGap.entrySet().stream()
                .filter(gap -> gap.getValue().size() >= enough)
                .map(gap -> 1000 * gap.getKey())
                .filter(gapMs -> gapMs >= Matching.USUAL_TOLERANCE_MS)
                .min(Long::compare)
                .orElse(0L);
    }
}
