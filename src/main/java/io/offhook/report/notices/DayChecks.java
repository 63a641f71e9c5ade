package io.offhook.report.notices;

import io.offhook.core.billing.Estimate;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.coverage.Coverage;
import io.offhook.report.coverage.DaySeries;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Looks for days that an end office or a trunk group lost, which a month's total hides, and for estimates that records overtook. */
final class DayChecks {
    private final Books books;
    private final YearMonth period;

    DayChecks(Books books, YearMonth period) {
        this.books = books;
        this.period = period;
    }

    List<Notice> find(List<Coverage> coverages) {
        List<Notice> notices = new ArrayList<>(overtakenEstimates());
        for (Coverage coverage : coverages) {
            coverage.gaps().forEach(gap -> notices.add(notice(coverage.office.name(), gap)));
        }
        return notices;
    }

    List<Notice> overtakenEstimates() {
        return Estimate.accepted(books.store(), period, "").stream()
                .flatMap(estimate -> overtaken(estimate).stream())
                .toList();
    }

    private Notice notice(String office, Coverage.Gap gap) {
        boolean missing = gap.status() == DaySeries.Status.MISSING;
        return new Notice(
                        missing ? NoticeKind.MISSING_DAY : NoticeKind.LOW_DAY,
                        period,
                        Carrier.NONE,
                        office,
                        BigDecimal.valueOf(gap.shortMs() / Times.MINUTE_MS),
                        (gap.trunkGroup().isEmpty() ? "" : "trunk group " + gap.trunkGroup() + " has ")
                                + (missing ? "no calls" : "under a quarter of the usual calls") + " on "
                                + dates(gap.firstDay(), gap.lastDay())
                                + ": find the records, or estimate the lost usage")
                .on(gap.trunkGroup())
                .during(gap.firstDay(), gap.lastDay());
    }

    private Optional<Notice> overtaken(Estimate estimate) {
        List<DailyUsage> recorded =
                books.biller().dailyUsage(estimate.endOffice(), estimate.firstDay(), estimate.lastDay());
        long arrived =
                recorded.stream().mapToLong(daily -> daily.total().calls()).sum() - estimate.recordedCalls();
        long estimatedMs = estimate.dailyUsage().stream()
                .mapToLong(daily -> daily.total().ms())
                .sum();
        return arrived <= 0
                ? Optional.empty()
                : Optional.of(new Notice(
                                NoticeKind.ESTIMATE_OVERTAKEN,
                                period,
                                Carrier.NONE,
                                estimate.endOffice(),
                                BigDecimal.valueOf(estimatedMs / Times.MINUTE_MS),
                                arrived + " real calls have arrived for "
                                        + dates(estimate.firstDay(), estimate.lastDay())
                                        + ", which is estimated: "
                                        + (books.periods().isClosed(period)
                                                ? "the estimate of each trunk group and day that they came for is reversed on the next bill, so see that all their records have come"
                                                : "withdraw the estimate"))
                        .during(estimate.firstDay(), estimate.lastDay()));
    }

    static String dates(int from, int to) {
        return LocalDate.ofEpochDay(from) + (to > from ? " to " + LocalDate.ofEpochDay(to) : "");
    }
}
