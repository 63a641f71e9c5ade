package io.offhook.runtime.node;

import io.offhook.config.Configuration;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.UsageIndex;
import io.offhook.store.Store;
import io.offhook.text.Mistake;

/** The checks on a configuration that replaces another. */
public final class ReloadCheck {
    private ReloadCheck() {}

    public static Entry entryFor(Configuration next, Store books) {
        SharedState shared = SharedState.read(books);
        int billDay = shared.current(books).orElse(next).settings().cycle().billDay();
        if (next.settings().cycle().billDay() != billDay
                && !(UsageIndex.periods(Generation.inForce(books)).isEmpty()
                        && shared.closures().isEmpty())) {
            throw new Mistake("offhook.yaml: bill_day cannot change once usage is stored; set it back to " + billDay
                    + ", or start a new data directory");
        }
        if (next.files().toBytes().length > EntryCodec.LARGEST_COMMAND) {
            throw new Mistake("the configuration is larger than " + EntryCodec.LARGEST_COMMAND
                    + " bytes: remove unused columns and files");
        }
        return new Entry.Configure(next.files());
    }
}
