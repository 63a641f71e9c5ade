package io.offhook.core.mediation;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.usage.CallMeasurer;
import io.offhook.core.usage.Identity;
import io.offhook.core.usage.Measurement;
import io.offhook.core.usage.SeenIdentities;
import io.offhook.core.usage.SharedState;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.edition.Edition;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.Decimals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a copy of a record that an earlier edition took in. Today's rules may read the copy as another call, and would
 * bill it again. So a chunk that may be read differently is also read as it was then, under the last configuration of that
 * time, and looked up that way too.
 */
public final class EarlierEditionCopies {
    /** A record may be dated up to a year ahead, and a date read the other way round may lie as far from its true day. */
    private static final int DAYS_OF_DOUBT = 366;

    private final Store store;
    private final Use first;
    private final Use second;
    private final Batch asMonthFirst = new Batch();

    /** When an edition was last used, and under which configuration. */
    private final class Use {
        final Edition edition;
        final String key;
        final Batch asItWas = new Batch();

        /** Empty if it was never used. */
        String fingerprint = "";

        int lastDay;

        @Nullable
        BatchDecoder decoder;

        Use(Edition edition, String key) {
            this.edition = edition;
            this.key = key;
            byte[] stored = store.get(key);
            if (stored != null) {
                Unpacker in = new Unpacker(stored);
                fingerprint = in.text();
                lastDay = in.integer();
            }
        }

        void note(String configuration, long atMs, boolean stores) {
            if (!configuration.equals(fingerprint) || atMs / Times.DAY_MS > lastDay) {
                fingerprint = configuration;
                lastDay = Math.max(lastDay, (int) (atMs / Times.DAY_MS));
                decoder = null;
                if (stores) {
                    write();
                }
            }
        }

        void write() {
            store.put(key, new Packer().text(fingerprint).number(lastDay).toBytes());
        }

        boolean mayHaveTaken(Batch batch) {
            return !fingerprint.isEmpty()
                    && batch.readAnew.contains(edition)
                    && batch.chunk().layout().edition().compareTo(edition) > 0
                    && (batch.firstDay() <= lastDay + DAYS_OF_DOUBT
                            || (isAllRefused(batch) && edition == Edition.SECOND));
        }

        boolean mayHaveMisdated(Batch batch) {
            return !fingerprint.isEmpty()
                    && batch.chunk().layout().edition().compareTo(edition) > 0
                    && batch.firstDay() <= lastDay;
        }

        /** Then it has no days to go by. */
        private static boolean isAllRefused(Batch batch) {
            return batch.firstDay() > batch.lastDay();
        }

        /** Reads the chunk as this edition does, with calls in full, and gives each row's place by its id. */
        Map<Integer, Integer> reread(Batch batch, Chunk chunk, Batch into) {
            decoder = decoder == null
                    ? new BatchDecoder(SharedState.configuration(store, fingerprint), BatchDecoder.Depth.WHOLE)
                    : decoder;
            decoder.decode(chunk.readIn(edition), into);
            Map<Integer, Integer> rows = new HashMap<>();
            for (int row = 0; row < into.size() && into.records() == batch.records(); row++) {
                rows.put(into.id(row), row);
            }
            return rows;
        }
    }

    public EarlierEditionCopies(Store store) {
        this.store = store;
        this.first = new Use(Edition.FIRST, "first-edition");
        this.second = new Use(Edition.SECOND, "second-edition");
    }

    /**
     * Notes which editions wrote a store that is being opened. Only releases after the second write its key, so a store that
     * has a configuration and lacks the key comes from before them.
     *
     * @param configuration the fingerprint of the one in force, or empty for a new store
     */
    public void onOpened(String configuration, long clockMs, boolean ofFirstEdition, boolean stores) {
        if (ofFirstEdition) {
            first.note(configuration, clockMs, stores);
        }
        if (store.get(second.key) == null) {
            second.note(configuration, clockMs, false);
            if (stores) {
                second.write();
            }
        }
    }

    public void onChunk(Chunk chunk, Configuration configuration, boolean stores) {
        Edition edition = chunk.layout().edition();
        if (edition != Edition.CURRENT) {
            (edition == Edition.FIRST ? first : second).note(configuration.fingerprint(), chunk.receivedMs(), stores);
        }
    }

    /** For each edition that may have taken in some of a batch's records, the fate of each row that it did take in. */
    List<IntFunction<Optional<Verdict>>> verdicts(Batch batch, LedgerWriter ledgerWriter) {
        if (batch.readAnew.isEmpty()) {
            return List.of();
        }
        Chunk chunk = batch.chunk();
        List<IntFunction<Optional<Verdict>>> all = new ArrayList<>();
        for (Use use : List.of(first, second)) {
            if (use.mayHaveTaken(batch)) {
                all.add(verdicts(use, use.reread(batch, chunk, use.asItWas), use.asItWas, batch, ledgerWriter));
            }
        }
        // The second edition read every connection month first.
        if (chunk.layout().dayFirst() && second.mayHaveMisdated(batch)) {
            Chunk misread = chunk.laidOut(chunk.layout().withMonthFirst());
            all.add(verdicts(second, second.reread(batch, misread, asMonthFirst), asMonthFirst, batch, ledgerWriter));
        }
        return all;
    }

    private IntFunction<Optional<Verdict>> verdicts(
            Use use, Map<Integer, Integer> rows, Batch earlier, Batch batch, LedgerWriter ledgerWriter) {
        CallMeasurer measurer = new CallMeasurer(SharedState.configuration(store, use.fingerprint));
        // A reprocess reads an old record anew, but cannot know that its file was day-first. That call stays on its
        // wrong day.
        boolean mayStayMisdated = batch.chunk().layout().dayFirst() && batch.firstDay() <= use.lastDay;
        return row -> {
            Integer was = rows.get(batch.id(row));
            if (was == null) {
                return Optional.empty();
            } else if (earlier.kind(was) == Batch.EVENT) {
                // ISUP beside SIP in a capture has kept its identities, and its group resets need all their rows.
                boolean isIsup = earlier.isTapped(was) && !SupervisionEvent.isDialog(earlier.circuit(was));
                return duplicateIf(!isIsup
                        && ledgerWriter.hasEvent(
                                earlier.identityHigh(was), earlier.identityLow(was), earlier.event(was)));
            } else if (!(earlier.unusual(was) instanceof Batch.Detailed call)) {
                return Optional.empty();
            } else if (call.call().part == CallRecord.Part.ROW) {
                return duplicateIf(ledgerWriter.hasRow(call.group(), call.call()));
            } else {
                return verdict(call, measurer.measure(call.group(), call.call()), mayStayMisdated, ledgerWriter);
            }
        };
    }

    private static Optional<Verdict> duplicateIf(boolean seen) {
        return seen ? Optional.of(Verdict.DUPLICATE) : Optional.empty();
    }

    private static Optional<Verdict> verdict(
            Batch.Detailed call, Measurement measured, boolean evenIfReprocessed, LedgerWriter ledgerWriter) {
        long before = ledgerWriter.find(call.call(), measured);
        // The first edition filed no carrier with an identity, so one that has a carrier comes from a reprocess.
        if (before == SeenIdentities.UNSEEN
                || (!evenIfReprocessed && Identity.storedCarrier(before, measured.identityLow, 0) != 0)) {
            return Optional.empty();
        }
        if (Measurement.ms(before) == Measurement.ms(measured.identityLow)
                || !ledgerWriter.isFirstRefusal(call.group(), call.call(), Reason.CONFLICT)) {
            return Optional.of(Verdict.DUPLICATE);
        }
        String message = "an earlier version billed the same call with " + Decimals.seconds(Measurement.ms(before))
                + " s: reprocess its period";
        return Optional.of(Verdict.suspended(
                Refusal.of(Reason.CONFLICT, message).at(call.group().office().name(), measured.carrier, measured.day)));
    }
}
