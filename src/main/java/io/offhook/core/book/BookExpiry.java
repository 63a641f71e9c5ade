package io.offhook.core.book;

import io.offhook.config.Settings;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Periods;
import io.offhook.core.state.Generations;
import io.offhook.core.state.SharedState;
import io.offhook.store.Store;
import java.util.Arrays;

/** Deletes the rows of periods that no bill within retention has anything to say about. It goes by what every shard knows alike. */
public final class BookExpiry {
    private BookExpiry() {}

    public static void run(Store books, SharedState shared, Settings settings) {
        CallBook book = new CallBook(books);
        Arrays.stream(book.days()).filter(expiredDays(shared, settings)::has).forEach(book::forget);
    }

    public static DaySet expiredDays(SharedState shared, Settings settings) {
        Periods periods = shared.periods(settings.cycle());
        return DaySet.union(periods.closures().stream()
                .filter(closure -> periods.closures().stream()
                        .anyMatch(later -> isPast(closure, later, shared, periods, settings)))
                .map(closure -> DaySet.of(closure.period(), periods)));
    }

    /** Whether all of a period's late usage and corrections are on bills up to a later one, and that one is past retention. */
    private static boolean isPast(
            Periods.Closure closure, Periods.Closure later, SharedState shared, Periods periods, Settings settings) {
        Generations generations = shared.generations();
        return closure.expired()
                && later.closedMs() - closure.closedMs() >= settings.lateUsageMs()
                && periods.billingPeriod(periods.firstDay(closure.period())).isAfter(later.period())
                && generations.lastToRework(DaySet.of(closure.period(), periods))
                        <= generations.generationOf(later.period(), periods)
                && shared.running().sinceClose(later.period()) >= settings.journalRetentionMs();
    }
}
