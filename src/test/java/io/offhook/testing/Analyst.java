package io.offhook.testing;

import java.io.IOException;
import java.util.List;
import java.util.Random;

/** What a {@link Simulation} does to a host. Corrections answer with their changes, as CSV. */
public interface Analyst {
    interface Deed {
        void run() throws IOException;
    }

    /** A correction that the host would not make. */
    final class Refused extends RuntimeException {
        private static final long serialVersionUID = 1;

        Refused(String message) {
            super(message);
        }
    }

    /** Returns the load's id. */
    String send(String source, byte[] records);

    void configure(Networks network) throws IOException;

    /** Waits until every event has been applied. */
    void settle();

    void close(String period);

    String withdraw(String load, boolean dryRun) throws IOException;

    String reprocess(String from, boolean dryRun) throws IOException;

    String prefer(String id, boolean dryRun) throws IOException;

    String reopen(String period, boolean dryRun) throws IOException;

    /** With no ids, all that is suspended. */
    void recycle(List<String> ids);

    /** Lets the reorder window pass, though calls may stay open. */
    default void pause() {
        settle();
    }

    void writeOff(String id);

    /** Accepts an estimate, and answers with its lines as CSV. */
    String estimate(String endOffice, String day);

    /** Kills the host at some moment of a deed, and starts it again. */
    void killDuring(Deed deed, Random random) throws IOException;

    /** A route's report as CSV, for one period or with an empty one for all. */
    String report(String name, String period);
}
