package io.offhook.core.billing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Configuration;
import io.offhook.core.entry.Entry;
import io.offhook.report.books.Filter;
import io.offhook.report.coverage.Estimator;
import io.offhook.report.effects.WhatIf;
import io.offhook.report.notices.Notice;
import io.offhook.report.notices.NoticeKind;
import io.offhook.report.notices.Notices;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each expected amount is a quantity times the rate printed in the tariff's own text. */
class ChargesTest {
    private static final String FEDERAL =
            "id: fcc\nkind: federal\nrates:\n  - {element: local-switching, rate: 0.002, section: '5.1'}\n  - {element: toll-free-query, rate: 0.0002, section: '5.2'}\n";

    /** Everything is intrastate, and on trunk group 1 (direct) or 3 (tandem). */
    private static Networks under(String tariff, String territory) {
        return Networks.small()
                .replacing("end-offices.csv", "zayo-az,", tariff + "," + territory)
                .replacing("trunk-groups.csv", "PHX,3,tandem,ss7,", "PHX,3,tandem,ss7,288")
                .with("factors.csv", "factor,percent,received\npiu-reported,0,2020-01-01\n");
    }

    private static String minutes(int group, String day, int minutes) {
        return Samples.call("PHX", group, "originating", "", "", day, minutes * 60);
    }

    private static String queries(int count, String features) {
        return "id,end_office,trunk_group,direction,called,seized,released,features\n"
                + IntStream.range(0, count)
                        .mapToObj(id -> id + ",PHX,1,originating,8005550100,2026-03-02T10:00:00,2026-03-02T10:00:00,"
                                + features + "\n")
                        .collect(joining());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "zayo-az|''|1|common-line 0.00, local-switching 18.50, transport-fixed 0.40, transport-mileage 1.20",
                "zayo-az|''|3|common-line 0.00, local-switching 18.50, tandem 4.08, transport-fixed 0.40, transport-mileage 1.20",
                "zayo-co|''|3|bundled 29.67",
                "zayo-id|''|1|common-line 0.00, local-switching 17.50, local-transport 10.00",
                "zayo-id-2013|qwest-north|1|bundled 35.84",
                "zayo-id-2013|qwest-north|3|bundled 42.30",
                "zayo-id-2013|qwest-south|1|bundled 33.24",
                "zayo-id-2013|qwest-south|3|bundled 38.68",
                "zayo-id-2013|centurytel|1|bundled 57.20",
                "zayo-id-2013|centurytel|3|bundled 74.62",
                "zayo-id-2013|frontier|1|bundled 43.94",
                "zayo-id-2013|frontier|3|bundled 57.38",
                "zayo-id-2013|''|1|access-minutes"
            })
    void shouldPriceAThousandOriginatingMinutes(String tariff, String territory, int group, String expected) {
        assertThat(new Core(under(tariff, territory))
                        .send(Samples.HEADER + minutes(group, "2026-03-02", 1000))
                        .charges("element,amount"))
                .containsExactly(expected.split(", "));
    }

    /** In the order call handling, POTS translation, query. */
    @ParameterizedTest
    @CsvSource({
        "zayo-az, '', 0.00 0.00 3.50",
        "zayo-co, '', 0.00 0.00 3.50",
        "zayo-id, '', 0.00 0.00 3.50",
        "zayo-id-2013, qwest-north, 0.69 3.67 3.50",
        "zayo-id-2013, qwest-south, 0.69 3.67 3.50",
        "zayo-id-2013, centurytel, 11.77 11.77 11.77",
        "zayo-id-2013, frontier, 0.00 0.00 6.70"
    })
    void shouldPriceAThousandUnansweredQueriesWithTheirFeatures(String tariff, String territory, String amounts) {
        assertThat(new Core(under(tariff, territory))
                        .send(queries(1000, "pots-translation;call-handling"))
                        .charges("amount"))
                .containsExactly(amounts.split(" "));
    }

    @Test
    void shouldApplyTheQueryCapOnlyWhenTold() {
        Networks capped = under("zayo-co", "").with("offhook.yaml", "cap_toll_free_queries: yes");
        assertThat(new Core(capped).send(queries(1000, "")).charges())
                .containsExactly("toll-free-query intrastate 1000 0.0002 0.20");
    }

    @ParameterizedTest
    @CsvSource({"zayo-az, '', common-line 0.00;local-switching 0.20", "zayo-id-2013, frontier, bundled 4.39"})
    void shouldPriceTollFreeMinutesFederallyExceptUnderIdaho2013(String tariff, String territory, String expected) {
        Core core = new Core(under(tariff, territory).with("tariffs/fcc.yaml", FEDERAL))
                .send(Samples.HEADER + Samples.call("PHX", 1, "originating", "", "8005550100", "2026-03-02", 6000));
        assertThat(core.charges("element,amount")).startsWith(expected.split(";"));
    }

    @Test
    void shouldPriceEveryOtherBucketAtFederalRates() {
        Networks federal = Networks.small()
                .with("tariffs/fcc.yaml", FEDERAL)
                .with("factors.csv", "factor,percent,received\npvu-company,10,2020-01-01\n");
        assertThat(new Core(federal)
                        .send(Samples.HEADER + Samples.call("DEN", 1, "terminating", "", "", "2026-03-02", 60_000))
                        .charges())
                .containsExactly(
                        "local-switching interstate 500 0.002 1.00",
                        "local-switching intrastate 450 0.002 0.90",
                        "local-switching intrastate_voip 50 0.002 0.10");
    }

    @Test
    void shouldGiveOnlyItsCarrierAContractRate() {
        Networks contract = under("zayo-az", "")
                .with(
                        "tariffs/deal.yaml",
                        "id: deal\nkind: contract\ncarrier: 0288\namends: zayo-az\nrates:\n  - {element: bundled, rate: 0.01}\n");
        Core core =
                new Core(contract).send(Samples.HEADER + minutes(1, "2026-03-02", 100) + minutes(2, "2026-03-02", 100));
        assertThat(core.charges("carrier,element,amount"))
                .contains("0222 local-switching 1.85")
                .endsWith("0288 bundled 1.00")
                .filteredOn(row -> row.startsWith("0288"))
                .hasSize(1);
    }

    /** 25 and 18 apart make 949; a tenth of that rounds up to 95, whose root rounds up to 10 miles. */
    @Test
    void shouldScaleOnlyMileageByCoordinatesAndTheMeetPoint() {
        Networks shared = under("zayo-az", "")
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff,v,h\nPHX,AZ,America/Phoenix,zayo-az,9135,6748\n")
                .with(
                        "trunk-groups.csv",
                        "end_office,trunk_group,routing,signaling,carrier,v,h,billing_percent\nPHX,1,direct,ss7,288,9160,6730,60%\n");
        assertThat(new Core(shared)
                        .send(Samples.HEADER + minutes(1, "2026-03-02", 1000))
                        .charges("element,quantity,amount"))
                .contains("transport-mileage 6000 0.60", "transport-fixed 1000 0.40");
    }

    private static Networks changingRate() {
        return under("mine", "").with("tariffs/mine.yaml", """
                id: mine
                versions: [{from: 2020-01-01}]
                rates:
                  - {element: bundled, rate: 0.03, from: 2020-01-01}
                  - {element: bundled, rate: 0.01, from: 2026-03-16}
                """);
    }

    /** 1000 s and 2000 s round to 50 minutes, of which a third is at the old rate. */
    @Test
    void shouldShareMinutesByTimeAcrossARateChange() {
        String calls = Samples.call("PHX", 1, "originating", "", "", "2026-03-15", 1000)
                + Samples.call("PHX", 1, "originating", "", "", "2026-03-16", 2000);
        assertThat(new Core(changingRate()).send(Samples.HEADER + calls).charges("quantity,rate,amount"))
                .containsExactly("33.333333 0.01 0.33", "16.666667 0.03 0.50");
    }

    @Test
    void shouldPriceLateUsageAtItsOwnDaysRateAndKeepAClosedBillFrozen() {
        Core core = new Core(changingRate())
                .send(Samples.HEADER + minutes(1, "2026-03-20", 100))
                .close("2026-03");
        core.configure(changingRate()
                        .replacing("tariffs/mine.yaml", "0.01,", "0.02,")
                        .read())
                .send(Samples.HEADER + minutes(1, "2026-03-02", 100));
        assertThat(core.charges("period,rate,amount")).containsExactly("2026-03 0.01 1.00", "2026-04 0.03 3.00");
    }

    @Test
    void shouldPriceAWhatIfAndChangeNothing() {
        Core core = new Core(under("zayo-co", ""))
                .send(Samples.HEADER + minutes(1, "2026-03-02", 1000))
                .close("2026-03");
        Configuration disputed =
                under("zayo-co", "").replacing("factors.csv", ",0,", ",40,").read();
        assertThat(Core.columns(
                        WhatIf.of(core.books(), disputed, YearMonth.of(2026, 3), Filter.ALL, WhatIf.Shown.SUMMARY),
                        "measure,current,what_if,difference"))
                .contains("interstate 0 400 400", "amount 29.67 17.80 -11.87");
        assertThat(core.charges("amount")).containsExactly("29.67");
    }

    /** The Mondays before had 10 and 30 minutes, and 5 were recorded on the day of the outage. */
    @Test
    void shouldBillAnEstimateOnlyWhileItIsAccepted() {
        Core core = new Core(under("zayo-co", ""))
                .send(Samples.HEADER
                        + minutes(1, "2026-03-02", 10)
                        + minutes(1, "2026-03-03", 99)
                        + minutes(1, "2026-03-09", 30)
                        + minutes(1, "2026-03-16", 5));
        int day = (int) LocalDate.of(2026, 3, 16).toEpochDay();
        Estimate estimate = Estimator.propose(
                core.books(), core.books().configuration().network().office("PHX"), day, day);
        assertThat(core.usage("basis,minutes")).containsExactly("recorded 144");
        assertThat(core.apply(new Entry.Estimated(estimate, true))
                        .apply(new Entry.Estimated(estimate, true))
                        .usage("basis,minutes"))
                .containsExactly("estimated 15", "recorded 144");
        assertThat(core.apply(new Entry.Estimated(estimate, false)).usage("basis"))
                .containsExactly("recorded");
        core.apply(new Entry.Estimated(estimate, true))
                .close("2026-03")
                .apply(new Entry.Estimated(estimate, false))
                .send(Samples.HEADER + minutes(2, "2026-03-16", 7));
        assertThat(core.usage("period,basis")).contains("2026-03 estimated");
        assertThat(Notices.find(core.books(), Filter.ALL, LocalDate.of(2026, 4, 2)))
                .extracting(Notice::kind)
                .contains(NoticeKind.ESTIMATE_OVERTAKEN);
    }

    @Test
    void shouldPutArizonasTollFreeCommonLineRateInPlaceOfTheFederalOne() {
        String call =
                Samples.HEADER + Samples.call("PHX", 1, "originating", "6025550101", "8005550102", "2026-03-02", 600);
        Networks federal = Networks.small().with("tariffs/fcc.yaml", """
                id: fcc
                kind: federal
                rates:
                  - {element: common-line, rate: 0.01, section: '1'}
                  - {element: local-switching, rate: 0.002, section: '2'}
                """);
        assertThat(new Core(federal).send(call).charges("element,bucket,quantity,rate"))
                .contains(
                        "common-line interstate 5 0.01",
                        "common-line intrastate 5 0",
                        "local-switching intrastate 5 0.002");
        assertThat(new Core(Networks.small()).send(call).charges("element,bucket"))
                .as("minutes without their federal rates are unrated, not free")
                .contains("access-minutes intrastate")
                .doesNotContain("common-line intrastate");
    }
}
