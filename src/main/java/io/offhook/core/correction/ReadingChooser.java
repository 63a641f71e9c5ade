package io.offhook.core.correction;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.Correction;
import io.offhook.core.measure.CallMeasurer;
import io.offhook.core.measure.CellKey;
import io.offhook.core.period.DaySet;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Refusal;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how each record is read when the journal is read again: by the latest reprocess that came after it and covers it,
 * and with none, by the configuration that was in force when it came.
 */
final class ReadingChooser {
    private record Place(String endOffice, int day) {
        static final Place IGNORED = new Place("(ignored)", Refusal.NO_DAY);
    }

    /**
     * A reprocess. It covers a record that lies in its days and at its office's switch, as read either before it or by it.
     *
     * @param window the periods that it worked out, beyond which it moves no call. Null while that is not settled
     */
    record Overlay(
            long token,
            Configuration reading,
            CallMeasurer measurer,
            int fromDay,
            String endOffice,
            SharedState shared,
            @Nullable DaySet window) {
        boolean covers(String office, int day) {
            return (endOffice.isEmpty() || shared.shareSwitch(endOffice, office))
                    && (day == Refusal.NO_DAY || day >= fromDay);
        }
    }

    private final CorrectionPlan plan;
    private final List<Overlay> overlays = new ArrayList<>();
    private final Map<Configuration, BatchDecoder> decoders = new HashMap<>();
    private final Map<Configuration, Batch> decoded = new HashMap<>();
    private final List<Batch> batches = new ArrayList<>();
    private @Nullable ReadingChooser forOneRecord;
    private @Nullable Chunk chunk;

    ReadingChooser(CorrectionPlan plan) {
        this.plan = plan;
        for (Correction correction : plan.corrections) {
            if (correction.change() instanceof Correction.Reprocess reprocess) {
                Configuration configuration = SharedState.configuration(plan.live, reprocess.configuration());
                DaySet window =
                        correction.extent() == null ? null : correction.extent().usage();
                overlays.add(new Overlay(
                        correction.token(),
                        configuration,
                        new CallMeasurer(configuration),
                        plan.firstDayOf(reprocess),
                        reprocess.endOffice(),
                        plan.shared,
                        window));
            }
        }
    }

    List<Overlay> among(List<Correction> later) {
        return overlays.stream()
                .filter(overlay -> later.stream().anyMatch(correction -> correction.token() == overlay.token))
                .toList();
    }

    /** The last chunk given to {@link #choose}, in one reading. It is decoded when first asked for. */
    Batch batch(Configuration reading) {
        return decoded.computeIfAbsent(reading, any -> {
            if (batches.size() == decoded.size()) {
                batches.add(new Batch());
            }
            return decoders.computeIfAbsent(reading, key -> new BatchDecoder(reading))
                    .decode(requireNonNull(chunk), batches.get(decoded.size()));
        });
    }

    /** The last overlay's reading, or with none the one given. */
    static Configuration latest(Configuration asItCame, List<Overlay> later) {
        return later.isEmpty() ? asItCame : later.get(later.size() - 1).reading;
    }

    /** Each once. Runs of one reading are the rule, so this is quick. */
    static List<Configuration> distinct(@Nullable Configuration[] chosen) {
        Set<Configuration> readings = new LinkedHashSet<>();
        for (int record = 0; record < chosen.length; record++) {
            Configuration reading = chosen[record];
            if (reading != null && (record == 0 || !reading.equals(chosen[record - 1]))) {
                readings.add(reading);
            }
        }
        return List.copyOf(readings);
    }

    /** The reading of one record that is being tried again. It leaves the batches of the last chunk alone. */
    Configuration ofRecord(Arrival arrival, Configuration inForce, List<Overlay> later) {
        if (later.isEmpty()) {
            return inForce;
        }
        forOneRecord = forOneRecord == null ? new ReadingChooser(plan) : forOneRecord;
        return Arrays.stream(
                        forOneRecord.choose(arrival.entry(), arrival.origin().asChunk(), inForce, later))
                .findFirst()
                .orElse(inForce);
    }

    /**
     * For each of a chunk's records, its reading.
     *
     * @param later the reprocesses that came after the chunk
     */
    Configuration[] choose(long entry, Chunk next, Configuration asItCame, List<Overlay> later) {
        chunk = next;
        decoded.clear();
        Configuration latest = latest(asItCame, later);
        Configuration[] chosen = new Configuration[batch(latest).records()];
        if (later.isEmpty() || coversAll(later.get(later.size() - 1), entry, next.loadDay())) {
            Arrays.fill(chosen, latest);
            return chosen;
        }
        Arrays.fill(chosen, asItCame);
        Place[] before = places(asItCame, chosen.length);
        for (Overlay overlay : later) {
            Place[] after = places(overlay.reading, chosen.length);
            for (int record = 0; record < chosen.length; record++) {
                if (covers(overlay, before[record], after[record])) {
                    chosen[record] = overlay.reading;
                    before[record] = after[record];
                }
            }
        }
        return chosen;
    }

    /** Spares the other readings being decoded. A record with no day may have had one before, so only plain rows can tell. */
    private boolean coversAll(Overlay overlay, long entry, LoadDay part) {
        Batch batch = batch(overlay.reading);
        Load load = plan.loads.get(part);
        return overlay.endOffice.isEmpty()
                && (overlay.fromDay == 0
                        || (batch.firstDay() >= overlay.fromDay
                                && load != null
                                && load.reach.entriesWithin(0, 24 * (overlay.fromDay + 1)).stream()
                                        .noneMatch(range -> range.has(entry))
                                && IntStream.range(0, batch.size())
                                        .noneMatch(row -> batch.kind(row) == Batch.EXCEPTION)));
    }

    private boolean covers(Overlay overlay, Place before, Place after) {
        int day = Math.max(before.day, after.day);
        if (!overlay.covers(before.endOffice, day) && !overlay.covers(after.endOffice, day)) {
            return false;
        }
        if (day == Refusal.NO_DAY && overlay.fromDay > 0 && after.equals(Place.IGNORED)) {
            // It may be of an earlier period, and have been recycled and billed there, so it stays a suspended record.
            return false;
        }
        DaySet window = overlay.window == null ? plan.window : overlay.window;
        boolean crosses = before.day != Refusal.NO_DAY
                && after.day != Refusal.NO_DAY
                && window.has(before.day) != window.has(after.day);
        if (crosses && overlay.window == null) {
            throw new StartAgain(window.plus(DaySet.of(before.day, before.day)).plus(DaySet.of(after.day, after.day)));
        }
        return !crosses;
    }

    private Place[] places(Configuration reading, int records) {
        Batch batch = batch(reading);
        Place[] places = new Place[Math.max(records, batch.records())];
        Arrays.fill(places, new Place("", Refusal.NO_DAY));
        for (int row = batch.size() - 1; row >= 0; row--) {
            places[batch.record(row)] = place(batch, row, reading.network());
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
        return batch.unusual(row) instanceof Batch.Refused refused
                ? new Place(refused.refusal().endOffice(), Refusal.NO_DAY)
                : Place.IGNORED;
    }

    /** The reading of a call that was assembled from events, which goes by its seizure alone. */
    static Configuration ofCall(String endOffice, long seizedMs, Configuration inForce, List<Overlay> later) {
        Configuration reading = inForce;
        for (Overlay overlay : later) {
            EndOffice office = overlay.reading.network().office(endOffice);
            if (office != null && overlay.covers(endOffice, overlay.measurer.day(office, seizedMs))) {
                reading = overlay.reading;
            }
        }
        return reading;
    }
}
