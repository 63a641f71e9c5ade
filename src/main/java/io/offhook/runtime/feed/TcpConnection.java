package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.nio.AbstractNioChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.offhook.input.chunk.Feed;
import io.offhook.input.frame.Source;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Telemetry;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.net.NetSocketInternal;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One sender on the TCP feed. It reads from Netty directly: that saves a copy, and lets a sender close its half of
 * the connection and still get its last {@code ACK}.
 */
final class TcpConnection extends ChannelInboundHandlerAdapter implements ConnectionPump.Connection {
    private static final Logger LOG = LoggerFactory.getLogger(TcpConnection.class);
    private static final long TOKEN_WAIT_MS = 10_000;
    private static final long LAST_WRITE_MS = 1000;

    private final CoreHost host;
    private final Telemetry telemetry;
    private final Tokens tokens;
    private final Context context;
    private final Channel channel;
    private final String source;
    private final Connections<TcpConnection> connections;
    private final Lingering lingering;
    private final FirstAck firstAck;
    private final Preamble preamble = new Preamble();
    private final Promise<Void> answered = Promise.promise();
    private @Nullable ConnectionPump pump;
    private Lingering.@Nullable Refused refused;
    private boolean inputEnded;
    private long acknowledged;

    TcpConnection(
            CoreHost host,
            Telemetry telemetry,
            Tokens tokens,
            Context context,
            NetSocketInternal socket,
            Connections<TcpConnection> connections,
            Lingering lingering) {
        this.host = host;
        this.telemetry = telemetry;
        this.tokens = tokens;
        this.context = context;
        this.channel = socket.channelHandlerContext().channel();
        this.source = Feed.TCP.source(socket.remoteAddress().hostAddress() + ":"
                + socket.remoteAddress().port());
        this.connections = connections;
        this.lingering = lingering;
        this.firstAck = new FirstAck(context.owner(), this::hasUnreadBytes, this::onProgress);
    }

    void install() {
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        // An ACK that cannot be delivered must not cost the records still to be read.
        channel.config().setAutoClose(false);
        channel.pipeline().addBefore("handler", "records", this);
        if (tokens.areRequired()) {
            context.owner()
                    .setTimer(
                            TOKEN_WAIT_MS,
                            timer -> refuseUnless(
                                    pump != null || preamble.token().isPresent()));
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext unused, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (refused != null) {
            refused.onRead(bytes.readableBytes());
            bytes.release();
            return;
        }
        firstAck.onRead(bytes.readableBytes());
        if (pump == null && !answered.future().isComplete()) {
            open(preamble.accept(bytes));
        }
        if (pump == null) {
            bytes.release();
        } else {
            pump.accept(bytes);
        }
    }

    private void open(boolean preambleEnded) {
        if (!preambleEnded && preamble.token().isEmpty()) {
            return;
        }
        refuseUnless(tokens.allow(preamble.token().orElse(""), Role.SEND));
        if (answered.future().isComplete() || !connections.heardFrom(this) || !preambleEnded) {
            return;
        }
        try {
            pump = new ConnectionPump(
                    host, telemetry, context, new Source(source, preamble.format(), true, Long.MAX_VALUE), this);
            pump.accept(preamble.surplus());
        } catch (Mistake unknownFormat) {
            onFailed(unknownFormat);
        }
    }

    private void refuseUnless(boolean allowed) {
        if (!allowed) {
            if (!answered.future().isComplete()) {
                tokens.logRefusal(preamble.token().orElse(""), Role.SEND, source);
            }
            refuse("the first line must be TOKEN and a token that may send");
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext unused) {
        firstAck.onTurnEnded();
        if (pump != null) {
            pump.flush();
        }
    }

    /** Netty has no call for this, so the socket under it is asked. */
    private boolean hasUnreadBytes() {
        try {
            return channel.unsafe() instanceof AbstractNioChannel.NioUnsafe nio
                    && nio.ch() instanceof SocketChannel socket
                    && socket.socket().getInputStream().available() > 0;
        } catch (IOException closed) {
            return false;
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext next, Object event) {
        if (event instanceof ChannelInputShutdownEvent || event instanceof SslCloseCompletionEvent) {
            onEndOfInput();
        } else {
            next.fireUserEventTriggered(event);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext next) {
        if (pump != null) {
            pump.breakOff();
        }
        onEndOfInput();
        connections.closed(this);
        next.fireChannelInactive();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext unused, Throwable cause) {
        LOG.debug("{} broke off: {}", source, cause.getClass().getSimpleName());
        close();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext next) {
        onProgress();
        next.fireChannelWritabilityChanged();
    }

    private void onEndOfInput() {
        inputEnded = true;
        if (refused != null) {
            refused.end();
            closeOnceWritten();
        } else if (pump == null) {
            onDone();
        } else {
            pump.end();
        }
    }

    @Override
    public void setReading(boolean reading) {
        firstAck.setPaused(!reading);
        channel.config().setAutoRead(reading);
    }

    /** Acknowledgements are skipped while the sender does not read them, since each one implies those before. */
    @Override
    public void onProgress() {
        if (firstAck.isAllowed() && !answered.future().isComplete() && channel.isWritable()) {
            acknowledge();
        }
    }

    private void acknowledge() {
        if (pump != null && pump.records() > acknowledged) {
            acknowledged = pump.records();
            ChannelFuture unused = write("ACK " + acknowledged);
        }
    }

    @Override
    public void onDone() {
        acknowledge();
        if (answered.tryComplete()) {
            closeOnceWritten();
        }
    }

    @Override
    public void onFailed(Throwable cause) {
        // A mistake's message may quote a record, so only the sender is told it.
        LOG.warn(
                "{} was cut off: {}",
                source,
                cause instanceof Mistake ? "its stream cannot be read" : NotReady.describe(cause));
        refuse(NotReady.describe(cause) + (pump == null ? "" : ". " + pump.describeTaken()));
    }

    /** Gives the reason and ends its own half of the connection, but reads on while the sender is still sending. */
    void refuse(String why) {
        acknowledge();
        if (answered.tryComplete()) {
            telemetry.onRefused(Feed.TCP);
            connections.closed(this);
            setReading(true);
            ChannelFuture written = write("ERR " + Labels.printable(why));
            if (inputEnded) {
                closeOnceWritten();
            } else {
                refused = lingering.begin(this::close);
                ChannelFuture unused = written.addListener(done -> endOutput());
            }
        }
    }

    /** Not under TLS, where many a sender would take that for the end of both halves. */
    private void endOutput() {
        if (channel.pipeline().get(SslHandler.class) == null) {
            ChannelFuture unused = ((DuplexChannel) channel).shutdownOutput();
        }
    }

    private void closeOnceWritten() {
        ChannelFuture unused = channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
        context.owner().setTimer(LAST_WRITE_MS, timer -> close());
    }

    Future<Void> drain() {
        if (pump == null) {
            onDone();
        } else {
            pump.stop();
        }
        return answered.future();
    }

    private ChannelFuture write(String line) {
        return channel.writeAndFlush(Unpooled.copiedBuffer(line + "\n", UTF_8));
    }

    private void close() {
        ChannelFuture unused = channel.close();
    }
}
