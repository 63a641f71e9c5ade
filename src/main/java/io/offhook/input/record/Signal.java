package io.offhook.input.record;

import io.offhook.text.Labels;

/** The supervision signals that bear on a call's time. */
public enum Signal {
    SEIZE,
    WINK,
    ANSWER,
    DISCONNECT,
    IAM,
    EXM,
    ACM,
    ANM,
    REL,
    /** In SIP, the 2xx that accepts a BYE. */
    RLC,
    /** Also a group reset or hardware blocking, for each circuit it covers. */
    RSC,
    /** The far end has no such circuit. In SIP, it refuses a BYE. */
    UCIC,
    /** A continuity check that failed. One that passes has no bearing on time. */
    COT,
    /** A continuity recheck, which is made only on an idle circuit. */
    CCR,
    /** In SIP, a final refusal or a CANCEL. It ends one INVITE, of which a call may have several. */
    REFUSAL,
    /** In SIP, a call's further INVITE: a fork, or the retry after a challenge. */
    BRANCH,
    /** The network's word that the called party has hung up. A user's own SUS has no bearing on time. */
    SUS,
    /** The called party has picked up again. */
    RES,
    /** An idle circuit is reserved for an IAM that may never come. */
    CRM;

    private static final int ENDINGS = 1 << DISCONNECT.ordinal()
            | 1 << REL.ordinal()
            | 1 << RLC.ordinal()
            | 1 << RSC.ordinal()
            | 1 << UCIC.ordinal()
            | 1 << COT.ordinal()
            | 1 << REFUSAL.ordinal();

    /** Those that a text record may name. */
    public static Signal[] written() {
        return new Signal[] {SEIZE, WINK, ANSWER, DISCONNECT, IAM, EXM, ACM, ANM, SUS, RES, REL, RLC, RSC};
    }

    public boolean opens() {
        return this == SEIZE || this == IAM;
    }

    public boolean answers() {
        return this == ANSWER || this == ANM;
    }

    public boolean ends() {
        return (ENDINGS >>> ordinal() & 1) == 1;
    }

    public boolean suspendsOrResumes() {
        return this == SUS || this == RES;
    }

    /** Whether it is an ISUP message that only the called side sends, and only once in a call. */
    public boolean replies() {
        return this == EXM || this == ACM || this == ANM;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
