package io.offhook.server.compare;

import static java.util.stream.Collectors.joining;

import io.offhook.core.usage.Basis;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.report.compare.Call;
import io.offhook.report.compare.CallSet;
import io.offhook.text.Labels;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Reads the calls behind a server's bill, as it exports them, as one side of a comparison. */
public final class BilledExport {
    private final CallSet calls;
    private long corrections;

    public BilledExport(CallSet calls) {
        this.calls = calls;
    }

    /** @param row gives each column's text */
    public void add(UnaryOperator<String> row) {
        Basis basis = Labels.parse(Basis.values(), row.apply("basis"));
        if (basis.corrects()) {
            corrections++;
        } else if (basis == Basis.RECORDED) {
            calls.add(call(row));
        }
    }

    public List<String> leftOut() {
        return corrections == 0
                ? List.of()
                : List.of(corrections + " of our rows correct earlier bills, and are left out.");
    }

    /** A call that came in parts has several rows, which add up. */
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
