package io.offhook.core.billing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.core.entry.Entry;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Filter;
import io.offhook.report.coverage.Estimator;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import java.time.LocalDate;
import org.junit.jupiter.api.Test;

class DatedRowsTest {
    private static final String GROUPS =
            "end_office,trunk_group,routing,signaling,carrier,access,far_point_code,miles,from,until\n";
    private static final String CALLS =
            "end_office,trunk_group,direction,calling,called,seized,acknowledged,answered,released\n";

    private static Networks network(String rows) {
        return Networks.small().with("trunk-groups.csv", GROUPS + rows);
    }

    /** A hundred intrastate minutes. */
    private static String call(String day) {
        return "PHX,1,originating,6025550101,4805550102,%1$sT09:00:00,%1$sT09:00:00,%1$sT09:00:00,%1$sT10:40:00\n"
                .formatted(day);
    }

    @Test
    void shouldGiveEachCallTheRowOfItsOwnDay() {
        Core core = new Core(
                        network(
                                "PHX,1,direct,ss7,0288,,,,,2026-03-09\nPHX,1,direct,ss7,0222,,,,2026-03-10,2026-03-19\nPHX,1,direct,ss7,,no,,,2026-03-20,2026-03-24\n"))
                .send(CALLS + call("2026-03-09") + call("2026-03-10") + call("2026-03-20") + call("2026-03-25"));
        assertThat(core.usage("carrier,minutes")).containsExactly("0222 100", "0288 100");
        assertThat(core.balance()).containsEntry("ignored", 1L);
        assertThat(core.suspense("reason,position")).containsExactly("unknown-trunk-group 5");
    }

    @Test
    void shouldPriceEachDayByItsOwnRoutingAndMiles() {
        Core core = new Core(
                        network("PHX,1,direct,ss7,0288,,,10,,2026-03-15\nPHX,1,tandem,ss7,0288,,,30,2026-03-16,\n"))
                .send(CALLS + call("2026-03-02") + call("2026-03-20"));
        assertThat(core.charges("element,quantity"))
                .contains("local-switching 200", "tandem 100", "transport-mileage 4000");
    }

    @Test
    void shouldEstimateForTheCarrierOfTheLostDay() {
        Core core = new Core(network("PHX,1,direct,ss7,0288,,,,,2026-03-05\nPHX,1,direct,ss7,0222,,,,2026-03-06,\n"))
                .send(CALLS + call("2026-03-02"));
        int day = (int) LocalDate.of(2026, 3, 9).toEpochDay();
        core.apply(new Entry.Estimated(
                Estimator.propose(
                        core.books(), core.books().configuration().network().office("PHX"), day, day),
                true));
        assertThat(core.usage("carrier,minutes,basis")).containsExactly("0222 100 estimated", "0288 100 recorded");
    }

    @Test
    void shouldPriceARetailCallByThePlanOfItsDay() {
        Core core = new Core(
                        Networks.small()
                                .with(
                                        "accounts.csv",
                                        "billing_number,account,tariff,plan,from,until\n6025550101,Shop,zayo-ok-toll,1,,2026-03-15\n6025550101,Shop,zayo-ok-toll,4,2026-03-16,\n"))
                .send(CALLS + call("2026-03-02") + call("2026-03-20"));
        assertThat(Core.columns(Reports.toll(core.books(), Filter.ALL), "plan,amount"))
                .containsExactly("1 11.00", "4 8.00");
    }

    @Test
    void shouldRefuseRowsThatShareADay() {
        assertThatThrownBy(() -> network("PHX,1,direct,ss7,0288,,,,,2026-03-10\nPHX,1,direct,ss7,0222,,,,2026-03-10,\n")
                        .read())
                .hasMessageContainingAll("trunk-groups.csv, line 3", "do not overlap");
    }
}
