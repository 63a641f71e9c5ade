package io.offhook.core.toll;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.report.bills.Reports;
import io.offhook.report.books.Filter;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TollTest {
    private static final String HEADER =
            "id,end_office,trunk_group,direction,calling,dialed,called,oli,seized,answered,released\n";

    private static Core reseller(String state, String tariff, String plan) {
        return new Core(new Networks()
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff\nRES," + state + ",America/Chicago,"
                                + (state.equals("OK") ? "" : "none") + "\n")
                .with("trunk-groups.csv", "end_office,trunk_group,routing,signaling\nRES,1,direct,ss7\n")
                .with(
                        "accounts.csv",
                        "billing_number,account,tariff,plan\n4055550101,A,%1$s,%2$s\n8005550199,A,%1$s,%2$s\n"
                                .formatted(tariff, plan)));
    }

    private static String call(int id, String numbers, double seconds) {
        LocalDateTime answered = LocalDateTime.of(2026, 3, 2, 10, 0, 9);
        return id + ",RES,1," + numbers + ",2026-03-02T10:00:01," + (seconds < 0 ? "" : answered) + ","
                + answered.plusNanos((long) (Math.abs(seconds) * 1e9)) + "\n";
    }

    private static String outbound(int id, String called, double seconds) {
        return call(id, "originating,4055550101,," + called + ",", seconds);
    }

    private static List<String> toll(Core core, String... calls) {
        return Core.columns(
                Reports.toll(core.send(HEADER + String.join("", calls)).books(), Filter.ALL), "item,minutes,amount");
    }

    /** 30 s at 11 cents is 5.5 cents, and 36 s is 6.6. */
    @ParameterizedTest
    @CsvSource({
        "1, 1, 0.5 0.05",
        "1, 30, 0.5 0.05",
        "1, 30.5, 0.6 0.06",
        "1, 600, 10 1.10",
        "2, 600, 10 1.00",
        "3, 600, 10 0.90",
        "4, 600, 10 0.80"
    })
    void shouldPriceAnOklahomaCallAndRoundItDown(String plan, double seconds, String expected) {
        assertThat(toll(reseller("OK", "zayo-ok-toll", plan), outbound(1, "2125550102", seconds)))
                .containsExactly("outbound-interstate " + expected);
    }

    @Test
    void shouldRoundEachOklahomaCallByItselfAndBillNoneTwiceOrUnanswered() {
        Core core = reseller("OK", "zayo-ok-toll", "1");
        assertThat(toll(
                        core,
                        outbound(1, "9185550102", 9),
                        outbound(2, "9185550102", 9),
                        outbound(2, "9185550102", 9),
                        outbound(3, "9185550102", -9)))
                .containsExactly("outbound-intrastate 1 0.10");
        assertThat(core.usage("calls")).isEmpty();
        assertThat(core.balance()).contains(entry("mediated", 2L), entry("duplicate", 1L), entry("ignored", 1L));
    }

    @ParameterizedTest
    @CsvSource({"OK, zayo-ok-toll, 1, 9185550102, 1.10", "ID, zayo-id-toll, on-net, 2085550102, 0.75"})
    void shouldChargeTheOwnerOfATollFreeNumberAndAddThePayphoneCharge(
            String state, String tariff, String plan, String calling, String amount) {
        assertThat(toll(
                        reseller(state, tariff, plan),
                        call(1, "terminating," + calling + ",8005550199,4055550101,27", 600)))
                .containsExactly("payphone 0 0.95", "toll-free-intrastate 10 " + amount);
    }

    @ParameterizedTest
    @CsvSource({"dedicated, 0.1125, -0.0025", "on-net, 0.1125, -0.0025", "off-net, 0.165, 0.005"})
    void shouldSumIdahoCallsExactlyAndLeaveInterstateOnesUnrated(String plan, String exact, String rounding) {
        assertThat(toll(
                        reseller("ID", "zayo-id-toll", plan),
                        outbound(1, "2085550102", 9),
                        outbound(2, "2085550102", 9),
                        outbound(3, "2085550102", 9),
                        outbound(4, "2125550102", 60)))
                .containsExactly("outbound-interstate 1", "outbound-intrastate 1.5 " + exact, "rounding 0 " + rounding);
    }

    /** Idaho 4.4.5: the monthly charge, then the overage on 100 minutes too many. */
    @ParameterizedTest
    @CsvSource({
        "500, 19.00",
        "1000, 29.00",
        "2000, 54.00",
        "5000, 128.50",
        "10000, 253.50",
        "20000, 503.50",
        "30000, 753.50",
        "40000, 1003.50",
        "50000, 1253.50"
    })
    void shouldChargeAPackageAndItsOverage(int included, BigDecimal total) {
        String[] calls = IntStream.rangeClosed(0, included / 100)
                .mapToObj(id -> outbound(id, "2085550102", 6000))
                .toArray(String[]::new);
        assertThat(toll(reseller("ID", "zayo-id-toll", "valueplanplus-" + included), calls).stream()
                        .map(row -> new BigDecimal(row.split(" ")[2]))
                        .reduce(BigDecimal::add))
                .contains(total);
    }

    @Test
    void shouldLeaveAccessUsageAsItIs() {
        Core core = new Core(Networks.small()
                        .with("accounts.csv", "billing_number,account,tariff,plan\n6025550101,A,zayo-ok-toll,2\n"))
                .send(Samples.CALLS);
        assertThat(core.usage())
                .isEqualTo(new Core(Networks.small()).send(Samples.CALLS).usage());
        assertThat(core.calls("2026-03", "seconds")).containsExactlyInAnyOrder("60", "90.5");
        assertThat(toll(core)).containsExactly("outbound-interstate 0.9 0.09");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 911, ''",
        "1, 211, ''",
        "1, 5550102, ''",
        "2, 2085550102, ''",
        "1, 2085550102, outbound-intrastate 0.11",
        "2, 411, directory-assistance 2.50",
        "1, 2125551212, directory-assistance 2.50"
    })
    void shouldChargeRetailOnlyForLongDistanceAndDirectoryAssistance(int group, String called, String expected) {
        Networks network = new Networks()
                .with("end-offices.csv", "end_office,state,time_zone,tariff\nBOI,ID,America/Boise,none\n")
                .with(
                        "trunk-groups.csv",
                        "end_office,trunk_group,routing,signaling,local\nBOI,1,direct,ss7,\nBOI,2,direct,ss7,yes\n")
                .with("accounts.csv", "billing_number,account,tariff,plan\n2085550101,A,zayo-id-toll,off-net\n");
        Core core = new Core(network)
                .send(Samples.HEADER
                        + Samples.call("BOI", group, "originating", "2085550101", called, "2026-03-02", 60));
        assertThat(String.join(";", Core.columns(Reports.toll(core.books(), Filter.ALL), "item,amount")))
                .isEqualTo(expected);
    }
}
