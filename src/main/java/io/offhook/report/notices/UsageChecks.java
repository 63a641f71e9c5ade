package io.offhook.report.notices;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.Sums;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Detail;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.model.call.Traffic;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.PiuSource;
import io.offhook.text.Decimals;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Looks for minutes that may be in the wrong jurisdiction, and for stimulated traffic. */
final class UsageChecks {
    private static final int PIU_TOLERANCE_POINTS = 10;
    private static final int MOST_INSUFFICIENT_PERCENT = 20;
    private static final long FEWEST_MINUTES = 30;
    private static final BigDecimal FEWEST_STIMULATED_MINUTES = BigDecimal.valueOf(10_000);
    private static final BigDecimal STIMULATION_RATIO = BigDecimal.valueOf(6);

    private record Scope(int carrier, String endOffice, Direction direction) {}

    private UsageChecks() {}

    static List<Notice> find(YearMonth period, List<UsageLine> lines) {
        List<Notice> notices = new ArrayList<>();
        lines.stream()
                .collect(groupingBy(usage -> new Scope(
                        usage.line().carrier(), usage.endOffice(), usage.line().direction())))
                .forEach((scope, own) -> {
                    piuMismatch(period, scope, own).ifPresent(notices::add);
                    insufficientDetail(period, scope, own).ifPresent(notices::add);
                });
        lines.stream()
                .collect(groupingBy(UsageLine::endOffice))
                .forEach((office, own) -> stimulation(period, office, own).ifPresent(notices::add));
        return notices;
    }

    private static Optional<Notice> piuMismatch(YearMonth period, Scope scope, List<UsageLine> lines) {
        List<UsageLine> standard = lines.stream()
                .filter(usage -> usage.line().traffic() == Traffic.STANDARD)
                .toList();
        Sums adequate = standard.stream()
                .filter(usage -> usage.line().detail() == Detail.ADEQUATE)
                .map(UsageLine::sums)
                .reduce(Sums.ZERO, Sums::plus);
        if (adequate.ms() < FEWEST_MINUTES * Times.MINUTE_MS) {
            return Optional.empty();
        }
        int measured = adequate.interstatePercent();
        List<UsageLine> far = standard.stream()
                .filter(usage -> usage.split().piuSource() == PiuSource.REPORTED
                        && Math.abs(usage.split().piu() - measured) >= PIU_TOLERANCE_POINTS)
                .toList();
        long hundredths = far.stream()
                .mapToLong(usage ->
                        usage.share().minutes() * Math.abs(usage.split().piu() - measured))
                .sum();
        return far.stream()
                .findFirst()
                .map(usage -> new Notice(
                        NoticeKind.PIU_MISMATCH,
                        period,
                        scope.carrier(),
                        scope.endOffice(),
                        BigDecimal.valueOf(hundredths, 2),
                        "the reported %s PIU is %d, but the carrier's own call detail measures %d: ask for its work papers"
                                .formatted(scope.direction(), usage.split().piu(), measured)));
    }

    private static Optional<Notice> insufficientDetail(YearMonth period, Scope scope, List<UsageLine> lines) {
        long all = lines.stream().mapToLong(usage -> usage.share().minutes()).sum();
        long blind = lines.stream()
                .filter(usage -> usage.line().detail() == Detail.INSUFFICIENT)
                .mapToLong(usage -> usage.share().minutes())
                .sum();
        if (scope.direction() != Direction.TERMINATING
                || all < FEWEST_MINUTES
                || blind * 100 <= all * MOST_INSUFFICIENT_PERCENT) {
            return Optional.empty();
        }
        return Optional.of(new Notice(
                NoticeKind.INSUFFICIENT_DETAIL,
                period,
                scope.carrier(),
                scope.endOffice(),
                BigDecimal.valueOf(blind),
                "%d%% of terminating minutes lack the numbers to place them: ask why calling numbers are missing"
                        .formatted(blind * 100 / all)));
    }

    private static Optional<Notice> stimulation(YearMonth period, String office, List<UsageLine> lines) {
        BigDecimal terminating = interstate(lines, Direction.TERMINATING);
        BigDecimal originating = interstate(lines, Direction.ORIGINATING);
        if (terminating.compareTo(FEWEST_STIMULATED_MINUTES) < 0
                || terminating.compareTo(originating.multiply(STIMULATION_RATIO)) < 0) {
            return Optional.empty();
        }
        return Optional.of(new Notice(
                NoticeKind.ACCESS_STIMULATION,
                period,
                Carrier.NONE,
                office,
                terminating,
                "%s interstate terminating minutes against %s originating reach the 6:1 test of 47 CFR 61.3(bbb): review the office's traffic"
                        .formatted(Decimals.plain(terminating), Decimals.plain(originating))));
    }

    private static BigDecimal interstate(List<UsageLine> lines, Direction direction) {
        return lines.stream()
                .filter(usage -> usage.line().direction() == direction)
                .map(usage -> usage.minutesIn(Bucket.INTERSTATE))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }
}
