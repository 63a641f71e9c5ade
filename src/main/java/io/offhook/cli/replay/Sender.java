package io.offhook.cli.replay;

import java.io.Closeable;
import java.io.IOException;

/** Delivers parcels, and reports each as it is acknowledged. */
public interface Sender extends Closeable {
    /** The parcel's bytes are not used after this returns. */
    void send(Parcel parcel, long dueNanos) throws IOException;

    /** Waits for every acknowledgement. */
    @Override
    void close() throws IOException;
}
