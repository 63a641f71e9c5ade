package io.offhook.upgrade;

import io.offhook.core.entry.EntrySource;
import io.offhook.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongPredicate;

final class Rereading {
    static void run(Store books, EntrySource entries, LongPredicate applied, Identities identities, Path scratch)
            throws IOException {}
}
