package io.offhook.record;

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
    RLC,
    /** Also a group reset or hardware blocking, for each circuit it covers. */
    RSC;

    public boolean opens() {
        return this == SEIZE || this == IAM;
    }

    public boolean answers() {
        return this == ANSWER || this == ANM;
    }

    public boolean ends() {
        return this == DISCONNECT || this == REL || this == RLC || this == RSC;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
