package io.offhook.core.assembly.held;

import io.offhook.model.call.Times;

/**
 * What a suspended event must remember of live traffic, since recycling assembles it apart from that.
 *
 * @param notAfterMs when the next call took its circuit: no release after this can be its own
 * @param resetMs when a group reset ended its call, or {@link Times#NONE}
 */
public record CallBounds(long notAfterMs, long resetMs) {
    public static final CallBounds NONE = new CallBounds(Long.MAX_VALUE, Times.NONE);
}
