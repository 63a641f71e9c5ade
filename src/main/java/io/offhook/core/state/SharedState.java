package io.offhook.core.state;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.config.ConfigurationFiles;
import io.offhook.config.Settings;
import io.offhook.core.period.Periods;
import io.offhook.core.period.PeriodsInUse;
import io.offhook.core.period.RunningTime;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.tariff.BillCycle;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What every shard knows alike: the configurations so far, the periods, the journal's clock, and the books' generation.
 *
 * @param configurations their fingerprints, the one in force last
 * @param quietMs time counted tick by tick, by which a circuit is judged quiet
 * @param hosts the host of each hosted end office, by canonical names. One that has left the configuration stays here, since its
 *     books stay with its host's
 */
public record SharedState(
        List<String> configurations,
        List<Periods.Closure> closures,
        long clockMs,
        long quietMs,
        RunningTime running,
        PeriodsInUse inUse,
        Generations generations,
        Map<String, String> hosts) {
    /** The version of all that is stored. This state starts with it, negated, so that a store tells its own. */
    public static final int FORMAT = 5;

    public static final String KEY = "standing";
    public static final String CONFIGURATION = KeyKind.CONFIGURATION.prefix();

    /** A tick adds at most this much quiet time, so that a stall or a restart does not pass for silence. */
    private static final long LONGEST_TICK_MS = 1000;

    public static SharedState blank() {
        return new SharedState(
                List.of(),
                List.of(),
                0,
                0,
                RunningTime.NONE,
                PeriodsInUse.of(new TreeSet<>()),
                Generations.FIRST,
                Map.of());
    }

    public static SharedState read(Store store) {
        byte[] stored = store.get(KEY);
        if (stored == null) {
            return blank();
        }
        Unpacker in = new Unpacker(stored);
        if (in.number() != -FORMAT) {
            throw new Mistake("the books are not of format " + FORMAT + ", which this Offhook reads");
        }
        return new SharedState(
                in.list(Unpacker::text),
                in.list(Periods.Closure::unpack),
                in.number(),
                in.number(),
                RunningTime.unpack(in),
                PeriodsInUse.unpack(in),
                Generations.unpack(in),
                in.list(each -> Map.entry(each.text(), each.text())).stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    }

    public void write(Store store) {
        Packer out = new Packer()
                .number(-FORMAT)
                .texts(configurations)
                .list(closures, Periods.Closure::pack)
                .number(clockMs)
                .number(quietMs);
        store.put(
                KEY,
                generations
                        .pack(inUse.pack(running.pack(out)))
                        .list(
                                new TreeMap<>(hosts).entrySet(),
                                (pair, each) -> each.text(pair.getKey()).text(pair.getValue()))
                        .toBytes());
    }

    public static Configuration configuration(Store store, String fingerprint) {
        return Configuration.cached(
                fingerprint,
                () -> ConfigurationFiles.fromBytes(
                        requireNonNull(store.get(CONFIGURATION + fingerprint), fingerprint)));
    }

    public Optional<Configuration> current(Store store) {
        return configurations.isEmpty()
                ? Optional.empty()
                : Optional.of(configuration(store, configurations.get(configurations.size() - 1)));
    }

    public Periods periods(BillCycle cycle) {
        return new Periods(cycle, closures, inUse.idle());
    }

    /**
     * This past state, but sending late usage to the open bill that takes it today. A correction is made on that bill, and
     * must find all the waiting usage there.
     */
    public SharedState withIdlePeriodsOf(SharedState today) {
        NavigableSet<YearMonth> idle = new TreeSet<>(inUse.idle());
        idle.retainAll(today.closures.stream().map(Periods.Closure::period).toList());
        idle.addAll(today.inUse.idle());
        return new SharedState(
                configurations,
                closures,
                clockMs,
                quietMs,
                running,
                new PeriodsInUse(inUse.used(), idle),
                generations,
                hosts);
    }

    public boolean hasSamePeriodsAs(SharedState other) {
        return closures.equals(other.closures) && inUse.idle().equals(other.inUse.idle());
    }

    /** The end office whose shard keeps another's books: its host, or else itself. */
    public String switchOf(String endOffice) {
        String name = Network.canonical(endOffice);
        return hosts.getOrDefault(name, name);
    }

    public boolean shareSwitch(String endOffice, String other) {
        return switchOf(endOffice).equals(switchOf(other));
    }

    public SharedState with(Configuration next) {
        Map<String, String> nextHosts = new HashMap<>(hosts);
        for (EndOffice office : next.network().offices()) {
            if (office.isHosted()) {
                nextHosts.put(Network.canonical(office.name()), Network.canonical(office.host()));
            } else if (!next.network().trunkGroups(office).isEmpty()) {
                nextHosts.remove(Network.canonical(office.name()));
            }
        }
        Stream<String> earlier = configurations.stream().filter(fingerprint -> !fingerprint.equals(next.fingerprint()));
        return new SharedState(
                Stream.concat(earlier, Stream.of(next.fingerprint())).toList(),
                closures,
                clockMs,
                quietMs,
                running,
                inUse,
                generations,
                Map.copyOf(nextHosts));
    }

    public SharedState with(Generations next) {
        return new SharedState(configurations, closures, clockMs, quietMs, running, inUse, next, hosts);
    }

    /** Notes the periods of some days that have calls. */
    public SharedState using(IntStream days, BillCycle cycle) {
        PeriodsInUse more = inUse.with(days.mapToObj(cycle::periodOf).toList());
        return more.equals(inUse) ? this : withPeriods(closures, running, more, cycle);
    }

    public SharedState closing(Periods.Closure closure, BillCycle cycle) {
        List<Periods.Closure> all = Stream.concat(closures.stream(), Stream.of(closure))
                .sorted(comparing(Periods.Closure::period))
                .toList();
        return withPeriods(all, running.closing(closure.period()), inUse, cycle)
                .with(generations.closing(closure.period()));
    }

    public SharedState reopening(YearMonth period, BillCycle cycle) {
        return withPeriods(
                closures.stream()
                        .filter(closure -> !closure.period().equals(period))
                        .toList(),
                running,
                inUse.with(List.of(period)),
                cycle);
    }

    /** Moves the clock, and expires the periods that have been closed for long enough. */
    public SharedState at(long nowMs, Settings settings) {
        // Several nodes may tick, with clocks a little apart, so only progress counts. A clock set far back starts
        // afresh.
        long progressMs = nowMs - clockMs;
        SharedState moved = progressMs > 0 || progressMs < -Times.MINUTE_MS
                ? new SharedState(
                        configurations,
                        closures,
                        nowMs,
                        quietMs + Math.max(0, Math.min(progressMs, LONGEST_TICK_MS)),
                        running.after(progressMs),
                        inUse,
                        generations,
                        hosts)
                : this;
        List<Periods.Closure> aged = closures.stream()
                .map(closure -> Math.min(nowMs - closure.closedMs(), moved.running.sinceClose(closure.period()))
                                >= settings.lateUsageMs()
                        ? closure.asExpired()
                        : closure)
                .toList();
        return moved.withPeriods(aged, moved.running, inUse, settings.cycle());
    }

    /** Circuits last heard at this count of quiet time, or before, have been quiet for a whole window. */
    public long quietSince(Settings settings) {
        return quietMs - settings.reorderWindowMs() - LONGEST_TICK_MS;
    }

    private SharedState withPeriods(
            List<Periods.Closure> closed, RunningTime time, PeriodsInUse used, BillCycle cycle) {
        return new SharedState(
                configurations,
                closed,
                clockMs,
                quietMs,
                time,
                used.at(clockMs, new Periods(cycle, closed, Set.of())),
                generations,
                hosts);
    }
}
