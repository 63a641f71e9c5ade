package io.offhook.core.mediation;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.usage.SharedState;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.edition.Edition;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a record that the first edition billed a duplicate, although it is now read as another call. A chunk that may be
 * read differently is also read as it was then, under the last configuration of that time.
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

    /** The same chunk as the first edition reads it, with calls in full; null if that cannot matter. */
    @Nullable
    Batch reread(Batch batch) {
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
    boolean mayStayMisdated(Batch batch) {
        return batch.chunk().layout().dayFirst() && batch.firstDay() <= lastDay;
    }

    Configuration configuration() {
        return SharedState.configuration(store, fingerprint);
    }
}
