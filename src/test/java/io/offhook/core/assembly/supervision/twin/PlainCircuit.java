package io.offhook.core.assembly.supervision.twin;

import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.model.call.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/** One circuit's state machine, in objects and lists: the plain twin of the switchboard's rows. */
public final class PlainCircuit {
    private final List<PlainEvent> waiting = new ArrayList<>();
    private final List<PlainSignalledCall> calls;
    private final BiConsumer<PlainEvent, String> fates;
    private long appliedMs = Times.NONE;
    private PlainOpenCall call;
    private PlainLastCall lastCall;

    /** @param fates is told each event's outcome, or the reason why it is suspended */
    public PlainCircuit(List<PlainSignalledCall> calls, BiConsumer<PlainEvent, String> fates) {
        this.calls = calls;
        this.fates = fates;
    }

    public void onEvent(PlainEvent arrived, long windowMs, int mostWaiting) {
        PlainEvent held = inLikelyHour(arrived, windowMs);
        if (held.timeMs() < appliedMs) {
            if (call != null && call.needed(held)) {
                call.incomplete = true;
            }
            fates.accept(held, "late-event");
            return;
        }
        waiting.add(held);
        waiting.sort(Comparator.comparingLong(PlainEvent::timeMs));
        applyBefore(waiting.size() > mostWaiting ? waiting.get(0).timeMs() + 1 : held.timeMs() - windowMs);
    }

    public void finish() {
        applyBefore(Long.MAX_VALUE);
        abandon();
    }

    private PlainEvent inLikelyHour(PlainEvent held, long windowMs) {
        long latestMs =
                waiting.isEmpty() ? appliedMs : waiting.get(waiting.size() - 1).timeMs();
        return held.timeMs() + Math.min(windowMs, Times.MINUTE_MS) < latestMs ? held.at(held.laterMs()) : held;
    }

    private void applyBefore(long timeMs) {
        while (!waiting.isEmpty() && waiting.get(0).timeMs() < timeMs) {
            apply(takeNext());
        }
    }

    private PlainEvent takeNext() {
        long firstMs = waiting.get(0).timeMs();
        if (firstMs < appliedMs) {
            return waiting.remove(0).at(appliedMs);
        }
        PlainEvent next = waiting.stream()
                .filter(held -> held.timeMs() == firstMs)
                .min(Comparator.comparingInt(this::stage)
                        .thenComparing(PlainEvent::signal)
                        .thenComparing(PlainEvent::sender))
                .orElseThrow();
        waiting.remove(next);
        Signal missing = missingCause(next);
        Optional<PlainEvent> cause = waiting.stream()
                .takeWhile(held -> held.timeMs() - firstMs <= PlainOpenCall.LINK_SKEW_MS && held.signal() != Signal.RLC)
                .filter(held -> held.signal() == missing
                        && next.sender() != Side.UNKNOWN
                        && held.sender() == next.sender().other())
                .findFirst();
        if (cause.isEmpty() || (next.signal() == Signal.REL && !isFollowedByClearing(cause.get()))) {
            return next;
        }
        waiting.remove(cause.get());
        waiting.add(0, next);
        return missing == Signal.REL ? cause.get().at(firstMs) : cause.get();
    }

    /** At one instant, a call progresses, ends and clears before the next. */
    private int stage(PlainEvent held) {
        Signal signal = held.signal();
        if (call != null) {
            if (signal == Signal.RES && call.hangUp() != null) {
                return 0;
            }
            return signal.ends() ? 1 : signal.opens() ? 2 : call.isAnswered() ? 3 : 0;
        }
        boolean clearing = isClaimed(held) && !lastCall.cleared() && signal.ends() && !lastCall.isRepeatedBy(held);
        return clearing ? 0 : signal.opens() ? 1 : signal.ends() ? 3 : 2;
    }

    private Signal missingCause(PlainEvent held) {
        if (call != null) {
            return held.signal() == Signal.RLC && !clearsLastCall(held) ? Signal.REL : null;
        }
        return (held.signal().replies() || held.signal() == Signal.REL) && !isClaimed(held) ? Signal.IAM : null;
    }

    private boolean isFollowedByClearing(PlainEvent held) {
        return waiting.stream().skip(waiting.indexOf(held) + 1L).limit(1).anyMatch(next -> next.signal() == Signal.RLC);
    }

    private boolean isClaimed(PlainEvent held) {
        return lastCall != null && lastCall.claims(held);
    }

    private boolean clearsLastCall(PlainEvent held) {
        return held.signal() == Signal.RLC
                && held.timeMs() - call.opening().timeMs() <= PlainLastCall.CROSSING_MS
                && isClaimed(held)
                && !lastCall.reserved();
    }

    private void apply(PlainEvent held) {
        appliedMs = held.timeMs();
        if (call != null
                && (held.timeMs() > call.opening().laterMs() + Times.LONGEST_CALL_MS || call.isContradictedBy(held))) {
            abandon();
        }
        if (held.signal() == Signal.CRM) {
            fates.accept(held, "ignored");
            lastCall = call == null ? PlainLastCall.reservedBy(held) : lastCall;
        } else if (call == null) {
            onIdle(held);
        } else if (clearsLastCall(held)) {
            joinLastCall(held);
        } else if (held.signal().ends()) {
            end(held);
        } else if (call.isRepeatedBy(held)) {
            fates.accept(held, "duplicate");
        } else if (!held.signal().opens()) {
            progress(held);
        } else if (call.collidesWith(held)) {
            call.events.add(held);
        } else {
            abandon();
            onIdle(held);
        }
    }

    private void onIdle(PlainEvent held) {
        if (held.signal().opens()) {
            call = new PlainOpenCall();
            call.events.add(held);
        } else if (isClaimed(held)) {
            joinLastCall(held);
        } else {
            boolean maintenance =
                    EnumSet.of(Signal.RSC, Signal.UCIC, Signal.COT, Signal.CCR).contains(held.signal());
            String fate = maintenance ? "ignored" : "no-setup";
            fates.accept(held, fate);
            lastCall = maintenance || held.signal().ends() ? PlainLastCall.of(held, fate) : null;
        }
    }

    private void joinLastCall(PlainEvent held) {
        fates.accept(held, lastCall.isRepeatedBy(held) ? "duplicate" : lastCall.fate());
        lastCall = lastCall.after(held);
    }

    private void progress(PlainEvent held) {
        if (call.isInGlare() && !call.hasBackwardMessage() && held.sender() != Side.UNKNOWN) {
            fates.accept(call.yieldTo(held.sender()), "ignored");
        }
        call.events.add(held);
    }

    private void end(PlainEvent held) {
        String fate = call.isInGlare()
                ? "glare"
                : call.incomplete ? "late-event" : call.opening().testCall() ? "ignored" : "mediated";
        if (fate.equals("mediated")) {
            calls.add(call.endedBy(held));
        }
        call.events.add(held);
        close(fate);
        lastCall = PlainLastCall.of(held, fate);
    }

    private void abandon() {
        if (call != null) {
            close(call.isInGlare() ? "glare" : call.opening().testCall() ? "ignored" : "no-release");
            lastCall = null;
        }
    }

    private void close(String fate) {
        call.events.forEach(held -> fates.accept(held, fate));
        call = null;
    }
}
