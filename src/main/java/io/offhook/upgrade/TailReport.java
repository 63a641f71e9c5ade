package io.offhook.upgrade;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.state.SharedState;
import java.util.LinkedHashSet;
import java.util.Set;

/** Gathers the closes and corrections that the old release had only journaled, for the upgrade's line in the history. */
final class TailReport {
    private final Set<String> acts = new LinkedHashSet<>();

    void add(Entry entry) {
        if (entry instanceof Entry.Close close) {
            acts.add("close " + close.period());
        } else if (entry instanceof Entry.Correct correct && correct.step() instanceof CorrectionStep.Swap swap) {
            acts.add(swap.act().what() + " " + swap.act().subject());
        }
    }

    /** Its note, if it has one, is shown as a notice. */
    HistoryLine toHistory() {
        String note = acts.isEmpty()
                ? ""
                : "the earlier release had journaled but not stored these, so they were taken under this one's rules: "
                        + String.join("; ", acts) + ". Compare their bills with any that you have sent";
        if (!note.isEmpty()) {
            Progress.LOG.warn("Upgrade: {}", note);
        }
        return new HistoryLine(
                System.currentTimeMillis(),
                0,
                "start-up",
                "",
                HistoryLine.UPGRADE,
                "to format " + SharedState.FORMAT,
                note,
                "done");
    }
}
