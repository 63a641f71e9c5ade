package io.offhook.report.table;

import io.offhook.text.Decimals;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.Deque;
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

    private static final class PageFull extends RuntimeException {
        private static final long serialVersionUID = 1;

        PageFull() {
            super(null, null, false, false);
        }
    }

    /** Takes the columns as a CSV header. */
    public static Report of(String columns, Rows rows) {
        return new Report(List.of(columns.split(",")), rows, Set.of());
    }

    public Report summing(String... names) {
        return new Report(columns, rows, Set.of(names));
    }

    /** All its rows are held in memory. */
    public Report reversed() {
        return new Report(
                columns,
                row -> {
                    Deque<@Nullable Object[]> all = new ArrayDeque<>();
                    rows.writeTo(all::push);
                    all.forEach(row::add);
                },
                summed);
    }

    public Report page(long offset, long limit) {
        Rows some = row -> {
            long[] index = {0};
            try {
                rows.writeTo(cells -> {
                    if (index[0]++ >= offset) {
                        row.add(cells);
                    }
                    if (index[0] - offset >= limit) {
                        throw new PageFull();
                    }
                });
            } catch (PageFull full) {
                // The later periods need not be worked out.
            }
        };
        return new Report(columns, some, summed);
    }

    public static String text(@Nullable Object cell) {
        return cell == null
                ? ""
                : cell instanceof String text
                        ? text
                        : cell instanceof BigDecimal number ? Decimals.plain(number) : cell.toString();
    }

    public static boolean isNumber(@Nullable Object cell) {
        return cell instanceof Number || cell instanceof Money;
    }
}
