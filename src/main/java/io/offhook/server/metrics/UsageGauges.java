package io.offhook.server.metrics;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.DailyTally;
import io.offhook.core.ledger.Sums;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.measure.LineKey;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Detail;
import io.offhook.model.call.Direction;
import io.offhook.model.call.NonAccess;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Bucket;
import io.offhook.report.bills.NonAccessReport;
import io.offhook.report.books.Books;
import io.offhook.report.books.Buckets;
import io.offhook.report.books.Filter;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The open periods' usage as gauges. Past the limit of series, the smallest end offices are folded into one. */
final class UsageGauges {
    private static final String FOLDED = "other";
    private static final int MOST_PERIODS = 3;
    private static final int MOST_OCNS = 50;
    /** Three buckets, two factors, and five figures about calls. */
    private static final int SERIES_PER_KEY = 10;

    private record Key(String period, String carrier, String state, String endOffice, String direction) {
        Tags tags() {
            return Tags.of(
                    "period",
                    period,
                    "carrier",
                    carrier,
                    "state",
                    state,
                    "end_office",
                    endOffice,
                    "direction",
                    direction);
        }
    }

    /** The factors are those of some line, for when there are no minutes to weigh them by. */
    private record Value(Buckets buckets, Sums sums, UsageLine.Split split) {
        Value plus(Value other) {
            return new Value(buckets.plus(other.buckets), sums.plus(other.sums), split);
        }
    }

    private final GaugeFamily minutes;
    private final GaugeFamily piu;
    private final GaugeFamily pvu;
    private final GaugeFamily calls;
    private final GaugeFamily answered;
    private final GaugeFamily seconds;
    private final GaugeFamily answerRatio;
    private final GaugeFamily holdingTime;
    private final GaugeFamily folded;
    private final GaugeFamily nonAccess;

    UsageGauges(MeterRegistry registry) {
        minutes = new GaugeFamily(registry, "offhook.usage.mou", "Rounded minutes of use in an open period");
        piu = new GaugeFamily(registry, "offhook.piu.ratio", "PIU in force, weighted by minutes");
        pvu = new GaugeFamily(registry, "offhook.pvu.ratio", "PVU in force, weighted by intrastate minutes");
        calls = new GaugeFamily(registry, "offhook.usage.calls", "Calls in an open period");
        answered = new GaugeFamily(registry, "offhook.usage.answered.calls", "Answered calls in an open period");
        seconds = new GaugeFamily(registry, "offhook.usage.seconds", "Unrounded access time in an open period");
        answerRatio =
                new GaugeFamily(registry, "offhook.answer.ratio", "Answered calls over all calls in an open period");
        holdingTime = new GaugeFamily(
                registry, "offhook.holding.time.seconds", "Mean access time of a call in an open period");
        nonAccess = new GaugeFamily(
                registry, "offhook.non.access.seconds", "Time of the calls in an open period that are not access");
        folded = new GaugeFamily(
                registry,
                "offhook.folded.end.offices",
                "End offices shown as 'other' to stay within max_metric_series");
    }

    void refresh(Books books, LocalDate today) {
        Map<Key, Value> values = new HashMap<>();
        List<YearMonth> periods = shownPeriods(books, today);
        for (YearMonth period : periods) {
            for (UsageLine usage : books.lines(period, Filter.ALL)) {
                TrunkGroup group = books.biller()
                        .group(
                                books.configuration(),
                                usage.endOffice(),
                                usage.line().trunkGroup());
                values.merge(
                        key(period, group, usage.line()),
                        new Value(Buckets.of(usage), usage.sums(), usage.split()),
                        Value::plus);
            }
        }
        for (TrunkGroup anyRow : books.configuration().network().trunkGroups()) {
            TrunkGroup group = anyRow.on((int) today.toEpochDay());
            for (Direction direction :
                    group.access() && group.carrier() != Carrier.NONE ? Direction.values() : new Direction[0]) {
                LineKey line =
                        new LineKey(group.carrier(), group.name(), direction, Traffic.STANDARD, Detail.INSUFFICIENT);
                values.computeIfAbsent(
                        key(periods.get(0), group, line),
                        key -> new Value(
                                Buckets.ZERO,
                                Sums.ZERO,
                                books.biller().splitWithoutUsage(periods.get(0), group, line)));
            }
        }
        fold(values, books.configuration().settings().mostSeries() / SERIES_PER_KEY)
                .forEach(this::add);
        Stream.concat(
                        periods.stream(),
                        UsageIndex.periods(books.store()).descendingSet().stream()
                                .filter(period -> !books.periods().isClosed(period))
                                .limit(1))
                .distinct()
                .forEach(period -> addNonAccess(books, period));
        List.of(nonAccess, minutes, piu, pvu, calls, answered, seconds, answerRatio, holdingTime, folded)
                .forEach(GaugeFamily::publish);
    }

    private void addNonAccess(Books books, YearMonth period) {
        Map<NonAccessReport.Key, DailyTally.Count> sums = NonAccessReport.sums(books, Filter.of(period));
        Map<String, Long> byOcn = new TreeMap<>();
        sums.forEach((key, count) -> byOcn.merge(key.line().ocn(), count.ms(), Long::sum));
        List<String> largest = byOcn.keySet().stream()
                .sorted(comparingLong(ocn -> -byOcn.getOrDefault(ocn, 0L)))
                .limit(MOST_OCNS)
                .toList();
        Map<Tags, Long> series = new HashMap<>();
        // One series is always there, so that the metric does not seem to be missing.
        series.put(
                Tags.of(
                        "period",
                        period.toString(),
                        "direction",
                        "originating",
                        "kind",
                        NonAccess.N11.toString(),
                        "ocn",
                        ""),
                0L);
        sums.forEach((key, count) -> series.merge(
                Tags.of(
                        "period",
                        period.toString(),
                        "direction",
                        key.line().direction().toString(),
                        "kind",
                        key.line().kind().toString(),
                        "ocn",
                        largest.contains(key.line().ocn()) ? key.line().ocn() : FOLDED),
                count.ms(),
                Long::sum));
        series.forEach((tags, ms) -> nonAccess.add(ms / 1000.0, tags));
    }

    /** The latest open periods. One in the future, which only a misdated record makes, comes last. */
    private static List<YearMonth> shownPeriods(Books books, LocalDate today) {
        YearMonth now = books.periods().billingPeriod((int) today.toEpochDay());
        List<YearMonth> open = books.periods(Filter.ALL).stream()
                .filter(period -> !books.periods().isClosed(period))
                .sorted(comparing((YearMonth period) -> period.isAfter(now)).thenComparing(Comparator.reverseOrder()))
                .limit(MOST_PERIODS)
                .toList();
        return open.isEmpty() ? List.of(now) : open;
    }

    private static Key key(YearMonth period, TrunkGroup group, LineKey line) {
        return new Key(
                period.toString(),
                Carrier.label(line.carrier()),
                group.office().state(),
                group.office().name(),
                line.direction().toString());
    }

    private Map<Key, Value> fold(Map<Key, Value> values, int mostKeys) {
        Map<String, List<Key>> byOffice =
                values.keySet().stream().collect(groupingBy(Key::endOffice, TreeMap::new, Collectors.toList()));
        Map<String, Long> ms = new HashMap<>();
        values.forEach((key, value) -> ms.merge(key.endOffice(), value.sums().ms(), Long::sum));
        Set<String> kept = new HashSet<>();
        int room = values.size() <= mostKeys ? mostKeys : mostKeys * 3 / 4;
        for (String office : byOffice.keySet().stream()
                .sorted(comparingLong(name -> -ms.getOrDefault(name, 0L)))
                .toList()) {
            room -= byOffice.getOrDefault(office, List.of()).size();
            if (room >= 0) {
                kept.add(office);
            }
        }
        folded.add(byOffice.size() - kept.size());
        Map<Key, Value> byCarrier = regroup(
                values,
                key -> kept.contains(key.endOffice())
                        ? key
                        : new Key(key.period(), key.carrier(), key.state(), FOLDED, key.direction()));
        return byCarrier.size() <= mostKeys
                ? byCarrier
                : regroup(
                        values,
                        key -> kept.contains(key.endOffice())
                                ? key
                                : new Key(key.period(), FOLDED, FOLDED, FOLDED, key.direction()));
    }

    private static Map<Key, Value> regroup(Map<Key, Value> values, UnaryOperator<Key> coarser) {
        Map<Key, Value> regrouped = new HashMap<>();
        values.forEach((key, value) -> regrouped.merge(coarser.apply(key), value, Value::plus));
        return regrouped;
    }

    private void add(Key key, Value value) {
        Tags tags = key.tags();
        Buckets buckets = value.buckets();
        Sums sums = value.sums();
        for (Bucket bucket : Bucket.values()) {
            minutes.add(buckets.in(bucket), tags.and("bucket", bucket.toString()));
        }
        piu.add(ratio(buckets.interstate(), buckets.minutes(), value.split().piu() / 100.0), tags);
        pvu.add(
                ratio(
                        buckets.intrastateVoip(),
                        buckets.intrastateVoip().add(buckets.intrastate()),
                        value.split().pvu().doubleValue() / 100),
                tags);
        calls.add(sums.calls(), tags);
        answered.add(sums.answered(), tags);
        seconds.add(sums.ms() / 1000.0, tags);
        answerRatio.add(ratio(sums.answered(), sums.calls(), 0), tags);
        holdingTime.add(ratio(sums.ms() / 1000.0, sums.calls(), 0), tags);
    }

    private static double ratio(Number part, Number whole, double otherwise) {
        return whole.doubleValue() == 0 ? otherwise : part.doubleValue() / whole.doubleValue();
    }
}
