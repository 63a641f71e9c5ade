package io.offhook.input.record;

/** One signal on one circuit. Mutable, so that a decoder reuses one. */
public final class SupervisionEvent {
    /** One ISUP message can bear on several circuits, and is still one record. */
    public enum Role {
        /** The event that the record counts as. */
        OWN,
        /** The same message at the far end of a trunk between two of the Company's end offices. */
        OTHER_OFFICE,
        /** A group reset or block on a circuit after its first. */
        COVERED
    }

    /** The top bits of a circuit that stands for a SIP call. */
    private static final long DIALOG = 0x51B0;

    private static final int DIALOG_SHIFT = 48;

    public static long dialogCircuit(long callId) {
        return DIALOG << DIALOG_SHIFT | callId >>> (Long.SIZE - DIALOG_SHIFT);
    }

    public static boolean isDialog(long circuit) {
        return circuit >>> DIALOG_SHIFT == DIALOG;
    }

    public long circuit;

    /** Tells apart SIP messages that are otherwise alike. */
    public int transaction;

    public Signal signal = Signal.IAM;
    public Side sender = Side.UNKNOWN;
    public long timeMs;

    /**
     * When clocks go back, a local time in the repeated hour has two meanings, and this is the later. Otherwise it
     * equals {@code timeMs}.
     */
    public long laterMs;

    /** Valid on the signal that opens a call. */
    public final Setup setup = new Setup();

    public boolean testCall;

    /** How many of the following circuits a group message spans. */
    public int moreCircuits;

    /** A group block whose status bits leave its first circuit alone. */
    public boolean spared;

    /** Whether it comes from a capture that names the link it was heard on. */
    public boolean tapped;

    /** That link, for a tapped ISUP message. A SIP message is always held whole, and has it there. */
    public int link;

    public Role role = Role.OWN;

    /**
     * Tells the events of one message apart: 0 for the one that the record counts as, and below 1,024 for the others.
     */
    public int eventIndex;
}
