package io.offhook.supervision;

import io.offhook.call.Times;
import io.offhook.record.Reason;
import io.offhook.record.Side;
import io.offhook.record.Signal;
import io.offhook.record.Verdict;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One circuit's state machine: it puts events in order of their own time and assembles calls from them. */
final class Circuit {
    private static final Verdict NO_SETUP = Verdict.suspended(Reason.NO_SETUP, "no opening was seen for this call");
    private static final Verdict GLARE =
            Verdict.suspended(Reason.GLARE, "both sides seized the circuit, and nothing shows which call stood");
    private static final Verdict LATE =
            Verdict.suspended(Reason.LATE_EVENT, "a later event on its circuit had already been applied");
    private static final Verdict TOO_MANY =
            Verdict.suspended(Reason.TOO_MANY_OPEN_CALLS, "its end office already has max_open_calls calls open");

    final CircuitId id;
    /** When its last event arrived, by the journal's clock and by the count of quiet time. */
    long heardMs;

    long heardQuietMs;
    boolean changed;

    private final List<Held> waiting = new ArrayList<>(4);
    private long appliedMs = Times.NONE;
    private @Nullable OpenCall call;
    private @Nullable Aftermath aftermath;

    /** What a circuit needs of its surroundings. */
    interface Host extends CallListener {
        /** False if no more calls may be open. */
        boolean opened(Circuit circuit, long openedMs);

        void closed(Circuit circuit);
    }

    Circuit(CircuitId id) {
        this.id = id;
    }

    boolean hasWaiting() {
        return !waiting.isEmpty();
    }

    long openedMs() {
        return call == null ? Times.NONE : call.opening().timeMs();
    }

    /**
     * @param futureMs times beyond this cannot have happened yet
     */
    void onEvent(Held arrived, long windowMs, int mostWaiting, long futureMs, Host host) {
        Held held = inLikelyHour(arrived, windowMs);
        if (appliedMs > futureMs && held.timeMs() <= futureMs) {
            // One misdated event must not make every true one after it late.
            abandon("it is dated in the future", Fence.NONE, host);
            appliedMs = Times.NONE;
            aftermath = null;
        }
        if (held.timeMs() < appliedMs) {
            settle(held, LATE, held.fence(), host);
            return;
        }
        int at = waiting.size();
        while (at > 0 && waiting.get(at - 1).timeMs() > held.timeMs()) {
            at--;
        }
        waiting.add(at, held);
        applyBefore(waiting.size() > mostWaiting ? waiting.get(0).timeMs() + 1 : held.timeMs() - windowMs, host);
    }

    /** In the hour that repeats, a clock reading that would run backwards is the second one. */
    private Held inLikelyHour(Held held, long windowMs) {
        if (held.timeMs() == held.event().laterMs()) {
            return held;
        }
        long latestMs =
                waiting.isEmpty() ? appliedMs : waiting.get(waiting.size() - 1).timeMs();
        return held.timeMs() + Math.min(windowMs, Times.MINUTE_MS) < latestMs
                ? new Held(held.event().atLaterReading(), held.arrival(), held.fence())
                : held;
    }

    void applyBefore(long timeMs, Host host) {
        while (!waiting.isEmpty() && waiting.get(0).timeMs() < timeMs) {
            int next = 0;
            for (int i = 1;
                    i < waiting.size()
                            && waiting.get(i).timeMs() == waiting.get(0).timeMs();
                    i++) {
                next = rank(waiting.get(i)) < rank(waiting.get(next)) ? i : next;
            }
            apply(waiting.remove(next), host);
        }
    }

    /** Orders events of the same instant as signalling would: a call progresses, ends and clears before the next. */
    private int rank(Held held) {
        Signal signal = held.signal();
        int stage;
        if (call != null) {
            stage = signal.ends() ? 1 : signal.opens() ? 2 : call.isAnswered() ? 3 : 0;
        } else if (aftermath != null
                && !aftermath.cleared()
                && signal.ends()
                && aftermath.claims(held)
                && !aftermath.isRepeatedBy(held)) {
            stage = 0;
        } else {
            stage = signal.opens() ? 1 : signal.ends() ? 3 : 2;
        }
        return (stage * 16 + signal.ordinal()) * 4 + held.event().sender().ordinal();
    }

    private void apply(Held held, Host host) {
        appliedMs = held.timeMs();
        if (call != null && held.timeMs() > call.limitMs()) {
            abandon("no release was seen in time", call.opening().fence(), host);
        }
        if (call == null) {
            onIdle(held, host);
        } else if (held.signal().ends()) {
            end(call, held, host);
        } else if (call.isRepeatedBy(held)) {
            settle(held, Verdict.DUPLICATE, Fence.NONE, host);
        } else if (!held.signal().opens()) {
            progress(call, held, host);
        } else if (call.collidesWith(held)) {
            call.events.add(held);
        } else {
            abandon(
                    "a new call took its circuit before any release was seen",
                    new Fence(held.timeMs(), Times.NONE),
                    host);
            onIdle(held, host);
        }
    }

    private void onIdle(Held held, Host host) {
        if (held.signal().opens()) {
            aftermath = null;
            if (host.opened(this, held.timeMs())) {
                call = new OpenCall(new ArrayList<>(4));
                call.events.add(held);
            } else {
                settle(held, TOO_MANY, held.fence(), host);
            }
        } else if (aftermath != null && aftermath.claims(held)) {
            settle(held, aftermath.isRepeatedBy(held) ? Verdict.DUPLICATE : aftermath.verdict(), held.fence(), host);
            aftermath = aftermath.after(held);
        } else {
            Verdict verdict = held.signal() == Signal.RSC ? Verdict.IGNORED : NO_SETUP;
            settle(held, verdict, held.fence(), host);
            aftermath = held.signal().ends() ? aftermathOf(held, verdict) : null;
        }
    }

    private void progress(OpenCall open, Held held, Host host) {
        if (open.isInGlare() && !open.hasBackwardMessage() && held.event().sender() != Side.UNKNOWN) {
            settle(open.yieldTo(held.event().sender()), Verdict.IGNORED, Fence.NONE, host);
        }
        open.events.add(held);
    }

    private void end(OpenCall open, Held held, Host host) {
        Verdict verdict = open.isInGlare() ? GLARE : host.onCall(id, open.endedBy(held));
        open.events.add(held);
        close(open, verdict, new Fence(held.timeMs(), held.arrival() == null ? held.timeMs() : Times.NONE), host);
        aftermath = aftermathOf(held, verdict);
    }

    private static Aftermath aftermathOf(Held end, Verdict verdict) {
        return new Aftermath(verdict, end.timeMs(), end.event().sender(), end.signal() == Signal.RLC);
    }

    /** Suspends the open call, if there is one. No duration is invented for it. */
    void abandon(String why, Fence fence, Host host) {
        if (call != null) {
            close(call, call.isInGlare() ? GLARE : Verdict.suspended(Reason.NO_RELEASE, why), fence, host);
        }
    }

    private void close(OpenCall open, Verdict verdict, Fence fence, Host host) {
        open.events.forEach(held -> settle(held, verdict, fence, host));
        call = null;
        host.closed(this);
    }

    private void settle(Held held, Verdict verdict, Fence fence, Host host) {
        if (held.arrival() != null) {
            host.onSettled(
                    id,
                    held,
                    verdict,
                    new Fence(Math.min(fence.notAfterMs(), held.fence().notAfterMs()), fence.resetMs()));
        }
    }

    byte[] toBytes() {
        Packer out = new Packer().number(heardMs).number(heardQuietMs).number(appliedMs);
        out.list(waiting, Held::pack)
                .list(call == null ? List.of() : call.events, Held::pack)
                .flag(aftermath != null);
        if (aftermath != null) {
            aftermath.pack(out);
        }
        return out.toBytes();
    }

    static Circuit fromBytes(CircuitId id, byte[] stored) {
        Unpacker in = new Unpacker(stored);
        Circuit circuit = new Circuit(id);
        circuit.heardMs = in.number();
        circuit.heardQuietMs = in.number();
        circuit.appliedMs = in.number();
        circuit.waiting.addAll(in.list(Held::unpack));
        List<Held> events = in.list(Held::unpack);
        circuit.call = events.isEmpty() ? null : new OpenCall(events);
        circuit.aftermath = in.flag() ? Aftermath.unpack(in) : null;
        return circuit;
    }
}
