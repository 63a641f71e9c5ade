package io.offhook.config;

import io.offhook.model.call.Carrier;
import io.offhook.text.Table;
import java.util.HashMap;
import java.util.Map;

/** Who the carriers are, from {@code carriers.csv}. One that is not listed goes by its code alone. */
public record Carriers(Map<Integer, Details> byCode) {
    static final Table.Columns COLUMNS = Table.Columns.of("carrier", "name,account,billing_address,ss7_messages");
    static final Carriers NONE = new Carriers(Map.of());
    private static final Details UNLISTED = new Details("", "", "", false);

    public record Details(String name, String account, String address, boolean buysSignaling) {}

    static Carriers read(String file, byte[] content) {
        Map<Integer, Details> byCode = new HashMap<>();
        for (Table.Row row : Table.read(file, content, COLUMNS)) {
            if (byCode.put(
                            row.required("carrier", Carrier::parse),
                            new Details(
                                    row.text("name"),
                                    row.text("account"),
                                    row.text("billing_address"),
                                    row.flag("ss7_messages", false)))
                    != null) {
                throw row.mistake("carrier", "this carrier is listed twice: remove one row");
            }
        }
        return new Carriers(byCode);
    }

    public Details of(int carrier) {
        return byCode.getOrDefault(carrier, UNLISTED);
    }
}
