package io.offhook.runtime.node;

import io.offhook.core.entry.Entry;
import java.util.concurrent.CompletableFuture;

/** Makes entries last, in the order given. Once one fails, all after it fail. */
interface EntryJournal {
    EntryJournal NONE = (id, entry) -> CompletableFuture.completedFuture(id);

    CompletableFuture<Long> append(long id, Entry entry);
}
