package io.offhook.report.statement;

import io.offhook.report.table.Report;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The stored form of a table: its columns, and each cell as it is shown. */
final class StoredTables {
    /** Stored by ordinal. */
    private enum Kind {
        BLANK,
        TEXT,
        NUMBER,
        MONEY,
        SUBTOTAL
    }

    private StoredTables() {}

    static Packer pack(Report table, Packer out) {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        table.rows().writeTo(cells -> rows.add(Arrays.asList(cells)));
        return out.texts(table.columns()).list(rows, (row, each) -> each.list(row, StoredTables::packCell));
    }

    static Report unpack(Unpacker in) {
        List<String> columns = in.list(Unpacker::text);
        List<@Nullable Object[]> rows = in.list(StoredTables::unpackRow);
        return new Report(columns, row -> rows.forEach(row::add), Set.of());
    }

    private static void packCell(@Nullable Object cell, Packer out) {
        if (cell instanceof Subtotal subtotal) {
            out.choice(Kind.SUBTOTAL).text(subtotal.toString()).number(subtotal.rows());
        } else if (cell == null) {
            out.choice(Kind.BLANK);
        } else {
            out.choice(cell instanceof Report.Money ? Kind.MONEY : cell instanceof Number ? Kind.NUMBER : Kind.TEXT)
                    .text(Report.text(cell));
        }
    }

    private static @Nullable Object[] unpackRow(Unpacker in) {
        @Nullable Object[] cells = new Object[in.integer()];
        for (int i = 0; i < cells.length; i++) {
            cells[i] = switch (in.choice(Kind.values())) {
                case BLANK -> null;
                case TEXT -> in.text();
                case NUMBER -> new BigDecimal(in.text());
                case MONEY -> money(in);
                case SUBTOTAL -> new Subtotal(money(in), in.integer());
            };
        }
        return cells;
    }

    static Report.Money money(Unpacker in) {
        return new Report.Money(new BigDecimal(in.text()));
    }
}
