package io.offhook.runtime.node;

import io.offhook.config.Adjustments;
import io.offhook.config.Configuration;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.period.Periods;
import io.offhook.core.state.Generation;
import io.offhook.core.state.SharedState;
import io.offhook.model.call.Carrier;
import io.offhook.store.Store;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.time.YearMonth;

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
        requireSameKeepers(shared, shared.with(next), Generation.inForce(books));
        requireClosedBillsUnchanged(next.adjustments(), shared, books);
        if (next.files().toBytes().length > EntryCodec.LARGEST_COMMAND) {
            throw new Mistake("the configuration is larger than " + EntryCodec.LARGEST_COMMAND
                    + " bytes: remove unused columns and files");
        }
        return new Entry.Configure(next.files());
    }

    /** An end office's books lie with the shard of its switch, and nothing moves them to another. */
    private static void requireSameKeepers(SharedState before, SharedState after, Store books) {
        if (before.hosts().equals(after.hosts())) {
            return;
        }
        for (YearMonth period : UsageIndex.periods(books)) {
            for (String office : UsageIndex.offices(books, period)) {
                if (!before.switchOf(office).equals(after.switchOf(office))) {
                    throw new Mistake(
                            "end-offices.csv: end office " + Labels.quote(office) + " has usage in " + period
                                    + ", so it cannot move to another switch: set its host back, and list its exchanges under a new name");
                }
            }
        }
    }

    /** A closed period's rows may be taken out of the file, since its bills keep them. */
    private static void requireClosedBillsUnchanged(Adjustments next, SharedState shared, Store books) {
        for (Periods.Closure closure : shared.closures()) {
            if (!next.of(closure.period()).isEmpty()) {
                next.firstNotIn(
                                SharedState.configuration(books, closure.configuration())
                                        .adjustments(),
                                closure.period())
                        .ifPresent(row -> {
                            throw new Mistake(row.place() + ": " + closure.period()
                                    + " is closed, and its bill has no adjustment of " + row.amount() + " for carrier "
                                    + Carrier.label(row.carrier()) + " with the reason " + Labels.quote(row.reason())
                                    + ": put a changed row back as it was, and enter anything new for an open period");
                        });
            }
        }
    }
}
