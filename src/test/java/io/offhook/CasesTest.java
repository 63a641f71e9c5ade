package io.offhook;

import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.offhook.cli.Commands;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.testing.Jar;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each folder of cases against its {@code expected.csv}, whose results are model-labelled. */
class CasesTest {
    private static final Path RESOURCES = Path.of("src/test/resources").toAbsolutePath();

    static Stream<Arguments> cases() throws IOException {
        List<Arguments> cases = new ArrayList<>();
        for (String kind : List.of("captures", "files", "parties", "payers", "sip")) {
            for (NamedCsvRecord row :
                    rows(Files.readString(RESOURCES.resolve(kind).resolve("expected.csv")))) {
                cases.add(Arguments.of(
                        row.getField("case"), RESOURCES.resolve(kind).resolve(row.getField("case")), row));
            }
        }
        return cases.stream();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void shouldGiveTheRightResult(String name, Path folder, NamedCsvRecord expected) {
        Jar.Result result = Commands.run(Stream.concat(
                        Stream.of("mediate", "--output", "csv", "--config", folder.resolve("config")),
                        Stream.of(expected.getField("arguments").split(" "))
                                .map(word -> Files.exists(folder.resolve(word)) ? folder.resolve(word) : word))
                .toArray());
        String why = name + ": " + expected.getField("why") + "\n" + result;
        assertThat(result.status()).as(why).isEqualTo(Integer.parseInt(expected.getField("status")));
        assertThat(result.err()).as(why).containsPattern(expected.getField("says"));
        if (result.status() == ExitStatus.BAD_USAGE) {
            assertThat(result.out()).as(why).isEmpty();
        } else {
            assertUsage(rows(result.out()), expected, why);
        }
    }

    private static void assertUsage(List<NamedCsvRecord> lines, NamedCsvRecord expected, String why) {
        for (String column : List.of("calls", "seconds")) {
            if (!expected.getField(column).isEmpty()) {
                assertThat(total(lines, column)).as(why).isEqualByComparingTo(expected.getField(column));
            }
        }
        for (String pair : expected.findField("seconds_by_carrier").orElse("").split(" ")) {
            assertThat(pair.isEmpty()
                            || total(
                                                    lines.stream()
                                                            .filter(line ->
                                                                    pair.startsWith(line.getField("carrier") + "="))
                                                            .toList(),
                                                    "seconds")
                                            .compareTo(new BigDecimal(pair.substring(5)))
                                    == 0)
                    .as(why)
                    .isTrue();
        }
        Stream.of(expected.getField("every_line").split(" "))
                .filter(pair -> !pair.isEmpty())
                .map(pair -> pair.split("="))
                .forEach(pair -> assertThat(lines)
                        .as(why)
                        .isNotEmpty()
                        .allMatch(line -> line.getField(pair[0]).equals(pair[1])));
    }

    private static BigDecimal total(List<NamedCsvRecord> lines, String column) {
        return lines.stream()
                .map(line -> new BigDecimal(line.getField(column)))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private static List<NamedCsvRecord> rows(String csv) {
        return CsvReader.builder().ofNamedCsvRecord(csv).stream().toList();
    }
}
