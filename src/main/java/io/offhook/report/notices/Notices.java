package io.offhook.report.notices;

import static java.util.Comparator.comparing;

import io.offhook.core.billing.UsageLine;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.ledger.DailyTally;
import io.offhook.core.period.Periods;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.coverage.Coverage;
import io.offhook.report.table.Report;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Runs every check of revenue assurance: over the open periods, or over the one a filter names. */
public final class Notices {
    private static final Comparator<Notice> ORDER = comparing(
                    (Notice notice) -> notice.kind().toString())
            .thenComparingInt(Notice::carrier)
            .thenComparing(Notice::endOffice)
            .thenComparing(Notice::message);

    private Notices() {}

    /** Those about the feeds come first, then each period's, so a page needs only the periods that it reaches. */
    public static void forEach(Books books, Filter filter, LocalDate today, Consumer<Notice> visitor) {
        Set<Notice> given = new HashSet<>();
        Consumer<Collection<Notice>> give = notices -> notices.stream()
                .filter(notice -> (notice.carrier() == Carrier.NONE || filter.hasCarrier(notice.carrier()))
                        && (notice.endOffice().isEmpty() || filter.hasOffice(notice.endOffice())))
                .sorted(ORDER)
                .filter(given::add)
                .forEach(visitor);
        give.accept(ofFeeds(books));
        periods(books, filter).forEach(period -> give.accept(ofPeriod(books, period, filter, today)));
    }

    /** A period with no usage at all is looked at if it is asked for, or lies between two that have some. */
    private static Stream<YearMonth> periods(Books books, Filter filter) {
        if (filter.period() != null) {
            return Stream.of(filter.period());
        }
        List<YearMonth> used = books.periods(filter);
        return used.stream()
                .flatMap(period -> !used.contains(period.plusMonths(1)) && used.contains(period.plusMonths(2))
                        ? Stream.of(period, period.plusMonths(1))
                        : Stream.of(period));
    }

    public static List<Notice> find(Books books, Filter filter, LocalDate today) {
        List<Notice> notices = new ArrayList<>();
        forEach(books, filter, today, notices::add);
        return notices;
    }

    public static List<Notice> ofFeeds(Books books) {
        List<Notice> notices = new ArrayList<>(FileChecks.find(books));
        notices.addAll(CaptureChecks.find(books));
        notices.addAll(LoadChecks.find(books));
        Entry.Loss.all(books.store()).stream()
                .filter(loss -> isInOpenPeriod(books, loss.nowMs()))
                .forEach(loss -> notices.add(new Notice(
                        NoticeKind.FEED_GAP, null, Carrier.NONE, "", null, loss.source() + ": " + loss.message())));
        HistoryLine.all(books.store()).stream()
                .filter(act -> act.what().equals(HistoryLine.UPGRADE)
                        && !act.note().isEmpty()
                        && isInOpenPeriod(books, act.atMs()))
                .forEach(act -> notices.add(
                        new Notice(NoticeKind.REPLAYED_AT_UPGRADE, null, Carrier.NONE, "", null, act.note())));
        return notices;
    }

    private static boolean isInOpenPeriod(Books books, long timeMs) {
        return !books.periods().isClosed(books.periods().cycle().periodOf((int) (timeMs / Times.DAY_MS)));
    }

    private static List<Notice> ofPeriod(Books books, YearMonth period, Filter filter, LocalDate today) {
        List<Notice> notices = new ArrayList<>();
        if (filter.period() != null || !books.periods().isClosed(period)) {
            List<UsageLine> lines = Books.lines(books.bills(period, filter, false), Filter.of(period)).stream()
                    .filter(usage -> !usage.basis().corrects())
                    .toList();
            notices.addAll(UsageChecks.find(period, lines));
            notices.addAll(new FilingChecks(books, period, today).find(lines));
            notices.addAll(RateChecks.find(books, period, lines));
            List<DailyTally> tallies = DailyTally.read(books.store(), period);
            notices.addAll(PayerChecks.find(books, period, lines, tallies));
            notices.addAll(new DayChecks(books, period).find(Coverage.of(books, period, filter, today)));
            notices.addAll(SourceChecks.find(books, period, tallies));
        } else if (books.periods()
                .closure(period)
                .filter(Periods.Closure::expired)
                .isEmpty()) {
            // Late records can overtake an estimate that has already been billed.
            notices.addAll(new DayChecks(books, period).overtakenEstimates());
        }
        return notices;
    }

    public static Report report(Books books, Filter filter, LocalDate today) {
        return Report.of(
                "kind,period,carrier,end_office,minutes,message,trunk_group,from,to",
                row -> forEach(
                        books,
                        filter,
                        today,
                        notice -> row.add(
                                notice.kind(),
                                notice.period(),
                                Carrier.label(notice.carrier()),
                                notice.endOffice(),
                                notice.minutes(),
                                notice.message(),
                                notice.trunkGroup(),
                                notice.from(),
                                notice.to())));
    }
}
