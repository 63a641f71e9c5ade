package io.offhook.config;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.States;
import io.offhook.model.tariff.Bucket;
import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Amounts agreed with carriers, such as the settlement of a dispute, from {@code adjustments.csv}. */
public record Adjustments(List<Row> rows) {
    /** What stands for a rate element in the reports of charges. */
    public static final String ELEMENT = "adjustment";

    static final Table.Columns COLUMNS = Table.Columns.of("period,carrier,amount,reason", "state,bucket");

    private static final Pattern DOLLARS = Pattern.compile("-?((\\d{1,3}(,\\d{3}){1,3}|\\d{1,12})(\\.\\d*)?|\\.\\d+)");

    /**
     * @param amount in dollars, and negative for a credit
     * @param state empty if not given
     * @param place its file and line
     */
    public record Row(
            YearMonth period,
            int carrier,
            BigDecimal amount,
            String reason,
            String state,
            @Nullable Bucket bucket,
            String place) {
        private Row anywhere() {
            return new Row(period, carrier, amount, reason, state, bucket, "");
        }
    }

    /** It reads that one file, whatever is wrong with the others. */
    public static Adjustments in(ConfigurationFiles files) {
        return files.find("adjustments")
                .map(name -> read(name, files.content(name)))
                .orElse(new Adjustments(List.of()));
    }

    private static Adjustments read(String file, byte[] content) {
        return new Adjustments(Table.read(file, content, COLUMNS).stream()
                .map(row -> new Row(
                        row.required("period", TypedValues::period),
                        row.required("carrier", Carrier::parse),
                        row.required("amount", Adjustments::dollars),
                        row.required("reason").replaceAll("\\s+", " "),
                        row.optional("state", States::parse).orElse(""),
                        row.choice("bucket", Bucket.values()).orElse(null),
                        file + ", line " + row.line()))
                .toList());
    }

    /** As a spreadsheet shows money: {@code -12.5}, {@code -$1,200.00} or {@code ($12.50)}. A decimal comma is taken where it cannot be a thousands mark. */
    private static BigDecimal dollars(String typed) {
        String plain = typed.replaceAll("\\$|(?<!\\d)\\h|\\h(?!\\d)", "")
                .replace('\u2212', '-')
                .replaceFirst("^\\((.*)\\)$", "-$1")
                .replaceFirst("^\\+", "")
                .replaceFirst("^(-?\\d+),(\\d\\d?)$", "$1.$2");
        if (!DOLLARS.matcher(plain).matches()) {
            throw new IllegalArgumentException("write dollars and cents, such as -125.40 for a credit");
        }
        BigDecimal exact = new BigDecimal(plain.replace(",", ""));
        BigDecimal cents = exact.setScale(2, RoundingMode.HALF_UP);
        // A workbook keeps binary fractions, which are a hair off the cent. Three decimals may be a thousands mark.
        if (exact.scale() == 3 || exact.subtract(cents).abs().compareTo(new BigDecimal("0.000001")) > 0) {
            throw new IllegalArgumentException("write whole cents");
        }
        return cents;
    }

    public List<Row> of(YearMonth period) {
        return rows.stream().filter(row -> row.period.equals(period)).toList();
    }

    /** The first of a period's rows that is new or changed since another version of the file. */
    public Optional<Row> firstNotIn(Adjustments other, YearMonth period) {
        List<Row> unmatched =
                other.of(period).stream().map(Row::anywhere).collect(Collectors.toCollection(ArrayList::new));
        for (Row row : of(period)) {
            if (!unmatched.remove(row.anywhere())) {
                return Optional.of(row);
            }
        }
        return Optional.empty();
    }

    /** Warnings of rows that are legal, and hardly ever meant. */
    Stream<String> implausible(Configuration configuration, LocalDate today) {
        Set<Row> seen = new HashSet<>();
        List<String> warnings = new ArrayList<>();
        for (Row row : rows) {
            if (!seen.add(row.anywhere())) {
                warnings.add(row.place + " repeats an earlier row, and both are billed");
            }
            if (!configuration.carriers().byCode().isEmpty()
                    && !configuration.carriers().byCode().containsKey(row.carrier)) {
                warnings.add(row.place + ": carriers.csv does not list carrier " + Carrier.label(row.carrier));
            }
            if (!row.state.isEmpty()
                    && configuration.network().offices().stream()
                            .noneMatch(office -> office.state().equals(row.state))) {
                warnings.add(row.place + ": no end office is in " + row.state);
            }
            if (row.period.isAfter(YearMonth.from(today).plusYears(1))) {
                warnings.add(row.place + ": " + row.period + " is over a year away");
            }
        }
        return warnings.stream();
    }

    public static BigDecimal total(List<Row> rows) {
        return rows.stream().map(Row::amount).reduce(BigDecimal.ZERO, BigDecimal::add);
    }
}
