package io.offhook.core.shard;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.usage.CellKey;
import io.offhook.input.record.Chunk;
import io.offhook.input.record.Edition;
import io.offhook.input.record.Refusal;
import io.offhook.model.network.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how each record is read when the journal is read again: by the latest reprocess that covers it, and with none,
 * by the configuration that was in force when it came.
 */
final class Readings {
    /** @param edition null for the record's own */
    record Reading(Configuration configuration, @Nullable Edition edition) {
        List<?> key() {
            return Arrays.asList(configuration.fingerprint(), edition);
        }
    }

    /** A reprocess. It covers a record that lies in its days and at its office, as read either before it or by it. */
    record Overlay(long token, Reading reading, int fromDay, String endOffice) {
        boolean covers(Place place) {
            return (endOffice.isEmpty() || endOffice.equals(Network.canonical(place.endOffice)))
                    && (place.day == Refusal.NO_DAY || place.day >= fromDay);
        }
    }

    record Place(String endOffice, int day) {}

    private final Map<List<?>, BatchDecoder> decoders = new HashMap<>();
    private final List<Batch> batches = new ArrayList<>();
    private final BitSet decoded = new BitSet();
    private final int floorDay;
    private List<Overlay> overlays = List.of();
    private @Nullable Reading base;
    private @Nullable Chunk chunk;

    /** @param floorDay the first day that is worked out again. No reprocess may move a call to before it */
    Readings(int floorDay) {
        this.floorDay = floorDay;
    }

    /** Readings are then numbered: 0 is the first given, and each overlay's follows. */
    void start(Chunk next, Reading asItCame, List<Overlay> later) {
        chunk = next;
        base = asItCame;
        overlays = later;
        decoded.clear();
    }

    Reading reading(int number) {
        return number == 0 ? requireNonNull(base) : overlays.get(number - 1).reading;
    }

    /** The chunk in one reading, decoded when first asked for. */
    Batch batch(int number) {
        while (batches.size() <= number) {
            batches.add(new Batch());
        }
        if (!decoded.get(number)) {
            decoded.set(number);
            Reading reading = reading(number);
            decoders.computeIfAbsent(reading.key(), any -> new BatchDecoder(reading.configuration))
                    .decode(requireNonNull(chunk).readIn(reading.edition), batches.get(number));
        }
        return batches.get(number);
    }

    /** For each record, the number of its reading. */
    int[] choose() {
        Batch latest = batch(overlays.size());
        int[] chosen = new int[latest.records()];
        if (overlays.isEmpty() || coversAll(overlays.get(overlays.size() - 1), latest)) {
            Arrays.fill(chosen, overlays.size());
            return chosen;
        }
        Place[] before = places(0, chosen.length);
        for (int number = 1; number <= overlays.size(); number++) {
            Overlay overlay = overlays.get(number - 1);
            Place[] after = places(number, chosen.length);
            for (int record = 0; record < chosen.length; record++) {
                if (covers(overlay, before[record], after[record])) {
                    chosen[record] = number;
                    before[record] = after[record];
                }
            }
        }
        return chosen;
    }

    /** A record with no day may have had one before, so only a batch of plain rows can tell. */
    private boolean coversAll(Overlay overlay, Batch batch) {
        return overlay.endOffice.isEmpty()
                && batch.firstDay() >= Math.max(overlay.fromDay, floorDay)
                && (overlay.fromDay == Integer.MIN_VALUE
                        || IntStream.range(0, batch.size()).noneMatch(row -> batch.kind(row) == Batch.EXCEPTION));
    }

    private boolean covers(Overlay overlay, Place before, Place after) {
        int day = Math.max(before.day, after.day);
        return (after.day == Refusal.NO_DAY || after.day >= floorDay)
                && (overlay.covers(new Place(before.endOffice, day))
                        || overlay.covers(new Place(after.endOffice, day)));
    }

    private Place[] places(int number, int records) {
        Batch batch = batch(number);
        Place[] places = new Place[Math.max(records, batch.records())];
        Arrays.fill(places, new Place("", Refusal.NO_DAY));
        for (int row = batch.size() - 1; row >= 0; row--) {
            places[batch.record(row)] =
                    place(batch, row, reading(number).configuration.network());
        }
        return places;
    }

    private static Place place(Batch batch, int row, Network network) {
        if (batch.kind(row) != Batch.EXCEPTION) {
            return new Place(
                    network.offices().get(CellKey.office(batch.cell(row))).name(), CellKey.day(batch.cell(row)));
        }
        if (batch.unusual(row) instanceof Batch.Detailed detailed) {
            return new Place(detailed.group().office().name(), detailed.day());
        }
        return new Place(
                batch.unusual(row) instanceof Batch.Refused refused
                        ? refused.refusal().endOffice()
                        : "",
                Refusal.NO_DAY);
    }
}
