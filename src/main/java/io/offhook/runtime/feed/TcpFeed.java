package io.offhook.runtime.feed;

import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.Telemetry;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.internal.net.NetSocketInternal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens for streams of records on a TCP port. */
public final class TcpFeed extends VerticleBase {
    private static final Logger LOG = LoggerFactory.getLogger(TcpFeed.class);

    /** A switch that never reads learns of a refusal only by being cut off, and its records are thrown away until then. */
    private static final int FEWEST_BYTES_OF_A_FILE = 64 * 1024;

    private final CoreHost host;
    private final Telemetry telemetry;
    private final ListenerAccess access;
    private final Connections<TcpConnection> connections;
    private int port;

    public TcpFeed(CoreHost host, Telemetry telemetry, ListenerAccess access, int port) {
        this.host = host;
        this.telemetry = telemetry;
        this.access = access;
        this.port = port;
        this.connections = new Connections<>(
                () -> host.configuration().settings().mostConnections(),
                oldest -> oldest.refuse("silent for too long on a full port"));
    }

    public int port() {
        return port;
    }

    @Override
    public Future<?> start() {
        Lingering lingering = new Lingering(vertx, host, FEWEST_BYTES_OF_A_FILE, 1);
        return vertx.createNetServer(access.tcpOptions().setPort(port))
                .connectHandler(socket -> accept((NetSocketInternal) socket, lingering))
                .exceptionHandler(failure -> LOG.warn(
                        "A TCP sender could not connect: {}", failure.getClass().getSimpleName()))
                .listen()
                .onSuccess(server -> port = server.actualPort());
    }

    private void accept(NetSocketInternal socket, Lingering lingering) {
        TcpConnection connection =
                new TcpConnection(host, telemetry, access.tokens(), context, socket, connections, lingering);
        connection.install();
        if (connections.admit(connection)) {
            host.problem().ifPresent(connection::refuse);
        } else {
            connection.refuse(connections.refusal());
        }
    }

    /** Each sender gets its last acknowledgement before its connection closes. */
    @Override
    public Future<?> stop() {
        return Future.join(connections.all().stream().map(TcpConnection::drain).toList());
    }
}
