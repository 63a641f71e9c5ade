package io.offhook.report.notices;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.model.call.Carrier;
import io.offhook.report.books.Filter;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoticesTest {
    private static List<String> notices(Core core, NoticeKind kind) {
        return Core.columns(Notices.report(core.books(), Filter.ALL, LocalDate.of(2026, 4, 30)), "kind,minutes,message")
                .stream()
                .filter(row -> row.startsWith(kind + " "))
                .map(row -> row.substring(kind.toString().length()).strip())
                .toList();
    }

    @Test
    void shouldGiveNoticesPeriodByPeriodSoThatAPageNeedsOnlyTheFirst() {
        String blind = """
end_office,trunk_group,direction,seized,answered,released
PHX,1,terminating,2026-0%1$d-02T09:00:00,2026-0%1$d-02T09:00:00,2026-0%1$d-02T10:00:00
""";
        Core core = new Core(Networks.small()).send(blind.formatted(4)).send(blind.formatted(3));
        assertThat(Core.columns(Notices.report(core.books(), Filter.ALL, LocalDate.of(2026, 4, 30)), "period").stream()
                        .filter(period -> !period.isEmpty()))
                .contains("2026-03", "2026-04")
                .isSorted();
    }

    private static Core with(String factors, String... calls) {
        return new Core(Networks.small().with("factors.csv", "factor,percent,received\n" + factors))
                .send(Samples.HEADER + String.join("", calls));
    }

    private static String from(String calling, int minutes) {
        return Samples.call("PHX", 1, "terminating", calling, "6025550101", "2026-03-02", minutes * 60);
    }

    @Test
    void shouldPutTheMinutesAtStakeOnAReportedPiuFarFromTheDetail() {
        String[] calls = {from("2125550102", 40), from("5205550102", 60)};
        assertThat(notices(with("piu-reported,90,2026-01-10", calls), NoticeKind.PIU_MISMATCH))
                .singleElement()
                .asString()
                .startsWith("50 the reported terminating PIU is 90")
                .contains("measures 40");
        assertThat(notices(with("piu-reported,45,2026-01-10", calls), NoticeKind.PIU_MISMATCH))
                .isEmpty();
    }

    @Test
    void shouldNoticeTerminatingMinutesWithoutDetail() {
        assertThat(notices(with("", from("", 30), from("2125550102", 70)), NoticeKind.INSUFFICIENT_DETAIL))
                .singleElement()
                .asString()
                .startsWith("30 30%");
        assertThat(notices(with("", from("", 20), from("2125550102", 80)), NoticeKind.INSUFFICIENT_DETAIL))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"25, 0", "25.5, 1", "14, 1"})
    void shouldNoticeAPvuThatMovedMoreThanFivePoints(String revised, int expected) {
        assertThat(notices(
                        with("pvu-customer,20,2025-07-10\npvu-customer," + revised + ",2026-01-10", from("", 1)),
                        NoticeKind.PVU_CHANGE))
                .hasSize(expected);
    }

    @ParameterizedTest
    @CsvSource({"2025-10-15, 0, 0", "2026-01-21, 0, 0", "2025-12-28, 0, 0", "2026-01-22, 0, 1"})
    void shouldNoticeLateReportsButMissNoneThatIsOptional(String received, int overdue, int late) {
        Core core = with("piu-reported,50,2025-04-10\npiu-reported,60," + received, from("", 1));
        assertThat(notices(core, NoticeKind.REPORT_OVERDUE)).hasSize(overdue);
        assertThat(notices(core, NoticeKind.REPORT_LATE)).hasSize(late);
    }

    @Test
    void shouldNoticeMissingAndLowDays() {
        StringBuilder calls = new StringBuilder();
        for (int day = 1; day <= 20; day++) {
            for (int call = day == 10 || day == 11 ? 0 : day == 17 ? 2 : 10; call > 0; call--) {
                calls.append(Samples.call(
                        "PHX", 1, "terminating", "212555010" + (call - 1), "", "2026-03-%02d".formatted(day), 60));
            }
        }
        Core core = with("", calls.toString());
        assertThat(notices(core, NoticeKind.MISSING_DAY))
                .map(notice -> notice.split(":")[0])
                .containsExactlyInAnyOrder(
                        "20 no calls on 2026-03-10 to 2026-03-11",
                        "110 no calls on 2026-03-21 to 2026-03-31",
                        "0 no calls on 2026-03-01 to 2026-03-31");
        assertThat(notices(core, NoticeKind.LOW_DAY))
                .singleElement()
                .asString()
                .startsWith("8 under a quarter of the usual calls on 2026-03-17");
    }

    @ParameterizedTest
    @CsvSource({"60, 10, 0", "11999, 2000, 0", "12000, 2000, 1"})
    void shouldNoticeSixTerminatingMinutesForEachOriginatingOneIfThereAreMany(
            int terminating, int originating, int expected) {
        String calls = IntStream.rangeClosed(2, 4)
                .mapToObj(day -> Samples.call(
                        "PHX", 1, "terminating", "2125550102", "6025550101", "2026-03-0" + day, terminating * 20))
                .collect(joining());
        assertThat(notices(
                        with(
                                "",
                                calls,
                                Samples.call(
                                        "PHX",
                                        1,
                                        "originating",
                                        "6025550101",
                                        "2125550102",
                                        "2026-03-02",
                                        originating * 60)),
                        NoticeKind.ACCESS_STIMULATION))
                .hasSize(expected);
    }

    @Test
    void shouldKeepColoradosOverdueReportAndRateOutOfPhoenixsNotices() {
        Core core = with("", from("", 1), Samples.call("DEN", 1, "terminating", "", "3035550101", "2026-03-02", 60));
        assertThat(notices(core, NoticeKind.REPORT_OVERDUE))
                .singleElement()
                .asString()
                .contains("for CO");
        assertThat(Notices.find(
                        core.books(),
                        new Filter(null, Carrier.NONE, "PHX", "", null, null, null, null, null),
                        LocalDate.of(2026, 4, 30)))
                .isNotEmpty()
                .noneMatch(notice ->
                        notice.message().contains("CO") || notice.message().contains("Colorado"));
    }

    @ParameterizedTest
    @CsvSource({"zayo-az,''", "zayo-co,''", "zayo-id,''", "zayo-id-2013,frontier"})
    void shouldNoticeThatEveryFiledQueryRateIsAboveTheCap(String tariff, String territory) {
        Core core = new Core(Networks.small().replacing("end-offices.csv", "zayo-az,", tariff + "," + territory))
                .send(Samples.CALLS);
        assertThat(notices(core, NoticeKind.QUERY_RATE_CAP))
                .singleElement()
                .asString()
                .contains("above the federal cap of $0.0002");
    }

    @Test
    void shouldNoticeMileageThatCannotBeBilled() {
        assertThat(notices(
                        new Core(Networks.small().replacing("trunk-groups.csv", "2000,12", "2000,"))
                                .send(Samples.CALLS),
                        NoticeKind.MILES_UNKNOWN))
                .hasSize(1);
    }
}
