package io.offhook.core.billing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.model.network.Network;
import io.offhook.store.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.YearMonth;
import java.util.List;
import java.util.Optional;

/** An end office's usage and charges for one period. */
public record Bill(List<UsageLine> lines, List<Charge> charges) {
    private static final String FROZEN = "bill/";

    /** Loaded only once a period is closed, which a one-shot run never pays for. */
    private static final class Json {
        static final ObjectMapper MAPPER = new ObjectMapper();
    }

    static Optional<Bill> frozen(Store store, YearMonth period, String endOffice) {
        byte[] stored = store.get(key(period, endOffice));
        try {
            return stored == null ? Optional.empty() : Optional.of(Json.MAPPER.readValue(stored, Bill.class));
        } catch (IOException damaged) {
            throw new UncheckedIOException(damaged);
        }
    }

    void freeze(Store store, YearMonth period, String endOffice) {
        try {
            store.put(key(period, endOffice), Json.MAPPER.writeValueAsBytes(this));
        } catch (JsonProcessingException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    private static String key(YearMonth period, String endOffice) {
        return FROZEN + period + "/" + Store.step(Network.canonical(endOffice));
    }
}
