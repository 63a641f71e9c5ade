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
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.Decimals;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a copy of a record that the first edition billed. Today's rules may read the copy as another call, and
 * would bill it again. So a chunk that may be read differently is also read as it was then, under the last
 * configuration of that time, and looked up that way too.
 */
public final class FirstEditionCopies {
    static final String KEY = "first-edition";

    /** A date read the other way round may lie up to a year from its true day. */
    private static final int DAYS_OF_DOUBT = 366;

    private final Store store;
    private String fingerprint = "";
    private int lastDay;
    private @Nullable BatchDecoder decoder;
    private final Batch asItWas = new Batch();

    public FirstEditionCopies(Store store) {
        this.store = store;
        byte[] stored = store.get(KEY);
        if (stored != null) {
            Unpacker in = new Unpacker(stored);
            fingerprint = in.text();
            lastDay = in.integer();
        }
    }

    public void onChunk(Chunk chunk, Configuration configuration, boolean stores) {
        if (chunk.layout().edition() == Edition.FIRST) {
            wasUsed(configuration.fingerprint(), chunk.receivedMs(), stores);
        }
    }

    /** Notes that records were read in the first edition, under a configuration and up to a time. */
    public void wasUsed(String configuration, long atMs, boolean stores) {
        if (!configuration.equals(fingerprint) || atMs / Times.DAY_MS > lastDay) {
            fingerprint = configuration;
            lastDay = Math.max(lastDay, (int) (atMs / Times.DAY_MS));
            decoder = null;
            if (stores) {
                store.put(KEY, new Packer().text(fingerprint).number(lastDay).toBytes());
            }
        }
    }

    /** For each of a batch's rows, its fate if the first edition has taken it in already. Empty if none can have been. */
    Optional<IntFunction<Optional<Verdict>>> verdicts(Batch batch, LedgerWriter ledgerWriter) {
        return Optional.ofNullable(reread(batch)).map(earlier -> {
            CallMeasurer measurer = new CallMeasurer(SharedState.configuration(store, fingerprint));
            return row -> {
                if (earlier.kind(row) == Batch.EVENT) {
                    return ledgerWriter.hasEvent(
                                    earlier.identityHigh(row), earlier.identityLow(row), earlier.event(row))
                            ? Optional.of(Verdict.DUPLICATE)
                            : Optional.empty();
                }
                return earlier.unusual(row) instanceof Batch.Detailed call
                        ? verdict(
                                call, measurer.measure(call.group(), call.call()), mayStayMisdated(batch), ledgerWriter)
                        : Optional.empty();
            };
        });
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

    /** The same chunk as the first edition reads it, with calls in full; null if that cannot matter. */
    private @Nullable Batch reread(Batch batch) {
        Chunk chunk = batch.chunk();
        if (fingerprint.isEmpty()
                || !batch.readAnew
                || chunk.layout().edition() == Edition.FIRST
                || batch.firstDay() > lastDay + DAYS_OF_DOUBT) {
            return null;
        }
        decoder = decoder == null
                ? new BatchDecoder(SharedState.configuration(store, fingerprint), BatchDecoder.Depth.WHOLE)
                : decoder;
        return decoder.decode(chunk.readIn(Edition.FIRST), asItWas).records() == batch.records() ? asItWas : null;
    }

    /** A reprocess reads an old record anew, but cannot know that its file was day-first. That call stays on its wrong day. */
    private boolean mayStayMisdated(Batch batch) {
        return batch.chunk().layout().dayFirst() && batch.firstDay() <= lastDay;
    }
}
