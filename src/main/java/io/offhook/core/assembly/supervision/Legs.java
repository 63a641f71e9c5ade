package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.KnownTrunks;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.sip.SipDecoder;
import io.offhook.input.sip.SipMessage;
import io.offhook.model.network.TrunkGroup;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Says which leg each SIP message on the circuit at the cursor belongs to. The circuit stands for a Call-ID between an end
 * office and one set of addresses, and the messages of all its open legs lie mixed in its call's part. A message is known
 * by its index there, and a leg by the index of its first INVITE.
 */
final class Legs {
    static final int NONE = -1;

    private static final int LOOP_DETECTED = 482;

    /** What all the INVITEs of one leg share. */
    private record Key(Side caller, int callerTag, @Nullable String trunkGroup, int carrier) {}

    private final CircuitRows circuit;
    private final PendingRecords records;
    private final KnownTrunks trunks;
    private final SipDecoder decoder;
    private final SipMessage message = new SipMessage();
    private final Setup setup = new Setup();
    private final int[] legOf = new int[CircuitRows.MOST_CALL_EVENTS + 1];

    private boolean several;

    Legs(CircuitRows circuit, PendingRecords records, KnownTrunks trunks, SipDecoder decoder) {
        this.circuit = circuit;
        this.records = records;
        this.trunks = trunks;
        this.decoder = decoder;
    }

    static boolean repliesToBye(long event) {
        return PackedEvent.is(event, Signal.RLC) || PackedEvent.is(event, Signal.UCIC);
    }

    /** Must come first, and again whenever messages have been moved or removed. */
    void sort() {
        several = false;
        for (int i = 0; i < circuit.callSize(); i++) {
            several |= i > 0 && is(i, Signal.IAM);
            legOf[i] = is(i, Signal.IAM) ? i : several ? Math.max(0, find(i)) : 0;
        }
    }

    /** Makes the first message that waits part of a leg, or the start of a new one if that is its own index. */
    void extend(int leg) {
        legOf[circuit.callSize()] = leg;
        circuit.extendCall();
    }

    /** The leg, among those opened before it, that a message goes with; {@link #NONE} if there is none. */
    int find(int index) {
        return switch (signal(index)) {
            case IAM, BRANCH -> withKeyOf(index);
            case REL -> withTagsOf(index);
            default -> {
                int request = requestOf(index, 0, Math.min(index, circuit.callSize()));
                yield request == NONE ? NONE : legOf[request];
            }
        };
    }

    /** The INVITE or BYE, between two indexes, that a message replies to, cancels or repeats. */
    int requestOf(int index, int from, int to) {
        boolean ofBye = is(index, Signal.REL) || repliesToBye(circuit.event(index));
        for (int i = from; i < to; i++) {
            // A CANCEL and a refusal are one signal, and come from opposite sides.
            if ((ofBye ? is(i, Signal.REL) : isInvite(i))
                    && transaction(i) == transaction(index)
                    && (is(index, Signal.REFUSAL) || sender(i) == requester(index))) {
                return i;
            }
        }
        return NONE;
    }

    /** Whether the first response that waits for an INVITE says that its receiver has had it already, by another path. */
    boolean isRefusedAsMerged(int invite) {
        for (int i = invite + 1; i < circuit.size(); i++) {
            if (sender(i) != sender(invite) && transaction(i) == transaction(invite)) {
                return is(i, Signal.REFUSAL) && read(i).status() == LOOP_DETECTED;
            }
        }
        return false;
    }

    private int withKeyOf(int invite) {
        Key key = circuit.callSize() == 0 ? null : key(invite);
        for (int leg = Math.min(invite, circuit.callSize()) - 1; leg >= 0; leg--) {
            if (is(leg, Signal.IAM) && key(leg).equals(key)) {
                return leg;
            }
        }
        return NONE;
    }

    private Key key(int invite) {
        records.setup(circuit.held(invite), setup);
        TrunkGroup chosen = decoder.chosen(origin(invite), setup.direction);
        TrunkGroup group = chosen == null ? trunks.get(circuit.trunk()).group() : chosen;
        int carrier = setup.carrier > 0 || group == null ? setup.carrier : group.carrier();
        return new Key(sender(invite), read(invite).fromTag(), group == null ? null : group.name(), carrier);
    }

    /**
     * The leg of a message within a dialog. The caller's tag stands in From if the caller made the request, and otherwise in To.
     * Legs on several trunk groups can share that tag, and then the callee's tag chooses.
     */
    int withTagsOf(int index) {
        int before = Math.min(index, circuit.callSize());
        if (before == 0) {
            return NONE;
        }
        if (isFirstAndOnly() && hasInDialog(0, Signal.ANM, index)) {
            // The Call-ID has only ever had this leg, so no message need be read again.
            return 0;
        }
        int fromTag = read(index).fromTag();
        int toTag = message.toTag();
        int best = NONE;
        for (int leg = 0; leg < before; leg++) {
            if (is(leg, Signal.IAM)
                    && read(leg).fromTag() == (sender(leg) == requester(index) ? fromTag : toTag)
                    && (best == NONE || closeness(leg, index, before) >= closeness(best, index, before))) {
                best = leg;
            }
        }
        return best;
    }

    boolean isFirstAndOnly() {
        return !several && circuit.lastCall() == LastCall.NONE;
    }

    private int closeness(int leg, int index, int before) {
        int closest = 0;
        for (int i = leg + 1; i < before; i++) {
            if (legOf[i] == leg && (is(i, Signal.ANM) || is(i, Signal.ACM))) {
                closest = Math.max(closest, (dialog(i) == dialog(index) ? 2 : 0) + (is(i, Signal.ANM) ? 1 : 0));
            }
        }
        return closest;
    }

    /** The first of a leg's messages that passes a test, or {@link #NONE}. */
    int first(int leg, IntPredicate test) {
        for (int i = leg; i < circuit.callSize(); i++) {
            if (legOf[i] == leg && test.test(i)) {
                return i;
            }
        }
        return NONE;
    }

    int last(int leg, IntPredicate test) {
        for (int i = circuit.callSize() - 1; i >= leg; i--) {
            if (legOf[i] == leg && test.test(i)) {
                return i;
            }
        }
        return NONE;
    }

    boolean has(int leg, IntPredicate test) {
        return first(leg, test) != NONE;
    }

    int answer(int leg) {
        return first(leg, i -> is(i, Signal.ANM));
    }

    /** Whether a leg has a kind of message in the same dialog as another. */
    boolean hasInDialog(int leg, Signal signal, int other) {
        return has(leg, i -> is(i, signal) && dialog(i) == dialog(other));
    }

    boolean hasInTransaction(int leg, Signal signal, int other) {
        return has(leg, i -> is(i, signal) && transaction(i) == transaction(other));
    }

    int legOf(int index) {
        return legOf[index];
    }

    boolean hasEnded(int index) {
        return EndedRequests.has(circuit, requester(index), transaction(index));
    }

    /** The side that made the request which a message is, or replies to. */
    Side requester(int index) {
        return isInvite(index) || is(index, Signal.REL)
                ? sender(index)
                : sender(index).other();
    }

    Side sender(int index) {
        return PackedEvent.sender(circuit.event(index));
    }

    Signal signal(int index) {
        return PackedEvent.signal(circuit.event(index));
    }

    boolean is(int index, Signal signal) {
        return PackedEvent.is(circuit.event(index), signal);
    }

    boolean isInvite(int index) {
        return is(index, Signal.IAM) || is(index, Signal.BRANCH);
    }

    int transaction(int index) {
        return records.word(circuit.held(index), CapturedMessage.TRANSACTION_OFFSET);
    }

    private int dialog(int index) {
        return records.word(circuit.held(index), CapturedMessage.DIALOG_OFFSET);
    }

    private Origin origin(int index) {
        return records.arrival(circuit.held(index)).origin();
    }

    private SipMessage read(int index) {
        byte[] content = origin(index).content();
        message.read(content, CapturedMessage.SIP_TEXT_OFFSET, content.length);
        return message;
    }
}
