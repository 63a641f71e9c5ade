package io.offhook.input.record;

import org.jspecify.annotations.Nullable;

/** A record's fate; the refusal is present when it is suspended. */
public record Verdict(Outcome outcome, @Nullable Refusal refusal) {
    public static final Verdict MEDIATED = new Verdict(Outcome.MEDIATED, null);
    public static final Verdict DUPLICATE = new Verdict(Outcome.DUPLICATE, null);
    public static final Verdict IGNORED = new Verdict(Outcome.IGNORED, null);

    /** For any outcome but suspense. */
    public static Verdict of(Outcome outcome) {
        return outcome == Outcome.MEDIATED ? MEDIATED : outcome == Outcome.DUPLICATE ? DUPLICATE : IGNORED;
    }

    public static Verdict suspended(Refusal refusal) {
        return new Verdict(Outcome.SUSPENDED, refusal);
    }

    public static Verdict suspended(Reason reason, String message) {
        return suspended(Refusal.of(reason, message));
    }
}
