package io.offhook.server.admin;

import static java.util.Comparator.comparingLong;

import io.offhook.core.billing.ClosedResult;
import io.offhook.core.entry.Entry;
import io.offhook.core.period.Periods;
import io.offhook.report.books.Books;
import io.offhook.report.statement.Sealing;
import io.offhook.runtime.kafka.RetryingThread;
import io.offhook.runtime.node.CoreHost;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Journals the {@link ClosedResult} of every closed period that has none. So it ends a close, and also finishes one whose
 * server died, or that came from before an upgrade.
 */
public final class Sealer implements AutoCloseable {
    private static final long WATCH_MS = 10_000;

    private final CoreHost host;
    private final RetryingThread watcher = new RetryingThread("storing of closed periods");

    public Sealer(CoreHost host) {
        this.host = host;
    }

    /** Seals at once, and then whatever a lost node leaves, though nobody asks for a report. */
    public void start() {
        watcher.start(() -> {
            do {
                if (host.problem().isEmpty()) {
                    sealAll();
                }
            } while (watcher.rest(WATCH_MS));
        });
    }

    /** Returns the books as they are then, in which every closed period is sealed. */
    public Books sealAll() {
        Books books = Books.open(host.store());
        while (nextUnsealed(books).isPresent()) {
            sealNext();
            books = Books.open(host.store());
        }
        return books;
    }

    /** The latest goes first, so that no bill is made from the stored result of another that had none at its close. */
    private static Optional<Periods.Closure> nextUnsealed(Books books) {
        return books.periods().closures().stream()
                .filter(closure -> books.result(closure.period()).isEmpty())
                .max(comparingLong(Periods.Closure::closedMs).thenComparing(Periods.Closure::period));
    }

    private synchronized void sealNext() {
        nextUnsealed(Books.open(host.store())).ifPresent(this::seal);
    }

    private void seal(Periods.Closure closure) {
        ClosedResult.Writer out = new ClosedResult.Writer(
                closure,
                ThreadLocalRandom.current().nextLong(),
                part -> host.command(new Entry.Seal(closure.period(), closure.closedMs(), part)));
        // In a cluster, some partitions close a period before others. Once all have taken an empty part, all have
        // closed it.
        out.endPart();
        Books books = Books.open(host.store());
        if (books.periods().isClosed(closure.period())) {
            Sealing.write(books, closure.period(), out);
        }
    }

    @Override
    public void close() {
        watcher.close();
    }
}
