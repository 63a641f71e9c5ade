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
import java.util.stream.Stream;

/** Says where a key belongs when every shard has a store of its own. */
public final class StoredKeys {
    /** The kinds of key that belong to an end office, and the step of the key that names it. */
    private static final Map<String, Integer> OFFICE_STEP = Map.ofEntries(
            Map.entry("ledger", 2),
            Map.entry("bill", 2),
            Map.entry("enrolled", 2),
            Map.entry("estimate", 2),
            Map.entry("toll", 2),
            Map.entry("long-call", 1),
            Map.entry("heard", 1),
            Map.entry("restated", 1),
            Map.entry("void-bill", 3),
            Map.entry("seizure", 2),
            Map.entry("unended", 2),
            Map.entry("unbilled", 2));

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
                .orElse(owner.index() == 0
                        || key.startsWith(SharedState.CONFIGURATION)
                        || key.startsWith(LinkLog.KEY)
                        || key.equals(FirstEdition.KEY));
    }

    /** Whether only the shard that stored it ever reads it. */
    public static boolean isPrivate(String anyKey) {
        String key = Generation.bare(anyKey);
        return Switchboard.isWorkingState(key)
                || Stream.of(NextGeneration.TAIL, Seizures.KEY, Seizures.UNENDED)
                        .anyMatch(key::startsWith);
    }
}
