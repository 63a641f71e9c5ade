package io.offhook.upgrade;

import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs the start of one stage of an upgrade, and every few seconds how far it has got. */
final class Progress {
    static final Logger LOG = LoggerFactory.getLogger(Upgrade.class);

    private static final long EVERY_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final String stage;
    private final String unit;
    private long done;
    private long loggedNanos = System.nanoTime();

    Progress(String stage, String unit) {
        this.stage = stage;
        this.unit = unit;
        LOG.info("Upgrade: {}", stage);
    }

    void advance() {
        reach(done + 1);
    }

    void reach(long count) {
        done = count;
        if (System.nanoTime() - loggedNanos >= EVERY_NANOS) {
            loggedNanos = System.nanoTime();
            LOG.info("Upgrade: {}, {} {}", stage, done, unit);
        }
    }
}
