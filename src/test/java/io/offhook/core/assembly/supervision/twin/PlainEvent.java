package io.offhook.core.assembly.supervision.twin;

import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;

/**
 * An event that waits for its call's fate.
 *
 * @param called stands for the numbers of an opening
 */
public record PlainEvent(int id, Signal signal, Side sender, long timeMs, long laterMs, long called, boolean testCall) {
    PlainEvent at(long onlyMs) {
        return new PlainEvent(id, signal, sender, onlyMs, onlyMs, called, testCall);
    }
}
