package io.offhook.config;

import io.offhook.model.network.EndOffice;
import io.offhook.model.tariff.Tariff;
import io.offhook.model.tariff.Tariffs;
import io.offhook.text.Decimals;
import io.offhook.text.Labels;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds what is legal in a configuration, and hardly ever meant. */
final class Implausibilities {
    private static final BigDecimal HIGHEST_RATE = new BigDecimal("0.25");

    /** Access charges began in 1984. */
    private static final LocalDate EARLIEST_FACTOR = LocalDate.of(1984, 1, 1);

    /** The states and territories that have each zone, or one that keeps the same time. */
    private static final Map<String, String> STATES_BY_ZONE = Map.of(
            "America/New_York",
            "CT DC DE FL GA IN KY MA MD ME MI NC NH NJ NY OH PA RI SC TN VA VT WV AL",
            "America/Chicago",
            "AL AR FL IA IL IN KS KY LA MI MN MO MS ND NE OK SD TN TX WI",
            "America/Denver",
            "AZ CO ID KS MT ND NE NM NV OK OR SD TX UT WY",
            "America/Phoenix",
            "AZ",
            "America/Los_Angeles",
            "CA ID NV OR WA",
            "America/Anchorage",
            "AK",
            "America/Adak",
            "AK",
            "Pacific/Honolulu",
            "HI",
            "America/Puerto_Rico",
            "PR VI",
            "Pacific/Guam",
            "GU MP");

    private Implausibilities() {}

    static List<String> find(Configuration configuration, LocalDate today) {
        Stream<String> zones = configuration.network().offices().stream()
                .filter(office -> !office.state().equals("AS") && !hasOwnZone(office, today))
                .map(office -> "end office " + Labels.quote(office.name()) + " is in " + office.state()
                        + ", which does not keep the time of " + office.zone()
                        + (office.zone().getId().startsWith("Etc/GMT")
                                ? " (the sign in such a name is reversed, and it has no daylight time)"
                                : "")
                        + ": its periods start at that zone's midnight");
        Stream<String> factors = configuration.factors().all().stream()
                .filter(factor -> factor.received().isAfter(today.plusMonths(3))
                        || factor.received().isBefore(EARLIEST_FACTOR))
                .map(factor -> factor.citation() + ": check that date, since the row governs only the bills after it");
        Tariffs tariffs = configuration.tariffs();
        Stream<String> rates = Stream.of(
                        tariffs.access().values().stream().map(Tariff::rates),
                        Stream.of(tariffs.federal()),
                        tariffs.contracts().values().stream())
                .flatMap(lists -> lists)
                .flatMap(List::stream)
                .filter(rate -> rate.dollars().compareTo(HIGHEST_RATE) > 0)
                .map(rate -> rate.tariff() + " has a " + rate.element() + " rate of $" + Decimals.plain(rate.dollars())
                        + ": rates are in dollars, not cents");
        Stream<String> unnumbered = configuration.network().trunkGroups().stream()
                .filter(group ->
                        group.mixed() && configuration.files().find("numbering").isEmpty())
                .limit(1)
                .map(
                        group -> "trunk group " + Labels.quote(group.name())
                                + " is mixed, but there is no numbering.csv: its calls between two exchanges, and most wireless ones, are billed as access");
        return Stream.of(
                        zones,
                        factors,
                        rates,
                        unnumbered,
                        configuration.adjustments().implausible(configuration, today))
                .flatMap(each -> each)
                .toList();
    }

    private static boolean hasOwnZone(EndOffice office, LocalDate today) {
        return STATES_BY_ZONE.entrySet().stream()
                .filter(zone -> zone.getValue().contains(office.state()))
                .anyMatch(zone -> Stream.of(1, 7)
                        .map(month -> today.withMonth(month).atStartOfDay().toInstant(ZoneOffset.UTC))
                        .allMatch(at -> ZoneId.of(zone.getKey())
                                .getRules()
                                .getOffset(at)
                                .equals(office.zone().getRules().getOffset(at))));
    }
}
