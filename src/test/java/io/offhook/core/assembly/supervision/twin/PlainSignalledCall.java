package io.offhook.core.assembly.supervision.twin;

import io.offhook.model.call.Times;

/** A finished call's signals. */
public record PlainSignalledCall(
        int opening,
        boolean multifrequency,
        long seizedMs,
        long winkMs,
        long exitMs,
        long addressCompleteMs,
        long answeredMs,
        long releasedMs) {
    /** As on a trunk group through a tandem. */
    public long acknowledgedMs() {
        long acknowledgedMs = multifrequency ? winkMs : exitMs == Times.NONE ? addressCompleteMs : exitMs;
        return answeredMs != Times.NONE && acknowledgedMs > answeredMs ? Times.NONE : acknowledgedMs;
    }
}
