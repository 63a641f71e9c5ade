package io.offhook.report.notices;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.config.Configuration;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.DailyTally;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Traffic;
import io.offhook.model.tariff.Element;
import io.offhook.model.tariff.QueryCap;
import io.offhook.report.books.Books;
import io.offhook.text.Decimals;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Looks for calls that are billed at the wrong end office, to the wrong carrier, or for what may not be charged. */
public final class PayerChecks {
    private static final int FEWEST_CALLS = 10;
    private static final int LEAST_PERCENT = 5;
    private static final Set<Element> END_OFFICE_ELEMENTS =
            Set.of(Element.COMMON_LINE, Element.LOCAL_SWITCHING, Element.BUNDLED);

    private PayerChecks() {}

    static List<Notice> find(Books books, YearMonth period, List<UsageLine> lines, List<DailyTally> tallies) {
        List<Notice> notices = new ArrayList<>(ofParties(books, period, tallies));
        notices.addAll(unlistedCarriers(books.configuration(), period, lines));
        notices.addAll(tollFreeRates(books, period, lines));
        return notices;
    }

    /** Those that go by the parties' numbers. They need no bill to be worked out. */
    public static List<Notice> ofParties(Books books, YearMonth period, List<DailyTally> tallies) {
        List<Notice> notices = new ArrayList<>();
        tallies.stream()
                .collect(groupingBy(DailyTally::endOffice, TreeMap::new, Collectors.toList()))
                .forEach((office, days) -> {
                    share(
                                    books,
                                    period,
                                    office,
                                    days.stream()
                                            .mapToLong(DailyTally::outOfState)
                                            .sum())
                            .ifPresent(
                                    share -> notices.add(
                                            new Notice(
                                                    NoticeKind.NUMBERS_OUT_OF_STATE,
                                                    period,
                                                    Carrier.NONE,
                                                    office,
                                                    null,
                                                    share
                                                            + " have a local party in another state, and take this office's tariff. If its switch serves"
                                                            + " that state, add an end office with those exchanges and this one as its host, and reprocess")));
                    share(
                                    books,
                                    period,
                                    office,
                                    days.stream()
                                            .mapToLong(DailyTally::withinExchange)
                                            .sum())
                            .ifPresent(
                                    share -> notices.add(
                                            new Notice(
                                                    NoticeKind.LOCAL_CALLS_BILLED,
                                                    period,
                                                    Carrier.NONE,
                                                    office,
                                                    null,
                                                    share
                                                            + " name no carrier and stay within one exchange, and are billed to their trunk group's carrier."
                                                            + " If they are local, set that group's access to mixed, list the exchanges in numbering.csv, and reprocess")));
                });
        return notices;
    }

    /** Says what share of an office's calls some are, if that is many. */
    private static Optional<String> share(Books books, YearMonth period, String office, long some) {
        if (some < FEWEST_CALLS) {
            return Optional.empty();
        }
        long all = DailyUsage.read(books.store(), period, office).stream()
                .mapToLong(daily -> daily.total().calls())
                .sum();
        return 100 * some < LEAST_PERCENT * all
                ? Optional.empty()
                : Optional.of(some + " of the " + all + " access calls of " + office + " in " + period);
    }

    /** With no carriers.csv at all, every carrier goes by its code, and a wrong one does not stand out. */
    private static List<Notice> unlistedCarriers(Configuration configuration, YearMonth period, List<UsageLine> lines) {
        Set<Integer> listed = configuration.carriers().byCode().keySet();
        if (listed.isEmpty()) {
            return List.of();
        }
        List<Notice> notices = new ArrayList<>();
        lines.stream()
                .filter(usage -> !listed.contains(usage.line().carrier()))
                .collect(groupingBy(
                        usage -> usage.line().carrier(),
                        Collectors.summingLong(usage -> usage.share().minutes())))
                .forEach(
                        (carrier, minutes) -> notices.add(
                                new Notice(
                                        NoticeKind.UNLISTED_CARRIER,
                                        period,
                                        carrier,
                                        "",
                                        BigDecimal.valueOf(minutes),
                                        "carrier " + Carrier.label(carrier)
                                                + " is billed, but is not in carriers.csv: add it, or correct its code in trunk-groups.csv and reprocess")));
        configuration.factors().all().stream()
                .filter(factor -> factor.scope().carrier() != Carrier.NONE
                        && !listed.contains(factor.scope().carrier()))
                .forEach(factor -> notices.add(new Notice(
                        NoticeKind.UNLISTED_CARRIER,
                        null,
                        factor.scope().carrier(),
                        "",
                        null,
                        factor.citation() + " is for carrier "
                                + Carrier.label(factor.scope().carrier())
                                + ", which is not in carriers.csv: add it, or correct the code")));
        return notices;
    }

    /** The order that capped queries also brought end-office charges on originating toll-free calls to nothing, on the same day. */
    private static Set<Notice> tollFreeRates(Books books, YearMonth period, List<UsageLine> lines) {
        Configuration configuration = books.biller().configurationOf(period);
        return lines.stream()
                .filter(usage -> usage.line().traffic() == Traffic.TOLL_FREE)
                .flatMap(usage -> {
                    int day = books.periods().lastDay(TypedValues.period(usage.usagePeriod()));
                    return day < QueryCap.FIRST_DAY
                            ? Stream.empty()
                            : books.biller().minuteRates(configuration, usage, day).stream();
                })
                .filter(rate -> rate.dollars().signum() > 0 && END_OFFICE_ELEMENTS.contains(rate.element()))
                .map(rate -> new Notice(
                        NoticeKind.TOLL_FREE_END_OFFICE_RATE,
                        null,
                        rate.carrier(),
                        "",
                        null,
                        (rate.tariff() + " " + rate.section()).strip() + " charges " + rate.element() + " of $"
                                + Decimals.plain(rate.dollars())
                                + " a minute on toll-free calls, for which no end-office rate may be charged since 2023-07-01 (FCC 20-143):"
                                + " add a rate of 0 with the same conditions, and 'traffic: toll-free'"))
                .collect(Collectors.toSet());
    }
}
