package io.offhook.runtime.feed;

import static java.util.Objects.requireNonNull;

import io.offhook.input.chunk.Feed;
import io.offhook.model.network.Endpoint;
import io.offhook.runtime.node.Telemetry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.datagram.DatagramSocket;
import io.vertx.core.datagram.DatagramSocketOptions;
import io.vertx.core.net.SocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A feed's UDP port. It counts what is refused, and logs a little of it. One event loop. */
final class Datagrams {
    private static final Logger LOG = LoggerFactory.getLogger(Datagrams.class);
    private static final long LOG_EVERY_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Room for a burst, or a pause of the collector. The system may allow less. */
    private static final int SOCKET_BUFFER = 2 << 20;

    private final Feed feed;
    private final Telemetry telemetry;
    private final String address;
    private int port;
    private @Nullable DatagramSocket socket;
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

    Future<?> listen(Vertx vertx, BiConsumer<Endpoint, byte[]> receiver) {
        // Vert.x reads each datagram into a buffer of this size, and asks the system for one as large.
        socket = vertx.createDatagramSocket(new DatagramSocketOptions()
                .setIpV6(address.contains(":"))
                .setReceiveBufferSize(SOCKET_BUFFER)
                .setReuseAddress(false));
        return socket.handler(packet ->
                        receiver.accept(endpoint(packet.sender()), packet.data().getBytes()))
                .listen(port, address)
                .onSuccess(bound -> port = bound.localAddress().port());
    }

    static Endpoint endpoint(SocketAddress sender) {
        return Endpoint.parse(sender.hostAddress(), sender.port());
    }

    void send(Endpoint to, byte[] datagram) {
        requireNonNull(socket).send(Buffer.buffer(datagram), to.port(), to.host());
    }

    void refuse(Endpoint sender, String why) {
        telemetry.onRefused(feed);
        if (System.nanoTime() - nextLogNanos >= 0) {
            nextLogNanos = System.nanoTime() + LOG_EVERY_NANOS;
            LOG.warn("Dropped {} from {}: {}", feed.name(), sender.host(), why);
        }
    }
}
