package io.offhook.cli.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** Sends over some TCP connections in turn, without waiting for acknowledgements, which a thread for each reads. */
public final class TcpSender implements Sender {
    private final InetSocketAddress server;
    private final Credentials credentials;
    private final Latencies latencies;
    private final @Nullable Link[] links;
    private int turn;

    private record Sent(long upTo, int records, long dueNanos) {}

    public TcpSender(InetSocketAddress server, Credentials credentials, int connections, Latencies latencies) {
        this.server = server;
        this.credentials = credentials;
        this.latencies = latencies;
        this.links = new Link[connections];
    }

    @Override
    public void send(Parcel parcel, long dueNanos) throws IOException {
        turn = (turn + 1) % links.length;
        Link link = links[turn];
        if (link != null && !parcel.continues(link.first)) {
            link.finish();
            link = null;
        }
        link = link == null ? new Link(parcel) : link;
        links[turn] = link;
        link.send(parcel, dueNanos);
    }

    @Override
    public void close() throws IOException {
        for (Link link : links) {
            if (link != null) {
                link.finish();
            }
        }
        Arrays.fill(links, null);
    }

    private Socket connect() throws IOException {
        Socket plain = new Socket();
        try {
            plain.connect(server, 10_000);
        } catch (ConnectException absent) {
            throw new Mistake("no server answers at " + server.getHostString() + ":" + server.getPort()
                    + ": start 'offhook serve', or name it with --to");
        }
        plain.setTcpNoDelay(true);
        if (credentials.tls() == null) {
            return plain;
        }
        SSLSocket secure = (SSLSocket) credentials
                .tls()
                .getSocketFactory()
                .createSocket(plain, server.getHostString(), server.getPort(), true);
        SSLParameters parameters = secure.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secure.setSSLParameters(parameters);
        return secure;
    }

    private final class Link {
        final Parcel first;
        private final Socket socket = connect();
        private final Queue<Sent> unacknowledged = new ConcurrentLinkedQueue<>();
        private final CompletableFuture<String> lastWord = new CompletableFuture<>();
        private long sent;

        Link(Parcel first) throws IOException {
            this.first = first;
            String preamble = (credentials.token().isEmpty() ? "" : "TOKEN " + credentials.token() + "\n")
                    + (first.format().isEmpty() ? "" : "FORMAT " + first.format() + "\n");
            socket.getOutputStream().write(preamble.getBytes(UTF_8));
            socket.getOutputStream().write(first.header());
            Thread reader = new Thread(() -> lastWord.complete(readAcknowledgements()), "offhook-acks");
            reader.setDaemon(true);
            reader.start();
        }

        void send(Parcel parcel, long dueNanos) throws IOException {
            sent += parcel.records();
            unacknowledged.add(new Sent(sent, parcel.records(), dueNanos));
            try {
                if (!lastWord.isDone()) {
                    socket.getOutputStream().write(parcel.bytes(), parcel.from(), parcel.to() - parcel.from());
                    return;
                }
            } catch (IOException cutOff) {
                socket.close();
            }
            throw new Mistake("the server broke off: " + lastWord.join());
        }

        /** Returns why the connection ended, if it did not end well. */
        private String readAcknowledgements() {
            try {
                BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
                for (String line = in.readLine(); line != null; line = in.readLine()) {
                    if (!line.matches("ACK \\d{1,18}")) {
                        return Labels.printable(line);
                    }
                    long safe = Long.parseLong(line.substring("ACK ".length()));
                    for (Sent oldest = unacknowledged.peek();
                            oldest != null && oldest.upTo() <= safe;
                            oldest = unacknowledged.peek()) {
                        latencies.onAcknowledged(unacknowledged.remove().records(), oldest.dueNanos());
                    }
                }
                return "";
            } catch (IOException broken) {
                return broken.toString();
            }
        }

        void finish() throws IOException {
            try (socket) {
                if (!lastWord.isDone()) {
                    socket.shutdownOutput();
                }
                if (!lastWord.join().isEmpty() || !unacknowledged.isEmpty()) {
                    throw new Mistake("the server did not acknowledge everything: "
                            + (lastWord.join().isEmpty() ? "it closed the connection" : lastWord.join()));
                }
            }
        }
    }
}
