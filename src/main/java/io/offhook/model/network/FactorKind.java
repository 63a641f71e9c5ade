package io.offhook.model.network;

import io.offhook.text.Labels;

/** The figures that carriers and the Company file. */
public enum FactorKind {
    PIU_REPORTED,
    PIU_ORDERED,
    PVU_CUSTOMER,
    PVU_COMPANY;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
