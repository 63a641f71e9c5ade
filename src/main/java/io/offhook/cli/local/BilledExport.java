package io.offhook.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.offhook.cli.replay.ApiClient;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.report.compare.Call;
import io.offhook.report.compare.CallSet;
import io.offhook.text.Labels;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.YearMonth;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the calls behind a server's bill, as it exports them, as one side of a comparison. */
final class BilledExport {
    private BilledExport() {}

    static void read(ApiClient server, YearMonth period, int carrier, CallSet calls) throws IOException {
        Map<String, String> query =
                Map.of("period", period.toString(), "carrier", Carrier.label(carrier), "format", "csv");
        try (InputStream csv = server.call("GET", "/v1/explain/calls", query, new byte[0]);
                CsvReader<NamedCsvRecord> rows =
                        CsvReader.builder().ofNamedCsvRecord(new InputStreamReader(csv, UTF_8))) {
            // An estimate's row has no call.
            rows.stream().filter(row -> !row.getField("seized").isEmpty()).forEach(row -> calls.add(call(row)));
        }
    }

    /** A call may have several rows, which add up, as when a correction reverses it and bills it again. */
    private static Call call(NamedCsvRecord row) {
        long identity = Hashing.high(
                Stream.of("end_office", "trunk_group", "direction", "circuit", "calling", "called", "seized")
                        .map(row::getField)
                        .collect(joining("\n")));
        return new Call(
                identity,
                true,
                Labels.parse(Direction.values(), row.getField("direction")),
                number(row.getField("calling")),
                number(row.getField("called")),
                time(row.getField("seized")),
                time(row.getField("answered")),
                time(row.getField("released")),
                new BigDecimal(row.getField("seconds")).movePointRight(3).longValueExact());
    }

    private static long number(String shown) {
        return shown.equals(PhoneNumber.format(PhoneNumber.WITHHELD))
                ? PhoneNumber.WITHHELD
                : PhoneNumber.bare(PhoneNumber.parse(shown));
    }

    private static long time(String shown) {
        return shown.isEmpty() ? Times.NONE : Instant.parse(shown).toEpochMilli();
    }
}
