package io.offhook.runtime.feed;

import static java.util.Objects.requireNonNull;

import io.offhook.input.chunk.Feed;
import io.offhook.model.network.Endpoint;
import io.offhook.runtime.node.Telemetry;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.net.SocketAddress;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A feed's UDP port. It counts what is refused or dropped, and logs a little of it. One event loop, and a thread that does
 * nothing but move datagrams from the socket to a queue, so that the socket is emptied however busy that loop is.
 *
 * <p>Vert.x's own socket has one setting for the kernel's buffer and for the one that each datagram is read into. With room
 * for a burst, it allocates megabytes for every datagram.
 */
final class Datagrams {

    private static final Logger LOG = LoggerFactory.getLogger(Datagrams.class);
    private static final long LOG_EVERY_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Room for a burst, or a pause of the collector. The system may allow less. */
    private static final int SOCKET_BUFFER = 16 << 20;

    private static final int LARGEST_DATAGRAM = 1 << 16;
    private static final int DATAGRAMS_AT_ONCE = 2048;
    private static final long MOST_QUEUED_BYTES =
            Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 16);

    /** What a queued datagram costs besides its bytes. */
    private static final int QUEUE_BYTES = 128;

    /** The kernel's table is long on a machine with many sockets. */
    private static final long COUNT_DROPS_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private record Datagram(Endpoint sender, byte[] bytes) {}

    private final Queue<Datagram> queue = new ConcurrentLinkedQueue<>();
    private final AtomicLong queuedBytes = new AtomicLong();
    private final AtomicLong overflowed = new AtomicLong();
    private final AtomicBoolean draining = new AtomicBoolean();
    private final Feed feed;
    private final Telemetry telemetry;
    private final String address;
    private int port;
    private @Nullable DatagramChannel socket;
    private @Nullable SocketDrops drops;
    private long countedDrops;
    private long nextCountNanos = System.nanoTime();
    private long nextLogNanos = System.nanoTime();

    Datagrams(Feed feed, Telemetry telemetry, String address, int port) {
        this.feed = feed;
        this.telemetry = telemetry;
        this.address = address;
        this.port = port;
    }

    int number() {
        return port;
    }

    /** @param receiver is called on the context */
    Future<?> listen(Context context, BiConsumer<Endpoint, byte[]> receiver) {
        try {
            DatagramChannel channel = DatagramChannel.open(
                    address.contains(":") ? StandardProtocolFamily.INET6 : StandardProtocolFamily.INET);
            socket = channel;
            channel.setOption(StandardSocketOptions.SO_RCVBUF, SOCKET_BUFFER)
                    .bind(new InetSocketAddress(address, port));
            port = channel.socket().getLocalPort();
            drops = new SocketDrops(port);
            Thread reader = new Thread(() -> read(channel, context, receiver), "offhook-" + feed);
            reader.setDaemon(true);
            reader.start();
            return Future.succeededFuture();
        } catch (IOException refused) {
            close();
            return Future.failedFuture(refused);
        }
    }

    private void read(DatagramChannel channel, Context context, BiConsumer<Endpoint, byte[]> receiver) {
        ByteBuffer buffer = ByteBuffer.allocateDirect(LARGEST_DATAGRAM);
        while (channel.isOpen()) {
            try {
                enqueue((InetSocketAddress) channel.receive(buffer.clear()), buffer.flip());
                if (!draining.getAndSet(true)) {
                    context.runOnContext(nothing -> drain(context, receiver));
                }
            } catch (IOException failed) {
                LOG.debug("No datagram was read", failed);
            }
        }
    }

    private void enqueue(InetSocketAddress sender, ByteBuffer content) {
        if (queuedBytes.get() > MOST_QUEUED_BYTES) {
            overflowed.incrementAndGet();
            return;
        }
        byte[] bytes = new byte[content.remaining()];
        content.get(bytes);
        byte[] host = sender.getAddress().getAddress();
        queuedBytes.addAndGet(QUEUE_BYTES + bytes.length);
        queue.add(new Datagram(Endpoint.of(host, 0, host.length, sender.getPort()), bytes));
    }

    private void drain(Context context, BiConsumer<Endpoint, byte[]> receiver) {
        draining.set(false);
        for (int taken = 0; taken < DATAGRAMS_AT_ONCE && !queue.isEmpty(); taken++) {
            Datagram next = queue.remove();
            queuedBytes.addAndGet(-QUEUE_BYTES - next.bytes.length);
            receiver.accept(next.sender, next.bytes);
        }
        if (!queue.isEmpty() && !draining.getAndSet(true)) {
            context.runOnContext(nothing -> drain(context, receiver));
        }
    }

    void close() {
        try {
            if (socket != null) {
                socket.close();
            }
        } catch (IOException failed) {
            LOG.debug("The socket did not close", failed);
        }
    }

    /** How many more datagrams are now known to have found no room, in the kernel or the queue. They are counted in the metrics. */
    long newlyDropped() {
        long more = overflowed.getAndSet(0);
        if (drops != null && System.nanoTime() - nextCountNanos >= 0) {
            nextCountNanos = System.nanoTime() + COUNT_DROPS_EVERY_NANOS;
            long byKernel = Math.max(0, drops.total() - countedDrops);
            countedDrops += byKernel;
            more += byKernel;
        }
        onDropped(more);
        return more;
    }

    void onDropped(long datagrams) {
        telemetry.onDatagramsDropped(feed, datagrams);
    }

    static Endpoint endpoint(SocketAddress sender) {
        return Endpoint.parse(sender.hostAddress(), sender.port());
    }

    /** A reply that cannot be sent is as one that is lost: its request will come again. */
    void send(Endpoint to, byte[] datagram) {
        try {
            requireNonNull(socket).send(ByteBuffer.wrap(datagram), new InetSocketAddress(to.host(), to.port()));
        } catch (IOException failed) {
            LOG.debug("No reply was sent to {}", to, failed);
        }
    }

    void refuse(Endpoint sender, String why) {
        telemetry.onRefused(feed);
        if (System.nanoTime() - nextLogNanos >= 0) {
            nextLogNanos = System.nanoTime() + LOG_EVERY_NANOS;
            LOG.warn("Dropped {} from {}: {}", feed.name(), sender.host(), why);
        }
    }
}
