package io.offhook.report.notices;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.config.Configuration;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.measure.LineKey;
import io.offhook.model.call.Carrier;
import io.offhook.model.network.Factor;
import io.offhook.model.network.FactorKind;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.PiuSource;
import io.offhook.model.tariff.Rules;
import io.offhook.report.books.Books;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks at the factor reports behind a period's lines: jumps in PVU, and reports that are late or overdue. */
final class FilingChecks {
    /** Lines that are alike in these would raise the same notices. */
    private record Filing(int carrier, String state, PiuSource source, Map<FactorKind, Factor> latest) {}

    private static final BigDecimal PVU_TOLERANCE_POINTS = BigDecimal.valueOf(5);

    private final Books books;
    private final YearMonth period;
    private final Configuration configuration;
    private final LocalDate asOf;
    private final Set<Notice> notices = new HashSet<>();

    FilingChecks(Books books, YearMonth period, LocalDate today) {
        this.books = books;
        this.period = period;
        this.configuration = books.biller().configurationOf(period);
        this.asOf = Collections.min(List.of(today, books.periods().cycle().billDate(period)));
    }

    Set<Notice> find(List<UsageLine> lines) {
        Map<Integer, List<Factor>> byCarrier = configuration.factors().all().stream()
                .collect(groupingBy(factor -> factor.scope().carrier()));
        Set<Filing> checked = new HashSet<>();
        for (UsageLine usage : lines) {
            LineKey line = usage.line();
            TrunkGroup group = books.biller().group(configuration, usage.endOffice(), line.trunkGroup());
            Rules rules = requireNonNull(group.office().tariff())
                    .rulesOn(books.periods().lastDay(period));
            Map<FactorKind, Factor> latest = new EnumMap<>(FactorKind.class);
            Stream.of(line.carrier(), Carrier.NONE)
                    .flatMap(carrier -> byCarrier.getOrDefault(carrier, List.of()).stream())
                    .filter(factor -> factor.scope().covers(line.carrier(), group, line.direction(), line.traffic()))
                    .forEach(factor -> latest.merge(
                            factor.kind(),
                            factor,
                            (one, other) ->
                                    other.scope().narrowness() > one.scope().narrowness() ? other : one));
            if (checked.add(new Filing(
                    line.carrier(), group.office().state(), usage.split().piuSource(), latest))) {
                latest.values().forEach(factor -> checkRevision(factor, rules));
                checkOverdue(
                        usage,
                        group.office().state(),
                        latest.get(FactorKind.PIU_REPORTED),
                        rules.piu().filing());
            }
        }
        return notices;
    }

    private void checkRevision(Factor factor, Rules rules) {
        Factor before = configuration.factors().revisedBy(factor).orElse(null);
        if (before == null || factor.kind() == FactorKind.PIU_ORDERED) {
            return;
        }
        boolean pvu = factor.kind() != FactorKind.PIU_REPORTED;
        if (pvu && factor.percent().subtract(before.percent()).abs().compareTo(PVU_TOLERANCE_POINTS) > 0) {
            add(
                    NoticeKind.PVU_CHANGE,
                    null,
                    factor.scope().carrier(),
                    factor.citation() + ", moved from " + before.percent().toPlainString()
                            + "%: more than five points is grounds for a dispute (Arizona 2.3.3 I.6)");
        }
        Rules.Filing filing = pvu ? rules.pvu().filing() : rules.piu().filing();
        if (factor.kind() != FactorKind.PVU_COMPANY
                && !filing.months().isEmpty()
                && meantFor(factor, filing).isBefore(factor.received())) {
            add(
                    NoticeKind.REPORT_LATE,
                    null,
                    factor.scope().carrier(),
                    factor.citation() + ", was due by " + meantFor(factor, filing) + " (section " + filing.section()
                            + ")");
        }
    }

    private void checkOverdue(UsageLine usage, String state, @Nullable Factor report, Rules.Filing filing) {
        if (filing.months().isEmpty() || filing.optional() || usage.split().piuSource() == PiuSource.MEASURED) {
            return;
        }
        LocalDate due = filing.deadlineBefore(asOf);
        if (report == null || meantFor(report, filing).isBefore(due)) {
            add(
                    NoticeKind.REPORT_OVERDUE,
                    period,
                    usage.line().carrier(),
                    "no jurisdictional report for " + state + " has come for the deadline of " + due + " (section "
                            + filing.section() + "); "
                            + (report == null
                                    ? "some lines have never had one"
                                    : "the last was received " + report.received()));
        }
    }

    /** A report is taken to answer the deadline nearest to the day it came. */
    private static LocalDate meantFor(Factor report, Rules.Filing filing) {
        LocalDate before = filing.deadlineBefore(report.received());
        LocalDate next = filing.deadlineFrom(report.received());
        return ChronoUnit.DAYS.between(before, report.received()) < ChronoUnit.DAYS.between(report.received(), next)
                ? before
                : next;
    }

    private void add(NoticeKind kind, @Nullable YearMonth about, int carrier, String message) {
        notices.add(new Notice(kind, about, carrier, "", null, message));
    }
}
