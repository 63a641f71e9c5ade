package io.offhook.core.billing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.config.Configuration;
import io.offhook.core.ledger.Basis;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.Sums;
import io.offhook.core.measure.LineKey;
import io.offhook.core.period.Periods;
import io.offhook.core.state.SharedState;
import io.offhook.model.call.Carrier;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Factor;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.Rate;
import io.offhook.model.tariff.Rules;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out bills: a pure function of the ledger and the configuration, run when someone asks. */
public final class Biller {
    private final Store store;
    private final SharedState shared;
    private final Configuration configuration;
    private final Periods periods;

    /**
     * @param configuration the one in force, or another to try
     */
    public Biller(Store store, SharedState shared, Configuration configuration) {
        this.store = store;
        this.shared = shared;
        this.configuration = configuration;
        this.periods = shared.periods(configuration.settings().cycle());
    }

    public Periods periods() {
        return periods;
    }

    /** The configuration that governs a period: the one it was closed under, if it is closed. */
    public Configuration configurationOf(YearMonth period) {
        return periods.closure(period)
                .map(closure -> SharedState.configuration(store, closure.configuration()))
                .orElse(configuration);
    }

    /** The frozen bill of a closed period, else the bill so far. Pricing is left out unless asked for. */
    public Bill bill(YearMonth period, String endOffice, boolean priced) {
        return (periods.isClosed(period) ? Bill.frozen(store, period, endOffice) : Optional.<Bill>empty())
                .orElseGet(() -> compute(period, endOffice, priced));
    }

    /** Stores the bill, for a {@link ClosedResult} to fix for good. The period must not be closed yet. */
    public void freeze(YearMonth period, String endOffice) {
        compute(period, endOffice, true).freeze(store, period, endOffice);
    }

    /** The bill under this biller's configuration, whether or not the period is closed. */
    public Bill compute(YearMonth period, String endOffice, boolean priced) {
        Map<YearMonth, List<DailyUsage>> recorded = DailyUsage.read(store, period, endOffice).stream()
                .collect(groupingBy(daily -> periods.cycle().periodOf(daily.day()), TreeMap::new, Collectors.toList()));
        List<DailyUsage> estimated = estimated(period, endOffice);
        List<CorrectionMark> marks = CorrectionMark.read(store, endOffice);
        List<UsageLine> lines = lines(
                period,
                period,
                requireNonNullElse(recorded.remove(period), List.of()),
                estimated,
                List.of(),
                configuration,
                configuration,
                priced);
        Set<YearMonth> restated = marks.stream()
                .filter(mark -> mark.period().equals(period))
                .map(CorrectionMark::usagePeriod)
                .collect(Collectors.toCollection(TreeSet::new));
        recorded.forEach((usagePeriod, late) -> {
            if (restated.contains(usagePeriod) || overtakes(late, estimated(usagePeriod, endOffice))) {
                restated.add(usagePeriod);
            } else {
                lines.addAll(lines(
                        period,
                        usagePeriod,
                        late,
                        List.of(),
                        billedBefore(usagePeriod, period, endOffice),
                        governing(usagePeriod, marks),
                        configuration,
                        priced));
            }
        });
        List<Charge> charges = Charge.of(lines);
        for (YearMonth usagePeriod : restated) {
            Bill correction = restate(period, usagePeriod, endOffice, governing(usagePeriod, marks));
            lines.addAll(correction.lines());
            charges.addAll(correction.charges());
        }
        lines.sort(UsageLine.ORDER);
        charges.sort(Charge.ORDER);
        return new Bill(lines, charges);
    }

    /** The configuration whose factors a closed period's usage takes: its bill's, unless it has been reprocessed. */
    public Configuration governing(YearMonth usagePeriod, List<CorrectionMark> marks) {
        return marks.stream()
                .filter(mark -> mark.usagePeriod().equals(usagePeriod))
                .reduce((earlier, later) -> later)
                .map(mark -> SharedState.configuration(store, mark.configuration()))
                .orElseGet(() -> configurationOf(usagePeriod));
    }

    /** What a bill needs to put a closed period right. A trunk group's day for which calls came late is estimated no more. */
    public Bill restate(YearMonth period, YearMonth usagePeriod, String endOffice, Configuration governing) {
        List<DailyUsage> late = billsSince(usagePeriod, period).stream()
                .filter(other -> !other.equals(usagePeriod))
                .flatMap(other -> DailyUsage.read(store, other, endOffice).stream())
                .filter(daily -> periods.cycle().periodOf(daily.day()).equals(usagePeriod))
                .toList();
        Stream<DailyUsage> own = DailyUsage.read(store, usagePeriod, endOffice).stream()
                .filter(daily -> daily.day() >= periods.firstDay(usagePeriod));

        List<UsageLine> right = lines(
                usagePeriod,
                usagePeriod,
                Stream.concat(own, late.stream()).toList(),
                standing(estimated(usagePeriod, endOffice), late),
                List.of(),
                governing,
                governing,
                true);
        return new BillDifference(period, usagePeriod, endOffice)
                .between(billedBefore(usagePeriod, period, endOffice), right);
    }

    /** The periods whose bills can hold a closed period's usage, up to and with one bill. */
    public List<YearMonth> billsSince(YearMonth usagePeriod, YearMonth period) {
        return Stream.concat(
                        periods.closedBefore(period).stream().filter(other -> !other.isBefore(usagePeriod)),
                        Stream.of(period))
                .toList();
    }

    private List<DailyUsage> estimated(YearMonth period, String endOffice) {
        return Estimate.accepted(store, period, endOffice).stream()
                .flatMap(estimate -> estimate.dailyUsage().stream())
                .toList();
    }

    private boolean overtakes(List<DailyUsage> late, List<DailyUsage> estimated) {
        return !standing(estimated, late).equals(estimated);
    }

    /** The estimates, less those of the trunk groups and days for which calls came late. */
    private List<DailyUsage> standing(List<DailyUsage> estimated, List<DailyUsage> late) {
        return estimated.stream()
                .map(daily -> {
                    Set<String> come = late.stream()
                            .filter(other -> other.day() == daily.day())
                            .flatMap(other -> other.cells().stream())
                            .map(cell -> Network.canonical(cell.line().trunkGroup()))
                            .collect(Collectors.toSet());
                    Map<LineKey, Sums> left = new LinkedHashMap<>();
                    daily.cells().stream()
                            .filter(cell ->
                                    !come.contains(Network.canonical(cell.line().trunkGroup())))
                            .forEach(cell -> left.put(cell.line(), cell.sums()));
                    return left.size() == daily.cells().size()
                            ? daily
                            : DailyUsage.of(daily.endOffice(), daily.day(), left);
                })
                .toList();
    }

    private List<UsageLine> lines(
            YearMonth period,
            YearMonth usagePeriod,
            List<DailyUsage> recorded,
            List<DailyUsage> estimated,
            List<UsageLine> before,
            Configuration governing,
            Configuration rates,
            boolean priced) {
        Map<Integer, List<LineTally>> pools = new TreeMap<>();
        gather(pools, recorded, Basis.RECORDED, rates);
        gather(pools, estimated, Basis.ESTIMATED, rates);
        List<UsageLine> lines = new ArrayList<>();
        pools.forEach((carrier, usage) -> {
            EndOffice office = group(
                            governing,
                            usage.get(0).group.office().name(),
                            usage.get(0).line.trunkGroup())
                    .office();
            RoundingPool pool = new RoundingPool(
                    period,
                    usagePeriod,
                    office,
                    governing,
                    usage,
                    before.stream()
                            .filter(line -> line.line().carrier() == carrier)
                            .toList());
            lines.addAll(priced ? pool.pricedLines(rates) : pool.unpricedLines());
        });
        return lines;
    }

    private void gather(
            Map<Integer, List<LineTally>> pools, List<DailyUsage> dailyUsage, Basis basis, Configuration network) {
        Map<LineKey, LineTally> lines = new HashMap<>();
        for (DailyUsage daily : dailyUsage) {
            for (DailyUsage.Cell cell : daily.cells()) {
                LineTally usage = lines.get(cell.line());
                if (usage == null) {
                    // A trunk group's name may since have been respelled; its usage still makes one line.
                    LineKey stored = cell.line();
                    TrunkGroup group = group(network, daily.endOffice(), stored.trunkGroup());
                    usage = lines.computeIfAbsent(
                            new LineKey(
                                    stored.carrier(),
                                    group.name(),
                                    stored.direction(),
                                    stored.traffic(),
                                    stored.detail()),
                            line -> {
                                LineTally fresh = new LineTally(line, basis, group);
                                pools.computeIfAbsent(line.carrier(), key -> new ArrayList<>())
                                        .add(fresh);
                                return fresh;
                            });
                    lines.put(stored, usage);
                }
                usage.add(daily.day(), cell.sums());
            }
        }
    }

    /** The lines on earlier bills for a closed period's usage. */
    public List<UsageLine> billedBefore(YearMonth usagePeriod, YearMonth period, String endOffice) {
        return billsSince(usagePeriod, period).stream()
                .filter(earlier -> !earlier.equals(period))
                .flatMap(earlier -> Bill.frozen(store, earlier, endOffice).stream())
                .flatMap(bill -> bill.lines().stream())
                .filter(line -> line.usagePeriod().equals(usagePeriod.toString()))
                .toList();
    }

    /** The same, added up to one for each line. */
    public List<UsageLine> billedSoFar(YearMonth usagePeriod, YearMonth period, String endOffice) {
        return new BillDifference(period, usagePeriod, endOffice)
                .combined(billedBefore(usagePeriod, period, endOffice));
    }

    /**
     * A trunk group that has been removed, or has lost its tariff, is billed as it was last configured. Earlier configurations come
     * first, so that a later reload does not change what a closed period shows.
     */
    public TrunkGroup group(Configuration preferred, String endOffice, String name) {
        TrunkGroup group = preferred.network().trunkGroup(endOffice, name);
        List<String> all = shared.configurations();
        for (int back = 1;
                back <= all.size() && (group == null || group.office().tariff() == null);
                back++) {
            int own = Math.max(0, all.indexOf(preferred.fingerprint()));
            group = SharedState.configuration(store, all.get(Math.floorMod(own - back, all.size())))
                    .network()
                    .trunkGroup(endOffice, name);
        }
        return requireNonNull(group, "usage comes only from configured trunk groups");
    }

    /** The line that an earlier day's calls would be on, by the trunk group's row for another day; none if they would not be billed. */
    public Optional<LineKey> carriedOver(DailyUsage earlier, LineKey line, int day) {
        TrunkGroup group = group(configuration, earlier.endOffice(), line.trunkGroup());
        TrunkGroup now = group.on(day);
        int carrier = line.carrier() == group.on(earlier.day()).carrier() && now.carrier() != Carrier.NONE
                ? now.carrier()
                : line.carrier();
        return now.days().has(day) && now.access()
                ? Optional.of(new LineKey(carrier, line.trunkGroup(), line.direction(), line.traffic(), line.detail()))
                : Optional.empty();
    }

    /** The factors that a line would take before it has any usage. */
    public UsageLine.Split splitWithoutUsage(YearMonth period, TrunkGroup group, LineKey line) {
        Rules rules = requireNonNull(group.office().tariff()).rulesOn(periods.lastDay(period));
        List<Factor> factors = configuration
                .factors()
                .inForce(
                        line.carrier(),
                        group.office(),
                        rules.piu(),
                        periods.cycle().billDate(period));
        return new Jurisdiction(rules, factors, Map.of()).split(new LineTally(line, Basis.RECORDED, group));
    }

    /** The rates that some of a line's minutes take on a day. */
    public List<Rate> minuteRates(Configuration rates, UsageLine usage, int day) {
        TrunkGroup group = group(rates, usage.endOffice(), usage.line().trunkGroup());
        RateCard card = new RateCard(
                rates, requireNonNull(group.office().tariff()), new LineTally(usage.line(), Basis.RECORDED, group));
        return Stream.of(Bucket.values())
                .filter(bucket -> usage.minutesIn(bucket).signum() > 0)
                .flatMap(bucket -> card.perMinute(bucket, day).stream())
                .toList();
    }

    /** An office's recorded usage on a range of days, whichever periods bill it. A day may have several sheets. */
    public List<DailyUsage> dailyUsage(String endOffice, int firstDay, int lastDay) {
        return Stream.iterate(
                        periods.cycle().periodOf(firstDay),
                        period -> !period.isAfter(periods.billingPeriod(lastDay)),
                        period -> period.plusMonths(1))
                .flatMap(period -> DailyUsage.read(store, period, endOffice).stream())
                .filter(daily -> daily.day() >= firstDay && daily.day() <= lastDay)
                .toList();
    }
}
