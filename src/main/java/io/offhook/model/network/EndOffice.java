package io.offhook.model.network;

import io.offhook.model.call.Hashing;
import io.offhook.model.tariff.Tariff;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A switch of the Company, or the exchanges in one place that another office's switch serves.
 *
 * @param index its place in {@link Network#offices()}
 * @param place its state's number
 * @param zoneIndex the same for all offices of a zone, to index caches by
 * @param tariff null at an office that only resells
 * @param exchanges each of six digits, or of seven for a block of a thousand numbers
 * @param host the end office whose switch serves it, or empty if it has its own
 */
public record EndOffice(
        int index,
        String name,
        int lane,
        String state,
        int place,
        ZoneId zone,
        int zoneIndex,
        @Nullable Tariff tariff,
        String territory,
        int pointCode,
        int sensorId,
        @Nullable Coordinates coordinates,
        Addresses addresses,
        List<String> exchanges,
        String host) {
    public static final int NO_SENSOR = -1;

    /** End offices are spread over this many lanes by name, and lanes over shards or partitions. */
    public static final int LANES = 256;

    public boolean isHosted() {
        return !host.isEmpty();
    }

    public static int laneOf(String name) {
        return (int) Hashing.high(Network.canonical(name)) & (LANES - 1);
    }
}
