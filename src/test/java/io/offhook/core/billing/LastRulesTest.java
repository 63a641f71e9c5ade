package io.offhook.core.billing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Resources;
import io.offhook.report.Filter;
import io.offhook.report.Reports;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Signalling messages, toll-free common line, the start of PVU, and retail calls that are not long distance. */
class LastRulesTest {
    private static String calls(String office, int group, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> Samples.call(
                        office, group, "terminating", "21255501%02d".formatted(i), "3035550101", "2026-03-02", 60))
                .collect(joining());
    }

    /** The tariff's 3,000,000 is lowered to 100. With the default PIU of 50, half of each office's set-ups are intrastate. */
    @ParameterizedTest
    @CsvSource({"yes, 40, false", "yes, 42, true", "no, 42, false"})
    void shouldChargeEverySetUpOnceACustomersPassTheThresholdAcrossEndOffices(
            String buys, int atBoulder, boolean charged) {
        String colorado = new String(Resources.read("built-in/tariffs/zayo-co.yaml"), UTF_8);
        assertThat(colorado).contains("above: 3000000");
        Networks network = Networks.small()
                .with("tariffs/co.yaml", colorado.replace("3000000", "100"))
                .with("carriers.csv", "carrier,ss7_messages\n0288," + buys + "\n");
        network.with("end-offices.csv", network.text("end-offices.csv") + "BLD,CO,America/Denver,zayo-co,,,,\n")
                .with(
                        "trunk-groups.csv",
                        network.text("trunk-groups.csv") + "BLD,1,direct,ss7,0288,,,,,\nBLD,2,direct,mf,0288,,,,,\n");
        Core core = new Core(network)
                .send(Samples.HEADER
                        + calls("DEN", 1, 60)
                        + calls("BLD", 1, atBoulder)
                        + calls("BLD", 2, 9)
                        + calls("PHX", 1, 9));
        List<String> expected = !charged
                ? List.of()
                : List.of(
                        "BLD signal-formulation intrastate 21 0.02",
                        "BLD signal-switching intrastate 21 0.02",
                        "BLD signal-transport intrastate 21 0.01",
                        "DEN signal-formulation intrastate 30 0.02",
                        "DEN signal-switching intrastate 30 0.03",
                        "DEN signal-transport intrastate 30 0.02");
        for (Core books :
                List.of(core, core.close("2026-03").configure(Networks.small().read()))) {
            assertThat(books.charges("end_office,element,bucket,quantity,amount"))
                    .filteredOn(row -> row.contains("signal") && row.contains("intrastate"))
                    .isEqualTo(expected);
        }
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

    @ParameterizedTest
    @CsvSource({"2011-11-15, 0", "2012-01-15, 10"})
    void shouldStartColoradosPvuAtTheEndOf2011(String day, String pvu) {
        Core core =
                new Core(Networks.small().with("factors.csv", "factor,percent,received\npvu-company,10,2011-01-10\n"));
        assertThat(core.send(Samples.HEADER + Samples.call("DEN", 1, "terminating", "", "3035550101", day, 60))
                        .usage("pvu"))
                .containsExactly(pvu);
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
