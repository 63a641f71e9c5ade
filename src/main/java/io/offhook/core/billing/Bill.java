package io.offhook.core.billing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.core.state.KeyKind;
import io.offhook.model.network.Network;
import io.offhook.store.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** An end office's usage and charges for one period. */
public record Bill(List<UsageLine> lines, List<Charge> charges) {
    static final Bill EMPTY = new Bill(List.of(), List.of());

    private static final String FROZEN = KeyKind.BILL.prefix();
    private static final String VOID = KeyKind.VOID_BILL.prefix();

    /** Loaded only once a period is closed, which a one-shot run never pays for. */
    private static final class Json {
        static final ObjectMapper MAPPER = new ObjectMapper();
    }

    private static String unbilledKey(YearMonth period, String endOffice) {
        return "unbilled/" + period + "/" + Store.step(Network.canonical(endOffice));
    }

    static Optional<Bill> frozen(Store store, YearMonth period, String endOffice) {
        return Optional.ofNullable(store.get(key(period, endOffice)))
                .map(Bill::parse)
                .or(() -> Optional.ofNullable(store.get(unbilledKey(period, endOffice)))
                        .map(mark -> EMPTY));
    }

    /** An end office that had no bill when a period closed must not gain one when a correction gives it usage there. */
    public static void keepEmpty(Store store, YearMonth period, String endOffice) {
        if (frozen(store, period, endOffice).isEmpty()) {
            store.put(unbilledKey(period, endOffice), new byte[0]);
        }
    }

    void freeze(Store store, YearMonth period, String endOffice) {
        store.put(key(period, endOffice), toBytes());
    }

    byte[] toBytes() {
        try {
            return Json.MAPPER.writeValueAsBytes(this);
        } catch (JsonProcessingException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /** Sets a reopened period's bills aside for good, under the time of the close that made them. */
    public static void makeVoid(Store store, YearMonth period, long closedMs) {
        store.forEach(FROZEN + period + "/", (key, value) -> {
            store.put(VOID + Store.step(closedMs) + key.substring(FROZEN.length() - 1), value);
            store.delete(key);
        });
    }

    /** A period's void bills, by the time of their close. */
    public static SortedMap<Long, List<Bill>> voided(Store store, YearMonth period) {
        SortedMap<Long, List<Bill>> bills = new TreeMap<>();
        store.forEach(VOID, (key, value) -> {
            String[] steps = key.split("/");
            if (steps[2].equals(period.toString())) {
                bills.computeIfAbsent(HexFormat.fromHexDigitsToLong(steps[1]), any -> new ArrayList<>())
                        .add(parse(value));
            }
        });
        return bills;
    }

    static Bill parse(byte[] stored) {
        try {
            return Json.MAPPER.readValue(stored, Bill.class);
        } catch (IOException damaged) {
            throw new UncheckedIOException(damaged);
        }
    }

    static String key(YearMonth period, String endOffice) {
        return FROZEN + period + "/" + Store.step(Network.canonical(endOffice));
    }
}
