package io.offhook.server.admin;

import io.offhook.core.entry.Entry;
import io.offhook.runtime.node.CoreHost;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Sends records' ids as commands of bounded size, a few at a time, without splitting any group that is added whole. */
final class SuspenseCommandSender {
    private static final int IDS_PER_ENTRY = 2000;
    private static final int BYTES_PER_ENTRY = 4 << 20;
    private static final int MOST_IN_FLIGHT = 8;

    private final CoreHost host;
    private final RunningJobs.Job job;
    private final Function<List<String>, Entry> command;
    private final List<String> ids = new ArrayList<>();
    private final List<CompletableFuture<?>> inFlight = new ArrayList<>();
    private long bytes;
    private long count;

    SuspenseCommandSender(CoreHost host, RunningJobs.Job job, Function<List<String>, Entry> command) {
        this.host = host;
        this.job = job;
        this.command = command;
    }

    /**
     * Counts a record's size towards the next command. In a cluster the records themselves are passed between
     * partitions, and must fit in one Kafka message.
     */
    void weigh(int recordBytes) {
        bytes += recordBytes;
    }

    void add(List<String> together) {
        ids.addAll(together);
        count += together.size();
        if (ids.size() >= IDS_PER_ENTRY || bytes >= BYTES_PER_ENTRY) {
            flush();
        }
    }

    void flush() {
        if (inFlight.size() == MOST_IN_FLIGHT) {
            sendAndWait();
        } else if (!ids.isEmpty()) {
            inFlight.add(host.enqueue(take()));
        }
    }

    /** Waits until all is applied, and gives the count of ids. */
    long finish() {
        if (count > 0) {
            sendAndWait();
        }
        return count;
    }

    private void sendAndWait() {
        host.command(take());
        inFlight.forEach(CompletableFuture::join);
        inFlight.clear();
        job.reached(count);
    }

    private Entry take() {
        Entry entry = command.apply(List.copyOf(ids));
        ids.clear();
        bytes = 0;
        return entry;
    }
}
