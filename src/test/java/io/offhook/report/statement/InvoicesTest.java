package io.offhook.report.statement;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.cli.generate.Generator;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Client;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Statements, their register and the summary, on a real server. */
class InvoicesTest {
    private static final String ADJUSTMENTS = "period,carrier,amount,reason,state,bucket\n";
    private static final String FEDERAL =
            "id: federal\nkind: federal\nname: A federal tariff\nrates:\n  - {element: local-switching, rate: 0.00217, section: 1}\n";

    @TempDir
    Path folder;

    private LocalServer server;

    private void start(Networks network) throws Exception {
        server = new LocalServer(network.writeTo(folder.resolve("config")), folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private Client.Answer reload(Networks network) throws IOException {
        network.writeTo(folder.resolve("config"));
        return server.request("POST", "/v1/config/reload");
    }

    private static String call(int group, String direction, String day, int minutes) {
        return Samples.call("PHX", group, direction, "6025550101", "5205550102", day, 60 * minutes);
    }

    private String statement(String period) {
        return server.get("/v1/statement?carrier=288&period=" + period);
    }

    private List<String> rows(String path, String... columns) {
        return server.json(path)
                .valueStream()
                .map(row -> Stream.of(columns)
                        .map(column -> row.get(column).asText(""))
                        .collect(joining(" "))
                        .strip())
                .toList();
    }

    @Test
    void shouldKeepAFinalStatementWholeThroughAReloadAndARestart() throws Exception {
        Networks network = Networks.small()
                .with("carriers.csv", "carrier,name,account\n0288,First Name,A-1\n")
                .with("offhook.yaml", "company: Old Company\nremit_to: Box 1")
                .with("adjustments.csv", ADJUSTMENTS + "2026-03,288,-1.25,Settled <dispute>,,\n");
        start(network);
        server.send(Samples.HEADER + call(1, "originating", "2026-03-02", 100));
        server.post("/v1/periods/2026-03/close?date=2026-04-07");
        String closed = statement("2026-03");
        assertThat(closed)
                .contains(
                        "2026-04-07", "2026-04-22; disputes must be received by 2026-05-12", "Settled &lt;dispute&gt;");

        network.with("carriers.csv", "carrier,name,account\n0288,Second Name,B-2\n")
                .with("offhook.yaml", "company: New Company\nremit_to: Box 2")
                .with("adjustments.csv", ADJUSTMENTS)
                .replacing("end-offices.csv", "zayo-az", "zayo-co");
        assertThat(reload(network).status()).isEqualTo(200);
        server.close();
        start(network);
        assertThat(statement("2026-03")).isEqualTo(closed);
    }

    @ParameterizedTest
    @CsvSource({"zayo-id, 2026-12-20, 2027-02-28", "zayo-id-2013, 2026-12-30, 2027-01-04"})
    void shouldCountIdahosTermsFromTheDateGiven(String tariff, String due, String disputes) throws Exception {
        start(Networks.small()
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff,territory\nPHX,ID,America/Boise," + tariff + ","
                                + (tariff.endsWith("2013") ? "frontier" : "") + "\n")
                .with("trunk-groups.csv", "end_office,trunk_group,routing,signaling,carrier\nPHX,1,direct,ss7,0288\n"));
        server.send(Samples.HEADER + call(1, "terminating", "2026-03-02", 100));
        assertThat(server.get("/v1/notices")).doesNotContain("report-overdue");
        assertThat(server.request("POST", "/v1/periods/2026-03/close?date=2025-11-30")
                        .status())
                .isEqualTo(400);
        server.post("/v1/periods/2026-03/close?date=2026-11-30");
        assertThat(statement("2026-03")).contains(due + "; disputes must be received by " + disputes);
    }

    @Test
    void shouldRefuseAnAdjustmentThatIsNewOrChangedForAClosedPeriod() throws Exception {
        String row = "2026-03,288,\"($1,200.50)\",Settlement,AZ,intrastate\n";
        Networks network = Networks.small();
        start(network);
        network.with("adjustments.csv", ADJUSTMENTS + row).writeTo(folder.resolve("config"));
        assertThat(server.request("POST", "/v1/periods/2026-03/close").body())
                .contains("adjustments.csv, line 2", "has not been loaded");
        reload(network);
        server.post("/v1/periods/2026-03/close");
        assertThat(rows("/v1/register", "invoice", "status", "total")).containsExactly("2026-03-0288 final -1200.5");

        assertThat(reload(network.with("adjustments.csv", ADJUSTMENTS + row + row))
                        .body())
                .contains("adjustments.csv, line 3", "2026-03 is closed", "Settlement");
        assertThat(reload(network.with("adjustments.csv", ADJUSTMENTS + row.replace("50", "51")))
                        .body())
                .contains("line 2", "is closed");
        assertThat(reload(network.with("adjustments.csv", ADJUSTMENTS + "2026-04,288,1.005,Part of a cent,,\n"))
                        .body())
                .contains("line 2", "whole cents");
        assertThat(reload(network.with("adjustments.csv", ADJUSTMENTS + "2026-04,288,5,Another,,\n" + row))
                        .status())
                .isEqualTo(200);
    }

    /** Colorado bills 0.029667 for an intrastate minute: 2.97 for 100, 4.45 for 150, and 0.30 for 10. */
    @Test
    void shouldLeadWithEachMonthsNetChangeAndItsReason() throws Exception {
        start(Networks.small().replacing("end-offices.csv", "zayo-az", "zayo-co"));
        server.send(Samples.HEADER + call(1, "originating", "2026-03-02", 100));
        String load = server.request(
                        "POST",
                        "/v1/records",
                        (Samples.HEADER + call(1, "originating", "2026-03-03", 50)).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
        server.post("/v1/periods/2026-03/close");
        server.send(Samples.HEADER + call(1, "originating", "2026-04-02", 10));
        server.post("/v1/loads/" + load + "/withdraw?note=Test+calls+were+billed");

        assertThat(statement("2026-04").replaceAll("(<[^>]*>|\\s)+", " "))
                .containsSubsequence(
                        "Usage 2026-04 10 0.30 Correction 2026-03 -50 -1.48 Test calls were billed Total -1.18",
                        "Charges",
                        "2026-03 reversed");
        assertThat(rows(
                        "/v1/summary?from=2026-03&to=2026-04&by=usage_period",
                        "period",
                        "usage_period",
                        "minutes",
                        "amount"))
                .containsExactly("2026-03/2026-04 2026-03 100 2.97", "2026-03/2026-04 2026-04 10 0.3");
    }

    /** A quarter of the placed minutes are interstate, and the bill takes the reported 70%. */
    @Test
    void shouldSetTheMeasuredPiuBesideTheBilledOne() throws Exception {
        start(Networks.small().with("factors.csv", "factor,percent,received\npiu-reported,70,2025-01-01\n"));
        server.send(Samples.HEADER
                + call(1, "terminating", "2026-01-05", 30)
                + Samples.call("PHX", 1, "terminating", "2125550101", "6025550102", "2026-03-05", 600)
                + Samples.call("PHX", 1, "terminating", "", "6025550102", "2026-02-05", 3600));
        assertThat(rows(
                        "/v1/summary?from=2026-01&to=2026-03&by=state,carrier",
                        "state",
                        "carrier",
                        "minutes",
                        "billed_piu",
                        "measured_piu",
                        "measured_minutes"))
                .containsExactly("AZ 0288 100 70 25 40");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void shouldAgreeToTheCentWithLateUsageCorrectionsAndAdjustments(int seed) throws Exception {
        Random random = new Random(seed);
        StringBuilder adjustments = new StringBuilder(ADJUSTMENTS + "2026-04,0777,12.34,No usage,,\n");
        Stream.of("2026-03", "2026-04", "2026-05")
                .forEach(period -> adjustments.append("%s,0288,%s,Agreed,AZ,intrastate\n"
                        .formatted(period, BigDecimal.valueOf(random.nextInt(2000) - 1000, 2))));
        Networks network = Networks.copyOf(Networks.EXAMPLE)
                .with("tariffs/federal.yaml", FEDERAL)
                .with("adjustments.csv", adjustments.toString());
        start(network);
        List<String> loads = new ArrayList<>();
        for (int load = 0; load < 6; load++) {
            Profile profile =
                    Profile.days(network.read().network(), 10L * seed + load, 1500, Made.MARCH, 30 + 12 * load);
            ByteArrayOutputStream calls = new ByteArrayOutputStream();
            Generator.write(network.read(), profile, TrafficFormat.CSV, calls);
            loads.add(server.request("POST", "/v1/records", calls.toByteArray())
                    .json()
                    .get("load")
                    .asText());
            if (load == 1) {
                server.post("/v1/periods/2026-03/close");
            }
            if (load == 3) {
                server.post("/v1/loads/" + loads.get(random.nextInt(2)) + "/withdraw?note=A+test+file");
                server.post("/v1/periods/2026-04/close");
            }
            if (load == 4) {
                reload(network.with("tariffs/federal.yaml", FEDERAL.replace("217", "219")));
                server.post("/v1/reprocess?from=2026-04&note=An+audit");
            }
        }

        for (String period : List.of("2026-03", "2026-04", "2026-05")) {
            Map<String, BigDecimal> register = totals("/v1/register?period=" + period, "total");
            assertThat(register)
                    .hasSizeGreaterThan(2)
                    .isEqualTo(totals("/v1/charges?period=" + period, "amount"))
                    .isEqualTo(totals("/v1/charges/totals?period=" + period, "amount"));
            for (String by : List.of("end_office", "carrier,state,bucket", "usage_period,carrier,direction,traffic")) {
                assertThat(totals("/v1/summary?period=" + period + "&by=" + by, "amount"))
                        .as(by)
                        .isEqualTo(register);
            }
            assertThat(workbookTotals(period)).isEqualTo(register);
        }
        Files.writeString(Path.of("target/statement-corrected.html"), statement("2026-05"));
        assertThat(statement("2026-05"))
                .contains("Late usage", "An audit; this includes records that came after", "Agreed")
                .doesNotContain("originating, terminating", "A test file");
    }

    private Map<String, BigDecimal> totals(String path, String column) {
        return server.json(path)
                .valueStream()
                .collect(Collectors.toMap(
                        row -> row.get("carrier").asText(),
                        row -> new BigDecimal(row.get(column).asText("0")).setScale(2),
                        BigDecimal::add));
    }

    /** Read by a program that does not calculate. The stored total must be the sum of the rows that are not formulas. */
    private Map<String, BigDecimal> workbookTotals(String period) throws IOException {
        Map<String, BigDecimal> totals = new HashMap<>();
        try (ZipInputStream zip =
                new ZipInputStream(server.api().call("GET", "/v1/statements", Map.of("period", period), new byte[0]))) {
            assertThat(zip.getNextEntry().getName()).isEqualTo("register-" + period + ".csv");
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (entry.getName().endsWith(".xlsx")) {
                    try (ReadableWorkbook book = new ReadableWorkbook(new ByteArrayInputStream(zip.readAllBytes()))) {
                        List<Cell> amounts = book.findSheet("Charges").orElseThrow().read().stream()
                                .skip(1)
                                .map(row -> row.getCell(12))
                                .filter(cell -> cell != null && cell.getRawValue() != null)
                                .toList();
                        BigDecimal sum = amounts.stream()
                                .filter(cell -> cell.getFormula() == null)
                                .map(cell -> new BigDecimal(cell.getRawValue()))
                                .reduce(BigDecimal.ZERO, BigDecimal::add)
                                .setScale(2);
                        assertThat(new BigDecimal(
                                        amounts.get(amounts.size() - 1).getRawValue()))
                                .isEqualByComparingTo(sum);
                        totals.put(entry.getName().replaceAll(".*-|\\..*", ""), sum);
                    }
                }
            }
        }
        return totals;
    }

    private String load(String call) {
        return server.request("POST", "/v1/records", (Samples.HEADER + call).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
    }

    @Test
    void shouldKeepAFinalStatementWhenAnEarlierPeriodIsClosedAfterIt() throws Exception {
        start(Networks.small());
        load(call(1, "originating", "2026-03-02", 100));
        String other = load(Samples.call("PHX", 1, "originating", "6025550101", "", "2026-03-03", 6000));
        String wrong = load(call(1, "originating", "2026-03-04", 50));
        server.post("/v1/periods/2026-03/close");
        load(call(1, "originating", "2026-05-02", 10));
        server.post("/v1/loads/" + wrong + "/withdraw?note=first");
        server.post("/v1/periods/2026-05/close");
        String closed = statement("2026-05");

        load(call(1, "originating", "2026-04-02", 10));
        server.post("/v1/loads/" + other + "/withdraw?note=second");
        server.post("/v1/periods/2026-04/close");
        assertThat(statement("2026-05")).isEqualTo(closed).contains("as before");
    }

    @Test
    void shouldPostAReversalToTheStateThatItWasBilledIn() throws Exception {
        Networks network = Networks.small();
        start(network);
        load(call(1, "originating", "2026-03-02", 100));
        server.post("/v1/periods/2026-03/close");
        reload(network.replacing(
                "end-offices.csv", "PHX,AZ,America/Phoenix,zayo-az", "PHX,CO,America/Phoenix,zayo-co"));
        server.post("/v1/reprocess?from=2026-03&note=moved");
        assertThat(rows("/v1/summary?from=2026-03&by=state", "state", "minutes"))
                .containsExactly("AZ 0", "CO 100");
        assertThat(rows("/v1/summary?from=2026-03&by=state", "state", "amount")).contains("AZ 0.0");
        assertThat(server.get("/v1/summary?period=2026-03&by=bucket&format=table"))
                .doesNotContain("is partial");
    }

    @Test
    void shouldRefuseACloseWhileTheAdjustmentsOnDiskAreNotThoseInForce() throws Exception {
        Networks network = Networks.small().with("adjustments.csv", ADJUSTMENTS + "2026-03,288,-500,Loaded,,\n");
        start(network);
        for (String rows : List.of("", "2026-03,288,12 50,A slip,,\n", "2026-03,288,1.250,A slip,,\n")) {
            network.with("adjustments.csv", ADJUSTMENTS + rows)
                    .with("factors.csv", "not a table")
                    .writeTo(folder.resolve("config"));
            assertThat(server.request("POST", "/v1/periods/2026-03/close").body())
                    .contains("error", "adjustments.csv, line 2");
        }
    }

    @Test
    void shouldWarnOfAnAdjustmentThatLooksLikeASlip() throws Exception {
        Networks network = Networks.small().with("carriers.csv", "carrier\n0288\n");
        start(network);
        assertThat(reload(
                                network.with(
                                        "adjustments.csv",
                                        ADJUSTMENTS
                                                + "2026-03,289,1,A,,\n2026-03,288,1,B,NM,\n2126-03,288,1,C,,\n2026-03,288,1,D,,\n2026-03,288,1,D,,\n"))
                        .json()
                        .get("warnings")
                        .valueStream()
                        .map(JsonNode::asText))
                .filteredOn(warning -> warning.startsWith("adjustments.csv"))
                .hasSize(4);
    }
}
