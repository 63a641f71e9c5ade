package io.offhook.report.notices;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.billing.UsageLine;
import io.offhook.model.call.Carrier;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Element;
import io.offhook.model.tariff.QueryCap;
import io.offhook.model.tariff.Rate;
import io.offhook.report.books.Books;
import io.offhook.text.Decimals;
import java.time.YearMonth;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Looks for rates above the federal cap, and for mileage that cannot be billed. */
final class RateChecks {
    private record GroupName(String endOffice, String trunkGroup) {}

    private RateChecks() {}

    static Set<Notice> find(Books books, YearMonth period, List<UsageLine> lines) {
        Configuration configuration = books.biller().configurationOf(period);
        int day = books.periods().lastDay(period);
        Set<Notice> notices = new HashSet<>();
        Set<GroupName> checked = new HashSet<>();
        for (UsageLine usage : lines) {
            if (!checked.add(new GroupName(usage.endOffice(), usage.line().trunkGroup()))) {
                continue;
            }
            TrunkGroup group = books.biller()
                    .group(configuration, usage.endOffice(), usage.line().trunkGroup())
                    .on(day);
            List<Rate> rates = Stream.concat(
                            configuration
                                    .tariffs()
                                    .stateRates(requireNonNull(group.office().tariff()))
                                    .stream(),
                            configuration.tariffs().federalRates().stream())
                    .filter(rate -> rate.isInForce(day) && group.isPricedBy(rate))
                    .toList();
            for (Rate rate : rates) {
                if (QueryCap.isExceededBy(rate, day) && rates.stream().noneMatch(later -> later.supersedes(rate))) {
                    notices.add(new Notice(
                            NoticeKind.QUERY_RATE_CAP,
                            null,
                            rate.carrier(),
                            "",
                            null,
                            aboveCap(rate, configuration.settings().capTollFreeQueries())));
                } else if (rate.element().unit() == Element.Unit.MINUTE_MILE && group.miles() == null) {
                    notices.add(new Notice(
                                    NoticeKind.MILES_UNKNOWN,
                                    null,
                                    Carrier.NONE,
                                    usage.endOffice(),
                                    null,
                                    "trunk group " + group.name()
                                            + " has neither miles nor V and H, so no mileage is billed on it")
                            .on(group.name()));
                }
            }
        }
        return notices;
    }

    private static String aboveCap(Rate rate, boolean capped) {
        return rate.tariff() + " " + rate.section() + " charges $" + Decimals.plain(rate.dollars())
                + " a toll-free query, above the federal cap of $" + QueryCap.DOLLARS + " (" + QueryCap.AUTHORITY
                + "); " + (capped ? "the cap is applied" : "it is billed as filed unless cap_toll_free_queries is set");
    }
}
