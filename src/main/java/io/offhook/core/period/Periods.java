package io.offhook.core.period;

import io.offhook.model.tariff.BillCycle;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Which billing periods are closed. It never changes; closing one makes another. */
public final class Periods {
    /**
     * @param configuration the fingerprint of the configuration it was closed under
     * @param expired whether it has been closed so long that it takes no more late usage
     * @param dateName what its statements call their date
     */
    public record Closure(
            YearMonth period,
            long closedMs,
            String configuration,
            boolean expired,
            LocalDate statementDate,
            String dateName) {
        public Closure(
                YearMonth period, long closedMs, String configuration, boolean expired, LocalDate statementDate) {
            this(period, closedMs, configuration, expired, statementDate, "Statement date");
        }

        public Closure asExpired() {
            return new Closure(period, closedMs, configuration, true, statementDate, dateName);
        }

        public void pack(Packer out) {
            out.text(period.toString()).number(closedMs).text(configuration).flag(expired);
            out.text(statementDate.toString()).text(dateName);
        }

        public static Closure unpack(Unpacker in) {
            return new Closure(
                    TypedValues.period(in.text()),
                    in.number(),
                    in.text(),
                    in.flag(),
                    LocalDate.parse(in.text()),
                    in.text());
        }
    }

    private final BillCycle cycle;
    private final SortedMap<YearMonth, Closure> closed = new TreeMap<>();
    private final Set<YearMonth> idle;
    private final BitSet expiredDays = new BitSet();

    /** Of two closures of one period, the later in the list counts. */
    public Periods(BillCycle cycle, Collection<Closure> closures, Set<YearMonth> idle) {
        this.cycle = cycle;
        this.idle = idle;
        for (Closure closure : closures) {
            closed.put(closure.period(), closure);
            if (closure.expired()) {
                expiredDays.set(firstDay(closure.period()), lastDay(closure.period()) + 1);
            }
        }
    }

    public BillCycle cycle() {
        return cycle;
    }

    public Collection<Closure> closures() {
        return closed.values();
    }

    public Optional<Closure> closure(YearMonth period) {
        return Optional.ofNullable(closed.get(period));
    }

    public boolean isClosed(YearMonth period) {
        return closed.containsKey(period);
    }

    public int firstDay(YearMonth period) {
        return (int) cycle.firstDay(period).toEpochDay();
    }

    public int lastDay(YearMonth period) {
        return (int) cycle.lastDay(period).toEpochDay();
    }

    /** Where a day's usage is billed if it arrives now: its own period, or the next open one. */
    public YearMonth billingPeriod(int epochDay) {
        YearMonth period = cycle.periodOf(epochDay);
        for (boolean late = isClosed(period); late && (isClosed(period) || idle.contains(period)); ) {
            period = period.plusMonths(1);
        }
        return period;
    }

    /** The closed periods whose bills were made before a period's own, in order. */
    public List<YearMonth> closedBefore(YearMonth period) {
        long ownMs = closure(period).map(Closure::closedMs).orElse(Long.MAX_VALUE);
        return closed.values().stream()
                .filter(other -> other.closedMs() < ownMs
                        || (other.closedMs() == ownMs && other.period().isBefore(period)))
                .map(Closure::period)
                .toList();
    }

    public boolean isExpired(int epochDay) {
        return expiredDays.get(epochDay);
    }

    /** The run of expired days around one, as its first day and the day after its last. */
    public int[] expiredRun(int epochDay) {
        return new int[] {expiredDays.previousClearBit(epochDay) + 1, expiredDays.nextClearBit(epochDay)};
    }
}
