package io.offhook.runtime.feed;

import io.offhook.runtime.node.CoreHost;
import io.vertx.core.Vertx;
import java.util.HashSet;
import java.util.Set;

/**
 * Keeps a port's refused connections open while their senders are still sending. Many senders read nothing until they have
 * written everything, and closing would reset the connection before they saw the reason. One thread.
 */
public final class Lingering {
    public static final long CHECK_MS = 5000;

    private final Vertx vertx;
    private final CoreHost host;
    private final int fewestBytes;
    private final int idlePeriods;
    private final Set<Refused> refused = new HashSet<>();

    /**
     * @param fewestBytes how much must come between two checks for a sender to count as still sending
     * @param idlePeriods how many times {@code idle_seconds} even such a sender is given
     */
    public Lingering(Vertx vertx, CoreHost host, int fewestBytes, int idlePeriods) {
        this.vertx = vertx;
        this.host = host;
        this.fewestBytes = fewestBytes;
        this.idlePeriods = idlePeriods;
    }

    /** With more than {@code max_connections} lingering, a further one is cut off at its first check. */
    public Refused begin(Runnable cutOff) {
        boolean crowded = refused.size() >= host.configuration().settings().mostConnections();
        long patienceMs = 1000L * idlePeriods * host.configuration().settings().idleSeconds();
        Refused connection = new Refused(crowded ? 0 : patienceMs, cutOff);
        refused.add(connection);
        return connection;
    }

    /** One connection, whose bytes are being thrown away. */
    public final class Refused {
        private final Runnable cutOff;
        private final long timer;
        private long msLeft;
        private long bytesSinceCheck;

        private Refused(long patienceMs, Runnable cutOff) {
            this.msLeft = patienceMs;
            this.cutOff = cutOff;
            this.timer = vertx.setPeriodic(CHECK_MS, id -> check());
        }

        public void onRead(int count) {
            bytesSinceCheck += count;
        }

        private void check() {
            msLeft -= CHECK_MS;
            if (msLeft <= 0 || bytesSinceCheck < fewestBytes) {
                end();
                cutOff.run();
            }
            bytesSinceCheck = 0;
        }

        /** The sender has finished or gone. */
        public void end() {
            refused.remove(this);
            vertx.cancelTimer(timer);
        }
    }
}
