package io.offhook.core.billing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.report.books.Filter;
import io.offhook.report.statement.Statement;
import io.offhook.report.statement.StatementHtml;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import org.junit.jupiter.api.Test;

/** Prices with the made-up tariff that the manual shows. */
class SharedRouteTest {
    private static Networks network() throws IOException {
        String manual = Files.readString(Path.of("docs/charges.md"));
        int start = manual.indexOf("id: example-ut");
        return new Networks()
                .with("tariffs/ut.yaml", manual.substring(start, manual.indexOf("```", start)))
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff\nSLC,UT,America/Denver,example-ut\nPHX,AZ,America/Phoenix,zayo-az\n")
                .with("trunk-groups.csv", """
                        end_office,trunk_group,routing,signaling,carrier,miles,billing_percent,tandem_owner
                        SLC,1,tandem,ss7,0288,10,,
                        SLC,2,tandem,ss7,0222,10,40,other
                        PHX,3,tandem,ss7,0333,10,40,other
                        """);
    }

    private static Core billed(String office, int group, String called) throws IOException {
        return new Core(network())
                .send("end_office,trunk_group,direction,calling,called,seized,acknowledged,released\n"
                        + "%s,%d,originating,%s,%s,2026-03-02T09:00:00,2026-03-02T09:00:00,2026-03-02T10:40:00\n"
                                .formatted(office, group, office.equals("SLC") ? "8015550101" : "6025550101", called));
    }

    @Test
    void shouldChargeTheWholeRouteWhereTheTandemIsOurs() throws IOException {
        assertThat(billed("SLC", 1, "4355550102").charges("element,quantity,amount"))
                .containsExactly(
                        "call-set-up 1 0.01",
                        "local-switching 100 1.20",
                        "shared-trunk-port 100 0.08",
                        "tandem 100 0.30",
                        "transport-facility 1000 0.20",
                        "transport-fixed 100 0.05");
    }

    @Test
    void shouldChargeOnlyOurPartWhereItIsAnothers() throws IOException {
        Core core = billed("SLC", 2, "4355550102");

        assertThat(core.charges("element,quantity,amount"))
                .containsExactly(
                        "call-set-up 1 0.01",
                        "local-switching 100 1.20",
                        "transport-facility 400 0.08",
                        "transport-fixed 40 0.02");
        assertThat(StatementHtml.of(Statement.of(
                        core.close("2026-03").books(),
                        YearMonth.of(2026, 3),
                        new Filter(null, 222, "", "", null, null, null, null, null))))
                .contains(">call<", ">minute-mile<");
    }

    @Test
    void shouldLeaveOutArizonasTandemRateWhereTheTandemIsAnothers() throws IOException {
        assertThat(billed("PHX", 3, "4805550102").charges("element,quantity"))
                .containsExactly(
                        "common-line 100", "local-switching 100", "transport-fixed 100", "transport-mileage 400");
    }

    @Test
    void shouldSplitAQueryOfTheTariffsOwnByPiu() throws IOException {
        assertThat(billed("SLC", 1, "8005550102").charges("element,bucket,quantity"))
                .contains("database-transport intrastate 0.5")
                .noneMatch(row -> row.startsWith("call-set-up"));
    }

    @Test
    void shouldAddAnElementOfItsOwnToTheFederalRatesOfTerminatingMinutes() throws IOException {
        Networks both = network()
                .replacing("tariffs/ut.yaml", "rate: 0.0008,", "rate: 0.0008, direction: both,")
                .with(
                        "tariffs/federal.yaml",
                        "id: fcc\nkind: federal\nrates:\n  - {element: local-switching, rate: 0.002}\n");
        Core core = new Core(both).send("""
end_office,trunk_group,direction,calling,called,seized,answered,released
SLC,1,terminating,4355550102,8015550101,2026-03-02T09:00:00,2026-03-02T09:00:00,2026-03-02T10:40:00
""");

        assertThat(core.charges("element,bucket,amount"))
                .containsExactly("local-switching intrastate 0.20", "shared-trunk-port intrastate 0.08");
    }

    @Test
    void shouldNotTakeAMisspelledElementForANewOne() throws IOException {
        assertThatThrownBy(network().replacing("tariffs/ut.yaml", "local-switching", "local-swiching")::read)
                .hasMessageContaining("give an element of your own a 'unit'");
        assertThatThrownBy(
                        network().replacing("tariffs/ut.yaml", "element: tandem,", "element: tandem, unit: call,")
                                ::read)
                .hasMessageContaining("tandem is charged by the minute");
    }
}
