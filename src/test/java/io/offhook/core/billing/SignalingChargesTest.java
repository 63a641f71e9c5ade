package io.offhook.core.billing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Resources;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignalingChargesTest {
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
}
