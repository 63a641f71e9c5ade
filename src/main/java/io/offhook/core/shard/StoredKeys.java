package io.offhook.core.shard;

import io.offhook.core.supervision.LinkLog;
import io.offhook.core.supervision.Switchboard;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.SharedState;
import io.offhook.input.record.Refusal;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.Map;
import java.util.Optional;

/** Says where a key belongs when every shard has a store of its own. */
public final class StoredKeys {
    /** The kinds of key that belong to an end office, and the step of the key that names it. */
    private static final Map<String, Integer> OFFICE_STEP = Map.of(
            "ledger",
            2,
            "bill",
            2,
            "enrolled",
            2,
            "estimate",
            2,
            "toll",
            2,
            "long-call",
            1,
            "heard",
            1,
            "restated",
            1,
            "void-bill",
            3);

    private StoredKeys() {}

    /** What belongs neither to an end office nor to everyone goes to the first. */
    public static boolean belongsTo(String anyKey, byte[] value, Ownership owner) {
        String key = Generation.bare(anyKey);
        if (key.startsWith(Suspended.KEY) || key.startsWith(Suspended.WRITTEN_OFF)) {
            return owner.ownsOffice(Refusal.unpack(new Unpacker(value)).endOffice());
        }
        String[] steps = key.split("/");
        return Switchboard.officeOf(key)
                .or(() -> Optional.ofNullable(OFFICE_STEP.get(steps[0])).map(step -> Store.name(steps[step])))
                .map(owner::ownsOffice)
                .orElse(owner.index() == 0 || key.startsWith(SharedState.CONFIGURATION) || key.startsWith(LinkLog.KEY));
    }

    /** Whether only the shard that stored it ever reads it. */
    public static boolean isPrivate(String anyKey) {
        String key = Generation.bare(anyKey);
        return Switchboard.isWorkingState(key) || key.startsWith(NextGeneration.TAIL);
    }
}
