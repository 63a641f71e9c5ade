package io.offhook.core.shard;

import io.offhook.core.usage.DailyUsage;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.GenerationIdentities;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.Revision;
import io.offhook.core.usage.SeenIdentities;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.UsageIndex;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;

/** A shard's part in a correction: it takes in the new generation, holds what comes after the cut, and clears up. */
final class NextGeneration {
    static final String TAIL = "tail/";

    /** The open periods' ledger as it stood at the cut, to tell what the correction changes. */
    static final String BEFORE = "before/";

    private static final String DISCARD = "discard/";
    private static final int DISCARDED_AT_ONCE = 5000;

    /** A report that began before the swap may still be reading the old generation. */
    private static final long DISCARD_AFTER_MS = 10 * Times.MINUTE_MS;

    interface HeldEntry {
        void accept(long id, Entry entry, long quietMs);
    }

    private final Ownership ownership;
    private final Store whole;
    private final SeenIdentities allSeen;

    NextGeneration(Ownership ownership, Store whole, SeenIdentities allSeen) {
        this.ownership = ownership;
        this.whole = whole;
        this.allSeen = allSeen;
    }

    void take(CorrectionStep.Part part, Revision revision) {
        if (ownership.lead()) {
            Store next = Generation.of(whole, revision.begun());
            part.values().forEach(value -> next.put(value.key(), value.bytes()));
        }
        part.forEachIdentity(ownership, GenerationIdentities.of(allSeen, revision.begun())::add);
    }

    /** The books must have been flushed. */
    void keepOpenLedger(Revision revision, Periods periods) {
        Store current = Generation.of(whole, revision.generation());
        Store next = Generation.of(whole, revision.begun());
        for (YearMonth period : UsageIndex.periods(current)) {
            if (!periods.isClosed(period)) {
                UsageIndex.offices(current, period).stream()
                        .filter(ownership::ownsOffice)
                        .forEach(office -> current.forEach(
                                DailyUsage.prefix(period, office), (key, value) -> next.put(BEFORE + key, value)));
            }
        }
    }

    void hold(long id, Entry entry, long quietMs, Revision revision) {
        if (revision.isCut() && ownership.lead()) {
            Generation.of(whole, revision.begun())
                    .put(
                            TAIL + Store.step(id),
                            new Packer()
                                    .number(id)
                                    .number(quietMs)
                                    .bytes(EntryCodec.toBytes(entry))
                                    .toBytes());
        }
    }

    void forEachHeld(Revision revision, HeldEntry visitor) {
        Generation.of(whole, revision.generation()).forEach(TAIL, (key, value) -> {
            Unpacker in = new Unpacker(value);
            long id = in.number();
            long quietMs = in.number();
            visitor.accept(id, EntryCodec.read(new Unpacker(in.bytes())), quietMs);
        });
    }

    /** Marks a generation for deletion, but for the periods that it is needed for. */
    void discard(int generation, Collection<YearMonth> kept, SharedState shared) {
        GenerationIdentities.forgetAll(allSeen, generation);
        if (!ownership.lead()) {
            return;
        }
        Generation.OTHERS.forEach(kind -> discard(generation, kind + "/", shared));
        for (String kind : Generation.BY_PERIOD) {
            if (kept.isEmpty()) {
                discard(generation, kind + "/", shared);
            } else {
                shared.inUse().used().stream()
                        .filter(period -> !kept.contains(period))
                        .forEach(period -> discard(generation, kind + "/" + period + "/", shared));
            }
        }
    }

    void discardInForce(String start, SharedState shared) {
        if (ownership.lead()) {
            discard(shared.revision().generation(), start, shared);
        }
    }

    private void discard(int generation, String start, SharedState shared) {
        whole.put(
                DISCARD + Store.step(shared.running().ms() + DISCARD_AFTER_MS) + "/" + Generation.prefix(generation)
                        + start,
                new byte[0]);
    }

    /** Deletes some of what is due, and says whether more may be. */
    boolean deleteSome(long runningMs) {
        int[] left = {ownership.lead() ? DISCARDED_AT_ONCE : -1};
        whole.scan(DISCARD, (key, none) -> {
            String[] steps = key.split("/", 3);
            if (left[0] <= 0 || HexFormat.fromHexDigitsToLong(steps[1]) > runningMs) {
                return false;
            }
            List<String> doomed = new ArrayList<>();
            whole.scan(steps[2], (found, value) -> doomed.add(found) && --left[0] > 0);
            doomed.forEach(whole::delete);
            if (left[0] > 0) {
                whole.delete(key);
            }
            return true;
        });
        return left[0] == 0;
    }
}
