package io.offhook.runtime.feed;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A connection's bytes on their way from its event loop to a worker. No call waits. */
final class Inlet {
    private static final int MOST_BYTES = 1 << 20;

    /** Once all connections together have this much waiting, each is full with a single buffer. */
    private static final long MOST_BYTES_OF_ALL = 8 << 20;

    /** What a buffer costs besides its bytes, so that many small ones fill an inlet too. */
    private static final int BUFFER_BYTES = 256;

    private static final AtomicLong BYTES_OF_ALL = new AtomicLong();

    private final Deque<ByteBuf> buffers = new ArrayDeque<>();
    private int bytes;
    private boolean ended;
    private CompletableFuture<Void> arrival = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> room = CompletableFuture.completedFuture(null);

    /** Takes over the buffer. The worker is left asleep until there is much to do, or until {@link #wake}. */
    synchronized void add(ByteBuf buffer) {
        if (ended || !buffer.isReadable()) {
            buffer.release();
            return;
        }
        buffers.add(buffer);
        count(weight(buffer));
        if (bytes >= MOST_BYTES / 2 || isFull()) {
            wake();
        }
    }

    synchronized void wake() {
        if (isReady()) {
            arrival.complete(null);
        }
    }

    synchronized void end() {
        ended = true;
        wake();
    }

    synchronized boolean isFull() {
        return holdsMoreThan(MOST_BYTES);
    }

    /** Completes when the sender may go on. */
    synchronized CompletableFuture<Void> room() {
        room = room.isDone() && holdsMoreThan(MOST_BYTES / 2) ? new CompletableFuture<>() : room;
        return room;
    }

    private boolean holdsMoreThan(int most) {
        return bytes > (BYTES_OF_ALL.get() > MOST_BYTES_OF_ALL ? 0 : most);
    }

    /** Whether there are bytes to take, or the end. */
    synchronized boolean isReady() {
        return ended || !buffers.isEmpty();
    }

    /** Completes when it is ready. */
    synchronized CompletableFuture<Void> arrival() {
        arrival = arrival.isDone() && !isReady() ? new CompletableFuture<>() : arrival;
        return arrival;
    }

    /** Whether the worker has taken everything, and is waiting for more. */
    synchronized boolean isAwaited() {
        return !arrival.isDone() && !isReady();
    }

    /** Copies bytes of one buffer and gives their number, or -1 at the end. It must be ready. */
    int take(byte[] into, int from, int most) {
        ByteBuf first = first();
        if (first == null) {
            return -1;
        }
        int count = Math.min(most, first.readableBytes());
        first.readBytes(into, from, count);
        if (!first.isReadable()) {
            dropFirst();
        }
        return count;
    }

    private synchronized @Nullable ByteBuf first() {
        return buffers.peek();
    }

    private synchronized void dropFirst() {
        ByteBuf first = buffers.remove();
        count(-weight(first));
        first.release();
        if (!holdsMoreThan(MOST_BYTES / 2)) {
            room.complete(null);
        }
    }

    /** The worker takes no more. */
    synchronized void discard() {
        ended = true;
        while (!buffers.isEmpty()) {
            dropFirst();
        }
    }

    private static int weight(ByteBuf buffer) {
        return buffer.capacity() + BUFFER_BYTES;
    }

    private void count(int more) {
        bytes += more;
        BYTES_OF_ALL.addAndGet(more);
    }
}
