package io.offhook.report;

import io.offhook.text.Decimals;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A table that is produced row by row. A cell is text, a number, {@link Money}, or null for blank.
 *
 * @param summed the columns that a table for people adds up
 */
public record Report(List<String> columns, Rows rows, Set<String> summed) {
    /** An amount that is shown with at least its cents. */
    public record Money(BigDecimal dollars) {
        public static @Nullable Money of(@Nullable BigDecimal dollars) {
            return dollars == null ? null : new Money(dollars);
        }

        @Override
        public String toString() {
            BigDecimal plain = dollars.stripTrailingZeros();
            return plain.setScale(Math.max(2, plain.scale())).toPlainString();
        }
    }

    public interface Rows {
        void writeTo(Row row);
    }

    public interface Row {
        void add(@Nullable Object... cells);
    }

    /** Takes the columns as a CSV header. */
    public static Report of(String columns, Rows rows) {
        return new Report(List.of(columns.split(",")), rows, Set.of());
    }

    public Report summing(String... names) {
        return new Report(columns, rows, Set.of(names));
    }

    public Report page(long offset, long limit) {
        Rows some = row -> {
            long[] index = {0};
            rows.writeTo(cells -> {
                if (index[0]++ >= offset && index[0] - offset <= limit) {
                    row.add(cells);
                }
            });
        };
        return new Report(columns, some, summed);
    }

    static String text(@Nullable Object cell) {
        return cell == null ? "" : cell instanceof BigDecimal number ? Decimals.plain(number) : cell.toString();
    }

    static boolean isNumber(@Nullable Object cell) {
        return cell instanceof Number || cell instanceof Money;
    }
}
