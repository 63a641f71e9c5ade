package io.offhook.runtime.feed;

import static java.util.Objects.requireNonNull;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.offhook.input.chunk.Feed;
import io.offhook.model.network.Endpoint;
import io.offhook.runtime.node.Telemetry;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.net.SocketAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A feed's UDP port. It counts what is refused or dropped, and logs a little of it. One event loop.
 *
 * <p>It uses Netty directly. Vert.x has one setting for the socket's buffer and for the one that each datagram is read into,
 * so with room for a burst it would allocate megabytes for every datagram.
 */
final class Datagrams {

    private static final Logger LOG = LoggerFactory.getLogger(Datagrams.class);
    private static final long LOG_EVERY_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Room for a burst, or a pause of the collector. The system may allow less. */
    private static final int SOCKET_BUFFER = 16 << 20;

    private static final int LARGEST_DATAGRAM = 1 << 16;
    private static final int DATAGRAMS_AT_ONCE = 256;

    /** The kernel's table is long on a machine with many sockets. */
    private static final long COUNT_DROPS_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Feed feed;
    private final Telemetry telemetry;
    private final String address;
    private int port;
    private @Nullable Channel socket;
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

    Future<?> listen(Context context, BiConsumer<Endpoint, byte[]> receiver) {
        ChannelFuture binding = new Bootstrap()
                .group(((ContextInternal) context).nettyEventLoop())
                .channelFactory(() -> new NioDatagramChannel(
                        address.contains(":") ? SocketProtocolFamily.INET6 : SocketProtocolFamily.INET))
                .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER)
                .option(
                        ChannelOption.RECVBUF_ALLOCATOR,
                        new FixedRecvByteBufAllocator(LARGEST_DATAGRAM).maxMessagesPerRead(DATAGRAMS_AT_ONCE))
                .handler(new SimpleChannelInboundHandler<DatagramPacket>() {
                    @Override
                    protected void channelRead0(ChannelHandlerContext channel, DatagramPacket packet) {
                        byte[] sender = packet.sender().getAddress().getAddress();
                        receiver.accept(
                                Endpoint.of(
                                        sender,
                                        0,
                                        sender.length,
                                        packet.sender().getPort()),
                                ByteBufUtil.getBytes(packet.content()));
                    }
                })
                .bind(address, port);
        Promise<Channel> bound = ((ContextInternal) context).promise();
        ChannelFuture unused =
                binding.addListener(done -> bound.complete(done.isSuccess() ? binding.channel() : null, done.cause()));
        return bound.future().onSuccess(channel -> {
            socket = channel;
            port = ((InetSocketAddress) channel.localAddress()).getPort();
            drops = new SocketDrops(port);
        });
    }

    void close() {
        if (socket != null) {
            ChannelFuture unused = socket.close();
        }
    }

    /** How many more datagrams the kernel is now known to have dropped. They are counted in the metrics. */
    long newlyDropped() {
        if (drops == null || System.nanoTime() - nextCountNanos < 0) {
            return 0;
        }
        nextCountNanos = System.nanoTime() + COUNT_DROPS_EVERY_NANOS;
        long more = Math.max(0, drops.total() - countedDrops);
        countedDrops += more;
        onDropped(more);
        return more;
    }

    void onDropped(long datagrams) {
        telemetry.onDatagramsDropped(feed, datagrams);
    }

    static Endpoint endpoint(SocketAddress sender) {
        return Endpoint.parse(sender.hostAddress(), sender.port());
    }

    void send(Endpoint to, byte[] datagram) {
        ChannelFuture unused = requireNonNull(socket)
                .writeAndFlush(new DatagramPacket(
                        Unpooled.wrappedBuffer(datagram), new InetSocketAddress(to.host(), to.port())));
    }

    void refuse(Endpoint sender, String why) {
        telemetry.onRefused(feed);
        if (System.nanoTime() - nextLogNanos >= 0) {
            nextLogNanos = System.nanoTime() + LOG_EVERY_NANOS;
            LOG.warn("Dropped {} from {}: {}", feed.name(), sender.host(), why);
        }
    }
}
