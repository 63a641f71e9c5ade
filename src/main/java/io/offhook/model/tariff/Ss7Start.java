package io.offhook.model.tariff;

import io.offhook.text.Labels;

/** Where an originating call's time starts on SS7 trunks. Through a tandem, the EXM or ACM stands in for the IAM. */
public enum Ss7Start {
    IAM,
    ACM,
    ANSWER;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
