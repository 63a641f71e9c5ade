package io.offhook.runtime.feed;

import io.offhook.core.entry.Entry;
import io.offhook.input.capture.HepFramer;
import io.offhook.input.chunk.Feed;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.Addresses;
import io.offhook.model.network.Endpoint;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.EntrySink;
import io.offhook.runtime.node.Telemetry;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.parsetools.RecordParser;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** Listens for HEP on UDP and TCP. Nothing is acknowledged, so it records when it was listening, and the rest is a gap. */
public final class HepFeed extends VerticleBase {
    private static final long PASS_ON_MS = 50;

    private final CoreHost host;
    private final Addresses senders;
    private final String address;
    private final Datagrams udp;
    private final HepFramer framer;
    private final Sink sink = new Sink();

    /** The connections that wait for room. Their senders hold the frames meanwhile. */
    private final Set<RecordParser> paused = new LinkedHashSet<>();

    /** Finding this out costs more than reading a frame, so it is done only now and then. */
    private boolean hostHasProblem;

    private int connections;

    /** Set when something taken has not been journaled. */
    private final AtomicBoolean lost = new AtomicBoolean();

    /** @param senders empty to take from anyone */
    public HepFeed(CoreHost host, Telemetry telemetry, Addresses senders, String address, int port, Path data)
            throws IOException {
        this.host = host;
        this.senders = senders;
        this.address = address;
        this.udp = new Datagrams(Feed.HEP, telemetry, address, port);
        this.framer =
                new HepFramer(Feed.HEP.source(address), sink, linkId(data.resolve("hep-link")), udp::newlyDropped);
    }

    /** Each node has a number of its own, so that one's gap is not filled by another's listening. */
    private static int linkId(Path file) throws IOException {
        if (!Files.exists(file) || Files.size(file) == 0) {
            Files.writeString(file, UUID.randomUUID() + "\n", StandardOpenOption.CREATE, StandardOpenOption.SYNC);
        }
        return (int) Hashing.high(Files.readString(file));
    }

    public int port() {
        return udp.number();
    }

    @Override
    public Future<?> start() {
        vertx.setPeriodic(PASS_ON_MS, timer -> passOn());
        return udp.listen(context, this::takeDatagram)
                .compose(bound -> vertx.createNetServer(new NetServerOptions().setTcpKeepAlive(true))
                        .connectHandler(this::accept)
                        .listen(udp.number(), address))
                .onSuccess(listening -> framer.onDeaf())
                .onFailure(failure -> udp.close());
    }

    private void passOn() {
        hostHasProblem = host.problem().isPresent();
        if (lost.getAndSet(false) || hostHasProblem) {
            framer.onDeaf();
        }
        framer.passOn();
        if (!sink.isFull() && !paused.isEmpty()) {
            List<RecordParser> waiting = List.copyOf(paused);
            paused.clear();
            waiting.forEach(RecordParser::resume);
        }
    }

    private void takeDatagram(Endpoint sender, byte[] frame) {
        if (!admits(sender)) {
            return;
        }
        if (sink.isFull()) {
            udp.onDropped(1);
            framer.onDropped(1);
        } else {
            take(sender, frame);
        }
    }

    private boolean take(Endpoint sender, byte[] frame) {
        boolean sound = HepFramer.length(frame) == frame.length && frame.length > 0;

        if (sound) {
            framer.take(frame);
        } else {
            udp.refuse(sender, "it is not HEP v3");
        }
        return sound;
    }

    private boolean admits(Endpoint sender) {
        boolean allowed = senders.isEmpty() || senders.fit(sender) != Addresses.NO_FIT;
        if (!allowed) {
            udp.refuse(sender, "it is not among --hep-senders");
        }
        return allowed;
    }

    private void accept(NetSocket socket) {
        Endpoint sender = Datagrams.endpoint(socket.remoteAddress());
        connections++;
        socket.closeHandler(closed -> connections--);
        if (connections > host.configuration().settings().mostConnections()) {
            udp.refuse(sender, "there are too many connections");
            socket.close();
        } else if (admits(sender)) {
            readFrames(socket, sender);
        } else {
            socket.close();
        }
    }

    /** Reads a header, then as much more as it says. */
    private void readFrames(NetSocket socket, Endpoint sender) {
        RecordParser parser = RecordParser.newFixed(HepFramer.HEADER_BYTES, socket);
        ByteArrayOutputStream frame = new ByteArrayOutputStream();
        parser.exceptionHandler(broken -> socket.close()).handler(part -> {
            frame.writeBytes(part.getBytes());
            byte[] sofar = frame.toByteArray();
            int left = HepFramer.length(sofar) - sofar.length;
            parser.fixedSizeMode(left > 0 ? left : HepFramer.HEADER_BYTES);
            if (left <= 0) {
                frame.reset();
                if (!take(sender, sofar)) {
                    parser.pause();
                    socket.close();
                } else if (sink.isFull()) {
                    paused.add(parser.pause());
                }
            }
        });
    }

    @Override
    public Future<?> stop() {
        udp.close();
        if (host.problem().isEmpty()) {
            framer.finish();
        }
        return Future.succeededFuture();
    }

    private final class Sink implements EntrySink {
        @Override
        public boolean isFull() {
            return hostHasProblem || host.backpressure().isFullForLiveFeeds();
        }

        @Override
        public void submit(Entry entry) {
            CompletableFuture<?> unused = host.submit(entry).exceptionally(failure -> {
                lost.set(true);
                return 0;
            });
        }
    }
}
