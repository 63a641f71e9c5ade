package io.offhook.report.statement;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.report.books.Filter;
import io.offhook.testing.Browser;
import io.offhook.testing.Core;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.YearMonth;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatementTest {
    private static final YearMonth MARCH = YearMonth.of(2026, 3);
    private static final Filter CARRIER = new Filter(MARCH, 288, "", "", null, null, null, null, null);
    private static final Networks NETWORK = Networks.copyOf(Networks.EXAMPLE)
            .with(
                    "tariffs/federal.yaml",
                    "id: federal\nkind: federal\nname: A federal tariff\nrates:\n  - {element: local-switching, rate: 0.002, section: 1}\n  - {element: transport-mileage, rate: 0.00003, section: 2}\n");
    private static final Core CORE = new Core(NETWORK)
            .send(Made.of(NETWORK.read(), TrafficFormat.CSV, 1, 20_000).bytes())
            .close("2026-03");
    private static final Statement STATEMENT = Statement.of(CORE.books(), MARCH, CARRIER);

    @TempDir
    Path folder;

    private static List<NamedCsvRecord> rows(String table) {
        return CsvReader.builder().ofNamedCsvRecord(Core.csv(STATEMENT.tables().get(table))).stream()
                .toList();
    }

    private static BigDecimal number(NamedCsvRecord row, String column) {
        return new BigDecimal(row.getField(column));
    }

    private static BigDecimal sum(Stream<BigDecimal> numbers) {
        return numbers.reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    @Test
    void shouldBeHeadedForSendingAndHoldNoInternalWording() {
        assertThat(StatementHtml.of(STATEMENT))
                .contains(
                        "Example Long Distance",
                        "EX-0288",
                        "1 Example Plaza",
                        "2026-03-0288",
                        "PO Box 100",
                        "access-billing@example.com",
                        "2026-12-16; disputes must be received by 2027-01-05",
                        "2026-12-11; payable by 2027-01-10")
                .doesNotContainPattern("\\bours\\b|\\.csv|piu-|pvu-");
    }

    /** Uses nothing but the statement's tables and the exported calls. */
    @Test
    void shouldLetAnAuditorRebuildEveryAmount() {
        List<NamedCsvRecord> lines = rows("Minutes");
        Map<String, List<String[]>> calls = CORE
                .calls("2026-03", "carrier,end_office,trunk_group,direction,traffic,detail,seconds,measured_as")
                .stream()
                .filter(call -> call.startsWith("0288 "))
                .map(call -> call.split(" ", -1))
                .collect(groupingBy(call -> String.join(" ", List.of(call).subList(1, 6))));
        Function<NamedCsvRecord, List<String[]>> callsOf =
                line -> calls.get(Stream.of("End office", "Trunk group", "Direction", "Traffic", "Call detail")
                        .map(line::getField)
                        .collect(joining(" ")));
        Function<NamedCsvRecord, BigDecimal> seconds =
                line -> sum(callsOf.apply(line).stream().map(call -> new BigDecimal(call[6])));
        Map<String, BigDecimal> minutes = new HashMap<>();
        lines.stream()
                .collect(groupingBy(line -> line.getField("End office")))
                .values()
                .forEach(office -> minutes.putAll(share(office, seconds)));
        Map<String, List<NamedCsvRecord>> parts =
                rows("Quantities").stream().collect(groupingBy(part -> part.getField("Charge")));
        List<BigDecimal> roundings = rows("Charges").stream()
                .filter(row -> row.getField("Element").equals("Rounding"))
                .map(row -> number(row, "Amount"))
                .toList();
        assertThat(roundings).allMatch(amount -> amount.abs().compareTo(new BigDecimal("0.01")) == 0);
        BigDecimal total = sum(roundings.stream());
        for (NamedCsvRecord charge : rows("Charges").stream()
                .filter(row -> !row.getField("Rate").isEmpty())
                .toList()) {
            BigDecimal quantity =
                    sum(parts.get(charge.getField("Charge")).stream().map(part -> {
                        NamedCsvRecord line = lines.get(Integer.parseInt(part.getField("Line")) - 1);
                        boolean query = charge.getField("Unit").equals("query");
                        BigDecimal units = query
                                ? BigDecimal.valueOf(callsOf.apply(line).size())
                                : minutes.get(line.getField("Line"));
                        BigDecimal own = units.multiply(fraction(
                                charge.getField("Jurisdiction"),
                                number(line, "PIU %"),
                                query ? BigDecimal.ZERO : number(line, "PVU %")));
                        return part.getField("Miles").isEmpty()
                                ? own
                                : own.multiply(number(part, "Miles"))
                                        .multiply(number(part, "Billing %").movePointLeft(2));
                    }));
            BigDecimal amount = quantity.multiply(number(charge, "Rate")).setScale(2, RoundingMode.HALF_UP);
            assertThat(number(charge, "Amount")).as(charge.toString()).isEqualByComparingTo(amount);
            total = total.add(amount);
        }
        assertThat(total)
                .isGreaterThan(BigDecimal.TEN)
                .isEqualByComparingTo(STATEMENT.total().dollars());
    }

    @Test
    void shouldHeadEachLinesMinutesWithTheirJurisdiction() {
        for (NamedCsvRecord line : rows("Minutes")) {
            for (String column : List.of("Interstate", "Intrastate", "Intrastate VoIP")) {
                assertThat(number(line, column))
                        .isEqualByComparingTo(number(line, "Minutes")
                                .multiply(fraction(
                                        column.toLowerCase(Locale.ROOT),
                                        number(line, "PIU %"),
                                        number(line, "PVU %"))));
            }
        }
    }

    private static BigDecimal fraction(String jurisdiction, BigDecimal piu, BigDecimal pvu) {
        BigDecimal inState = BigDecimal.ONE.subtract(piu.movePointLeft(2));
        return jurisdiction.equals("interstate")
                ? piu.movePointLeft(2)
                : inState.multiply(
                        jurisdiction.equals("intrastate")
                                ? BigDecimal.ONE.subtract(pvu.movePointLeft(2))
                                : pvu.movePointLeft(2));
    }

    /** Rounds an end office's time up once. Each line gets its whole minutes, and the rest go to the largest remainders. */
    private static Map<String, BigDecimal> share(
            List<NamedCsvRecord> lines, Function<NamedCsvRecord, BigDecimal> seconds) {
        BigDecimal sixty = BigDecimal.valueOf(60);
        Map<String, BigDecimal> minutes = lines.stream()
                .collect(Collectors.toMap(
                        line -> line.getField("Line"),
                        line -> seconds.apply(line).divide(sixty, 0, RoundingMode.DOWN)));
        long left = sum(lines.stream().map(seconds))
                .divide(sixty, 0, RoundingMode.UP)
                .subtract(sum(minutes.values().stream()))
                .longValue();
        lines.stream()
                .sorted(comparing(line -> seconds.apply(line).remainder(sixty).negate()))
                .limit(left)
                .forEach(line -> minutes.merge(line.getField("Line"), BigDecimal.ONE, BigDecimal::add));
        return minutes;
    }

    @Test
    void shouldPrintTheWorkbookOnePageWideWithTotalsThatAreFormulas() throws IOException {
        Path book = Files.write(folder.resolve("statement.xlsx"), StatementWorkbook.of(STATEMENT));
        Jar.exec(
                Outside.tool("soffice"),
                "-env:UserInstallation=" + folder.resolve("profile").toUri(),
                "--headless",
                "--convert-to",
                "pdf",
                "--outdir",
                folder,
                book);
        assertPrintsWhole(folder.resolve("statement.pdf"), "workbook");
        try (ZipFile parts = new ZipFile(book.toFile())) {
            assertThat(new String(
                            parts.getInputStream(parts.getEntry("xl/worksheets/sheet2.xml"))
                                    .readAllBytes(),
                            UTF_8))
                    .contains("<f>SUBTOTAL(9,");
        }
    }

    @Test
    void shouldPrintTheHtmlOnePageWide() throws IOException {
        try (Browser browser = new Browser(folder.resolve("browser"))) {
            browser.open(Files.writeString(folder.resolve("statement.html"), StatementHtml.of(STATEMENT))
                    .toUri()
                    .toString());
            browser.awaitText("body", "Factors");
            assertPrintsWhole(
                    Files.write(
                            folder.resolve("statement.pdf"),
                            Base64.getDecoder()
                                    .decode(browser.call("Page.printToPDF", Map.of("preferCSSPageSize", true))
                                            .get("data")
                                            .asText())),
                    "html");
        }
    }

    /** A table's first and last columns are printed side by side. */
    private static void assertPrintsWhole(Path pdf, String kind) throws IOException {
        Files.copy(pdf, Path.of("target/statement-" + kind + ".pdf"), StandardCopyOption.REPLACE_EXISTING);
        assertThat(Jar.exec(Outside.tool("pdftotext"), "-layout", pdf, "-").out())
                .containsPattern("Charge .*Amount +Tariff")
                .containsPattern("Line .*Interstate.*Intrastate")
                .containsPattern("Total +\\$" + STATEMENT.total())
                .containsPattern("Total +" + STATEMENT.total());
    }
}
