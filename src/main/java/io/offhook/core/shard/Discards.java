package io.offhook.core.shard;

import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.period.Periods;
import io.offhook.core.state.Generation;
import io.offhook.core.state.Generations;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Deletes ranges of keys that are no longer needed, a while later and some at a time. Only a store's lead shard does. */
final class Discards {
    private static final String KEY = KeyKind.DISCARD.prefix();
    private static final int DELETED_AT_ONCE = 5000;

    /** A report that began before a swap may still be reading what the swap replaced. */
    private static final long DELAY_MS = 10 * Times.MINUTE_MS;

    private final Store whole;
    private final boolean lead;

    Discards(Store whole, boolean lead) {
        this.whole = whole;
        this.lead = lead;
    }

    /** @param start as the whole store has it */
    void add(String start, SharedState shared) {
        if (lead && whole.hasAny(start)) {
            whole.put(KEY + Store.step(shared.running().ms() + DELAY_MS) + "/" + start, new byte[0]);
        }
    }

    /** Adds what a swap has replaced, unless a closed bill was made from it. */
    void addReplaced(Generations before, SharedState shared, Periods periods) {
        Generations after = shared.generations();
        Generation old = Generation.inForce(whole, before);
        List<Generation> needed = Stream.concat(
                        Stream.of(after.generation()),
                        periods.closures().stream().map(closure -> after.generationOf(closure.period(), periods)))
                .distinct()
                .map(number -> Generation.of(whole, after, number))
                .toList();
        Set<YearMonth> known = UsageIndex.periods(old);
        known.addAll(shared.inUse().used());
        for (KeyKind kind : KeyKind.values()) {
            boolean byPeriod = kind.scope == KeyKind.Scope.BY_BILL;
            kind.ranges(known, periods).forEach(range -> {
                boolean billed = byPeriod && periods.isClosed(TypedValues.period(KeyKind.step(range, 1)));
                String start = old.locate(range);
                if (needed.stream()
                        .limit(billed ? needed.size() : 1)
                        .noneMatch(view -> view.locate(range).equals(start))) {
                    add(start, shared);
                }
            });
        }
    }

    /** Deletes some of what is due, and says whether more may be. */
    boolean deleteSome(long runningMs) {
        int[] left = {lead ? DELETED_AT_ONCE : -1};
        whole.scan(KEY, (key, none) -> {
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
