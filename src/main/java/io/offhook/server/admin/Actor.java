package io.offhook.server.admin;

import io.offhook.core.entry.HistoryLine;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Who asks for an act: a token's name, the address that the request came from, and the note that goes with it. */
public record Actor(String who, String address, String note) {
    private static final AtomicLong ACTS =
            new AtomicLong(ThreadLocalRandom.current().nextLong(Long.MAX_VALUE / 2));

    HistoryLine begin(String what, String subject) {
        return new HistoryLine(
                System.currentTimeMillis(),
                ACTS.incrementAndGet(),
                who,
                address,
                what,
                subject,
                note,
                "begun, and not known to have ended");
    }
}
