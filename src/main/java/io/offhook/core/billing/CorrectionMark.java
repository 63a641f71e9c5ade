package io.offhook.core.billing;

import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.state.KeyKind;
import io.offhook.model.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;

/**
 * The mark that a bill is to put an end office's closed period right.
 *
 * @param configuration the fingerprint whose factors and rates govern that usage from then on
 */
public record CorrectionMark(String endOffice, YearMonth usagePeriod, YearMonth period, String configuration) {
    private static final String KEY = KeyKind.RESTATED.prefix();

    /** An end office's, or with an empty name all; each usage period's oldest first. */
    public static List<CorrectionMark> read(Store store, String endOffice) {
        List<CorrectionMark> marks = new ArrayList<>();
        store.forEach(endOffice.isEmpty() ? KEY : prefix(endOffice), (key, value) -> {
            Unpacker in = new Unpacker(value);
            marks.add(new CorrectionMark(
                    in.text(), TypedValues.period(in.text()), TypedValues.period(in.text()), in.text()));
        });
        return marks;
    }

    public void write(Store store) {
        store.put(
                key(),
                new Packer()
                        .text(endOffice)
                        .text(usagePeriod.toString())
                        .text(period.toString())
                        .text(configuration)
                        .toBytes());
        UsageIndex.add(store, period, endOffice);
    }

    public void delete(Store store) {
        store.delete(key());
    }

    private String key() {
        return prefix(endOffice) + usagePeriod + "/" + period;
    }

    private static String prefix(String endOffice) {
        return KEY + Store.step(Network.canonical(endOffice)) + "/";
    }
}
