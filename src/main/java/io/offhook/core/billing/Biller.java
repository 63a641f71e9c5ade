package io.offhook.core.billing;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.usage.Basis;
import io.offhook.core.usage.DailyUsage;
import io.offhook.core.usage.LineKey;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SharedState;
import io.offhook.model.call.Carrier;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Factor;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Rules;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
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
        this.periods = new Periods(configuration.settings().cycle(), shared.closures());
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

    public boolean isFrozen(YearMonth period, String endOffice) {
        return Bill.frozen(store, period, endOffice).isPresent();
    }

    /** Stores the bill for good. The period must not be closed yet. */
    public void freeze(YearMonth period, String endOffice) {
        compute(period, endOffice, true).freeze(store, period, endOffice);
    }

    /** The bill under this biller's configuration, whether or not the period is closed. */
    public Bill compute(YearMonth period, String endOffice, boolean priced) {
        Map<YearMonth, Map<Integer, List<LineTally>>> pools = new TreeMap<>();
        List<DailyUsage> estimated = Estimate.accepted(store, period, endOffice).stream()
                .flatMap(estimate -> estimate.dailyUsage().stream())
                .toList();
        gather(pools, DailyUsage.read(store, period, endOffice), Basis.RECORDED);
        gather(pools, estimated, Basis.ESTIMATED);
        List<UsageLine> lines = new ArrayList<>();
        pools.forEach((usagePeriod, carriers) -> {
            List<UsageLine> before = billedBefore(usagePeriod, period, endOffice);
            Configuration governing = usagePeriod.equals(period) ? configuration : configurationOf(usagePeriod);
            carriers.forEach((carrier, usage) -> {
                EndOffice office = group(governing, endOffice, usage.get(0).line.trunkGroup())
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
                lines.addAll(pool.lines(priced ? configuration : null));
            });
        });
        lines.sort(UsageLine.ORDER);
        return new Bill(lines, Charge.of(lines));
    }

    private void gather(Map<YearMonth, Map<Integer, List<LineTally>>> pools, List<DailyUsage> dailyUsage, Basis basis) {
        Map<YearMonth, Map<LineKey, LineTally>> known = new HashMap<>();
        for (DailyUsage daily : dailyUsage) {
            YearMonth usagePeriod = periods.cycle().periodOf(daily.day());
            Map<LineKey, LineTally> lines = known.computeIfAbsent(usagePeriod, key -> new HashMap<>());
            for (DailyUsage.Cell cell : daily.cells()) {
                LineTally usage = lines.get(cell.line());
                if (usage == null) {
                    // A trunk group's name may since have been respelled; its usage still makes one line.
                    LineKey stored = cell.line();
                    TrunkGroup group = group(configuration, daily.endOffice(), stored.trunkGroup());
                    usage = lines.computeIfAbsent(
                            new LineKey(
                                    stored.carrier(),
                                    group.name(),
                                    stored.direction(),
                                    stored.traffic(),
                                    stored.detail()),
                            line -> {
                                LineTally fresh = new LineTally(line, basis, group);
                                pools.computeIfAbsent(usagePeriod, key -> new TreeMap<>())
                                        .computeIfAbsent(line.carrier(), key -> new ArrayList<>())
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
    private List<UsageLine> billedBefore(YearMonth usagePeriod, YearMonth period, String endOffice) {
        return Stream.iterate(usagePeriod, earlier -> earlier.isBefore(period), earlier -> earlier.plusMonths(1))
                .flatMap(earlier -> Bill.frozen(store, earlier, endOffice).stream())
                .flatMap(bill -> bill.lines().stream())
                .filter(line -> line.usagePeriod().equals(usagePeriod.toString()))
                .toList();
    }

    /** A trunk group that has been removed, or has lost its tariff, is billed as it was last configured. */
    public TrunkGroup group(Configuration preferred, String endOffice, String name) {
        TrunkGroup group = preferred.network().trunkGroup(endOffice, name);
        for (int i = shared.configurations().size() - 1;
                i >= 0 && (group == null || group.office().tariff() == null);
                i--) {
            group = SharedState.configuration(store, shared.configurations().get(i))
                    .network()
                    .trunkGroup(endOffice, name);
        }
        return requireNonNull(group, "usage comes only from configured trunk groups");
    }

    /** The line that an earlier day's calls would be on, by the trunk group's row for another day; none if they would not be billed. */
    Optional<LineKey> carriedOver(DailyUsage earlier, LineKey line, int day) {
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
