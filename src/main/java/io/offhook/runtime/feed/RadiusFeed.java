package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.radius.AccountingRequest;
import io.offhook.model.network.Endpoint;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.Telemetry;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Takes RADIUS accounting, and answers each request once it is safe. One that gets no answer is sent again by its client. */
public final class RadiusFeed extends VerticleBase {
    private static final long COUNT_DROPS_MS = 1000;

    private final CoreHost host;
    private final RadiusClients clients;
    private final Datagrams port;
    private long requests;

    public RadiusFeed(CoreHost host, Telemetry telemetry, RadiusClients clients, String address, int port) {
        this.host = host;
        this.clients = clients;
        this.port = new Datagrams(Feed.RADIUS, telemetry, address, port);
    }

    public int port() {
        return port.number();
    }

    @Override
    public Future<?> start() {
        vertx.setPeriodic(COUNT_DROPS_MS, timer -> port.newlyDropped());
        return port.listen(context, this::take);
    }

    @Override
    public Future<?> stop() {
        port.close();
        return Future.succeededFuture();
    }

    private void take(Endpoint sender, byte[] datagram) {
        RadiusClients.Client client = clients.at(sender).orElse(null);
        AccountingRequest request = client == null
                ? null
                : AccountingRequest.read(datagram, client.secret().getBytes(UTF_8))
                        .orElse(null);
        if (client == null || request == null) {
            port.refuse(
                    sender,
                    client == null
                            ? "it is not in the clients file"
                            : "its secret is wrong, or it is no accounting request");
        } else if (host.problem().isPresent() || host.backpressure().isFullForLiveFeeds()) {
            port.onDropped(1);
        } else if (request.asksForStatus()) {
            port.send(sender, request.response());
        } else {
            byte[] record = request.record(Map.of("Client", sender.host(), "End-Office", client.endOffice()));
            Chunk chunk = new Chunk(
                    Feed.RADIUS.source(sender.host()),
                    new Layout(Format.MAPPED, ',', false, "", client.mapping()),
                    ++requests,
                    System.currentTimeMillis(),
                    record,
                    record.length);
            CompletableFuture<?> unused = host.submit(new Entry.Records(chunk, null))
                    .thenRun(() -> context.runOnContext(safe -> port.send(sender, request.response())));
        }
    }
}
