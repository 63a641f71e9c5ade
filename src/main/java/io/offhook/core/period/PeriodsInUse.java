package io.offhook.core.period;

import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.Collection;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Which periods have calls of their own, and so which ones are <em>idle</em>. Late usage skips those, since it must not open a period whose bill
 * date is long gone while a later one is open.
 */
public record PeriodsInUse(NavigableSet<YearMonth> used, NavigableSet<YearMonth> idle) {
    private static final int DAYS_LONG_GONE = 31;

    public static PeriodsInUse of(NavigableSet<YearMonth> used) {
        return new PeriodsInUse(used, new TreeSet<>());
    }

    public PeriodsInUse with(Collection<YearMonth> more) {
        NavigableSet<YearMonth> all = new TreeSet<>(used);
        return all.addAll(more) ? new PeriodsInUse(all, idle) : this;
    }

    public PeriodsInUse at(long nowMs, Periods periods) {
        NavigableSet<YearMonth> nowIdle = new TreeSet<>();
        for (Periods.Closure closure : periods.closures()) {
            Optional<YearMonth> open = used.tailSet(closure.period()).stream()
                    .filter(later -> !periods.isClosed(later))
                    .findFirst();
            // A misdated call far ahead opens no period to send late usage to.
            if (open.isPresent() && periods.firstDay(open.get()) <= nowMs / Times.DAY_MS) {
                Stream.iterate(closure.period(), open.get()::isAfter, period -> period.plusMonths(1))
                        .filter(period -> !periods.isClosed(period)
                                && periods.lastDay(period) + DAYS_LONG_GONE < nowMs / Times.DAY_MS)
                        .forEach(nowIdle::add);
            }
        }
        return nowIdle.equals(idle) ? this : new PeriodsInUse(used, nowIdle);
    }

    public Packer pack(Packer out) {
        return out.texts(used.stream().map(YearMonth::toString).toList())
                .texts(idle.stream().map(YearMonth::toString).toList());
    }

    public static PeriodsInUse unpack(Unpacker in) {
        return new PeriodsInUse(periods(in), periods(in));
    }

    private static NavigableSet<YearMonth> periods(Unpacker in) {
        return new TreeSet<>(in.list(each -> TypedValues.period(each.text())));
    }
}
