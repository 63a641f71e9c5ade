package io.offhook.core.correction;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.shard.Bookkeeper;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.LoadDay;
import io.offhook.model.call.Times;
import io.offhook.text.Mistake;

/**
 * Makes up for the commands that a journal has lost to retention, or with an entry that was given up. The books say when
 * each close and correction was made, and under which configuration each load began.
 */
final class JournalGaps {
    private final CorrectionPlan plan;
    private final Entry.Handler journal;
    private final Bookkeeper keeper;
    private boolean inGap;
    private boolean configurationInDoubt;

    private boolean givenUp;

    /** Whether records were read after an entry that was given up, under a configuration that no load has confirmed. */
    private boolean guessed;

    JournalGaps(CorrectionPlan plan, Entry.Handler journal, Bookkeeper keeper) {
        this.plan = plan;
        this.journal = journal;
        this.keeper = keeper;
    }

    void onTrimmed() {
        inGap = true;
        configurationInDoubt = true;
    }

    void onGivenUp() {
        inGap = true;
        configurationInDoubt = true;
        givenUp = true;
    }

    /** The first entry with a time after a gap says which commands the gap held. */
    void before(long id, Entry entry) {
        long atMs = entry instanceof Entry.Records records
                ? records.chunk().receivedMs()
                : entry instanceof Entry.Tick tick ? tick.nowMs() : Times.NONE;
        if (entry instanceof Entry.Configure) {
            configurationInDoubt = false;
            guessed = false;
        } else if (inGap && atMs != Times.NONE) {
            inGap = false;
            plan.corrections.stream()
                    .filter(correction -> correction.atMs() < atMs && !correction.equals(plan.correction))
                    .forEach(correction -> journal.onCorrect(id, new CorrectionStep.Begin(correction.token(), false)));
            plan.shared.closures().stream()
                    .filter(closure -> closure.closedMs() < atMs)
                    .forEach(closure -> journal.onClose(
                            id, new Entry.Close(closure.period(), closure.closedMs(), closure.statementDate())));
        }
    }

    void checkConfiguration(long id, LoadDay part, boolean startsLoad, boolean read) {
        Load load = plan.loads.get(part);
        if (configurationInDoubt
                && startsLoad
                && load != null
                && !load.configuration().isEmpty()) {
            requireConfiguration(load.configuration());
            guessed = false;
            if (!load.configuration().equals(keeper.inForce().fingerprint())) {
                journal.onConfigure(
                        id,
                        new Entry.Configure(SharedState.configuration(plan.live, load.configuration())
                                .files()));
            }
        } else {
            guessed |= configurationInDoubt && givenUp && read;
        }
    }

    void requireConfiguration(String fingerprint) {
        if (guessed && !fingerprint.equals(keeper.inForce().fingerprint())) {
            throw new Mistake(
                    "a journal entry that was given up held a reload, and it is not known which records came before it: restore a backup. Nothing has changed");
        }
    }
}
