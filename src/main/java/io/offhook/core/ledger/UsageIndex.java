package io.offhook.core.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.core.state.KeyKind;
import io.offhook.model.network.Network;
import io.offhook.store.Store;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Predicate;

/** The index of which periods have usage, and at which end offices. */
public final class UsageIndex {
    public static final String PERIODS = KeyKind.PERIOD.prefix();

    private static final String OFFICES = KeyKind.ENROLLED.prefix();

    private UsageIndex() {}

    public static void add(Store store, YearMonth period, String endOffice) {
        String key = OFFICES + period + "/" + Store.step(Network.canonical(endOffice));
        if (store.get(key) == null) {
            add(store, period);
            store.put(key, endOffice.getBytes(UTF_8));
        }
    }

    public static void add(Store store, YearMonth period) {
        store.put(PERIODS + period, new byte[0]);
    }

    /** Takes a period's other end offices out, and the period itself if none is left. */
    public static void retain(Store store, YearMonth period, Predicate<String> wanted) {
        store.forEach(OFFICES + period + "/", (key, value) -> {
            if (!wanted.test(new String(value, UTF_8))) {
                store.delete(key);
            }
        });
        if (offices(store, period).isEmpty()) {
            store.delete(PERIODS + period);
        }
    }

    public static NavigableSet<YearMonth> periods(Store store) {
        NavigableSet<YearMonth> periods = new TreeSet<>();
        store.forEach(PERIODS, (key, value) -> periods.add(TypedValues.period(key.substring(PERIODS.length()))));
        return periods;
    }

    public static List<String> offices(Store store, YearMonth period) {
        List<String> names = new ArrayList<>();
        store.forEach(OFFICES + period + "/", (key, value) -> names.add(new String(value, UTF_8)));
        return names;
    }
}
