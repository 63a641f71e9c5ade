package io.offhook.testing;

import java.io.IOException;
import java.util.Random;

/** What the {@link Simulation} does to a host. */
public interface Analyst {
    interface Deed {
        void run() throws IOException;
    }

    /** Returns the load's id. */
    String send(byte[] records);

    void configure(Networks network) throws IOException;

    /** Waits until every event has been applied. */
    void settle();

    void close(String period);

    void withdraw(String load) throws IOException;

    void reprocess(String from) throws IOException;

    /** Kills the host at some moment of a deed, and starts it again. */
    void killDuring(Deed deed, Random random) throws IOException;

    /** A route's report as CSV, for one period or with an empty one for all. */
    String report(String name, String period);
}
