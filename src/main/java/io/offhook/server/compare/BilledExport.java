package io.offhook.server.compare;

import static java.util.stream.Collectors.joining;

import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.report.compare.Call;
import io.offhook.report.compare.CallSet;
import io.offhook.text.Labels;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Reads the calls behind a server's bill, as it exports them, as one side of a comparison. */
public final class BilledExport {
    private BilledExport() {}

    /** @param row gives each column's text */
    public static void add(UnaryOperator<String> row, CallSet calls) {
        // An estimate's row has no call.
        if (!row.apply("seized").isEmpty()) {
            calls.add(call(row));
        }
    }

    /** A call may have several rows, which add up, as when a correction reverses it and bills it again. */
    private static Call call(UnaryOperator<String> row) {
        long identity = Hashing.high(
                Stream.of("end_office", "trunk_group", "direction", "circuit", "calling", "called", "seized")
                        .map(row)
                        .collect(joining("\n")));
        return new Call(
                identity,
                true,
                Labels.parse(Direction.values(), row.apply("direction")),
                number(row.apply("calling")),
                number(row.apply("called")),
                time(row.apply("seized")),
                time(row.apply("answered")),
                time(row.apply("released")),
                new BigDecimal(row.apply("seconds")).movePointRight(3).longValueExact());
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
