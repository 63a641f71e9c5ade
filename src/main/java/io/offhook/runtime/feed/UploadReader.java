package io.offhook.runtime.feed;

import io.offhook.input.archive.PieceStream;
import io.offhook.input.archive.Turns;
import io.offhook.input.archive.Unpacking;
import io.offhook.input.archive.UnpackingBudget;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.PassingSink;
import io.offhook.input.frame.Source;
import io.offhook.input.stream.RecordStream;
import io.offhook.input.tap.PassedOver;
import io.offhook.runtime.node.CoreHost;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Reads one connection's stream on worker threads, where it may block.
 *
 * <p>A stream that is being read has a framer's window, so only a few are read at once: each has a <em>seat</em>. Before it
 * waits for its sender or for the unpacking budget, a stream passes on what it has and gives up its seat. Plain records
 * give up their thread too. A packed stream or a document keeps it, since it waits inside a library.
 */
final class UploadReader {
    private static final Turns SEATS = new Turns(16);

    /** After this much, a stream gives up its seat if another wants one. */
    private static final int BYTES_OF_A_SITTING = 1 << 20;

    private static final ExecutorService WORKERS = Executors.newCachedThreadPool(task -> {
        Thread worker = new Thread(task, "offhook-upload");
        worker.setDaemon(true);
        return worker;
    });

    private final CoreHost host;
    private final Inlet inlet;
    private final Unpacking unpacking = new Unpacking(UnpackingBudget.OF_THE_FEEDS, this::waitForBudget);
    private final RecordStream stream;
    private final CompletableFuture<Void> stopping = new CompletableFuture<>();
    private final CompletableFuture<Void> finished = new CompletableFuture<>();
    private volatile boolean broken;
    private Turns.@Nullable Turn seat;
    private long bytes;
    private long bytesWhenSeated;

    UploadReader(CoreHost host, Source source, Inlet inlet, ChunkSink output) {
        this.host = host;
        this.inlet = inlet;
        this.stream = RecordStream.ofSender(
                source, host.configuration().mappings(), new WhenRoom(output), new FromSender(), unpacking);
    }

    /** Completes when the stream has ended, failed or stopped, and nothing more will be passed on. */
    CompletableFuture<Void> start() {
        readOnArrival();
        return finished;
    }

    /** The stream's end will be the connection's failure. */
    void onBroken() {
        broken = true;
    }

    /** Whole records that have come are still passed on, but an archive is left where it is. */
    void stop() {
        stopping.complete(null);
        inlet.end();
    }

    /** Once it has finished. */
    Map<PassedOver, Long> passedOver() {
        return stream.passedOver();
    }

    private void readOnArrival() {
        CompletableFuture<?> unused = inlet.arrival()
                .thenCompose(arrived -> askForSeat())
                .thenRunAsync(this::sit, WORKERS)
                .exceptionally(failure -> {
                    finish(failure);
                    return null;
                });
    }

    private void sit() {
        try {
            while (!stream.isEnded() && !(stream.isPlain() && mustStandUp())) {
                stream.readMore();
            }
            if (!stream.isEnded()) {
                standUp();
                readOnArrival();
                return;
            }
        } catch (Stopped stopped) {
            if (stream.isPlain()) {
                stream.flush();
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
        finish(null);
    }

    private void finish(@Nullable Throwable failure) {
        Throwable outcome = failure;
        try {
            stream.close();
        } catch (IOException | RuntimeException failed) {
            outcome = failure == null ? failed : failure;
        }
        inlet.discard();
        leaveSeat();
        if (outcome == null) {
            finished.complete(null);
        } else {
            finished.completeExceptionally(outcome);
        }
    }

    private CompletableFuture<Void> askForSeat() {
        bytesWhenSeated = bytes;
        seat = SEATS.ask();
        return seat.begun();
    }

    private boolean mustStandUp() {
        return !inlet.isReady() || (bytes - bytesWhenSeated >= BYTES_OF_A_SITTING && seat != null && seat.isWanted());
    }

    private void standUp() {
        stream.flush();
        leaveSeat();
    }

    private void leaveSeat() {
        if (seat != null) {
            seat.end();
            seat = null;
        }
    }

    private void waitForBudget(CompletableFuture<Void> turn) {
        if (!turn.isDone()) {
            standUp();
            CompletableFuture.anyOf(turn, stopping).join();
            askForSeat().join();
        }
        requireGoing();
    }

    private void waitForSender() {
        standUp();
        while (!inlet.isReady()) {
            inlet.arrival().join();
        }
        askForSeat().join();
    }

    private void requireGoing() {
        if (stopping.isDone()) {
            throw new Stopped();
        }
    }

    private final class FromSender extends PieceStream {
        @Override
        protected int readPiece(byte[] into, int from, int most) {
            if (!stream.isPlain() && mustStandUp()) {
                waitForSender();
            }
            int count = inlet.take(into, from, most);
            if (count >= 0) {
                bytes += count;
                return count;
            }
            requireGoing();
            if (broken) {
                stream.onBroken();
            }
            return count;
        }
    }

    /** Waiting here fills the inlet, which holds the sender back. */
    private final class WhenRoom extends PassingSink {
        WhenRoom(ChunkSink output) {
            super(output);
        }

        @Override
        public void onChunk(Chunk chunk) {
            host.backpressure().awaitRoom();
            output.onChunk(chunk);
            if (!stream.isPlain()) {
                requireGoing();
            }
        }
    }
}
