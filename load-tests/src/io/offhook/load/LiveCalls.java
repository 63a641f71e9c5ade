package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import de.siegmar.fastcsv.reader.CsvReader;
import io.offhook.testing.ServerProcess;
import io.offhook.testing.SipCalls;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/** 2,000 calls a second by HEP, on UDP and then on TCP, first alone and then beside uploads that come as fast as they can. */
final class LiveCalls {
    private static final int CALLS_A_SECOND = 2000;
    private static final int SECONDS = 20;
    private static final int CALLS = CALLS_A_SECOND * SECONDS;
    private static final String CALL =
            "<INVITE/1/@0 >100/1/@0 >180/1/b@0 >200/1/b@0 <ACK/2/b@0 <BYE/3/b@0.1 >200-BYE/3/b@0.1";

    private static final String DROPPED = "offhook_dropped_datagrams_total{feed=\"hep\"}";

    private interface Sender {
        void send(byte[] frame) throws IOException;
    }

    private LiveCalls() {}

    static void run(Bench bench) throws IOException {
        Path configuration = SipCalls.network().writeTo(bench.fresh("config"));
        bench.columns("transport,uploaded_rows,calls_sent,calls_billed,dropped,cpu_us_per_frame");
        for (boolean udp : new boolean[] {true, false}) {
            try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "512m", "--hep-port", 0);
                    DatagramSocket datagrams = new DatagramSocket();
                    Socket stream = new Socket(InetAddress.getLoopbackAddress(), server.port("HEP"))) {
                datagrams.connect(stream.getRemoteSocketAddress());
                Sender sender = udp
                        ? frame -> datagrams.send(new DatagramPacket(frame, frame.length))
                        : stream.getOutputStream()::write;
                // The first round warms the server up.
                for (int round = 0; round < 3; round++) {
                    measure(bench, server, udp ? "UDP" : "TCP", sender, round);
                }
            }
        }
    }

    private static void measure(Bench bench, ServerProcess server, String transport, Sender sender, int round)
            throws IOException {
        AtomicBoolean uploading = new AtomicBoolean(round == 2);
        CompletableFuture<Long> uploaded = CompletableFuture.supplyAsync(() -> upload(server, uploading));
        Duration before = cpu(server);
        long frames = 0;
        long startNanos = System.nanoTime();
        for (int call = 0; call < CALLS; call++) {
            LockSupport.parkNanos(startNanos + call * 1_000_000_000L / CALLS_A_SECOND - System.nanoTime());
            for (byte[] frame : SipCalls.of(CALL)
                    .replacing("one@", round + "-" + call + "@")
                    .startingAt(System.currentTimeMillis())
                    .hep()) {
                sender.send(frame);
                frames++;
            }
        }
        double microseconds = cpu(server).minus(before).toNanos() / 1000.0 / frames;
        uploading.set(false);
        long rows = uploaded.join();
        long sent = (round + 1L) * CALLS;
        assertThat(server.metric(DROPPED)).as("datagrams dropped").isZero();
        await().atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofSeconds(1))
                .untilAsserted(() ->
                        assertThat(billed(server)).as("calls by %s", transport).isEqualTo(sent));
        if (round > 0) {
            bench.row(
                    transport,
                    rows,
                    CALLS,
                    billed(server) - (long) round * CALLS,
                    (long) server.metric(DROPPED),
                    rows == 0 ? microseconds : "");
        }
    }

    private static long upload(ServerProcess server, AtomicBoolean goOn) {
        StringBuilder file = new StringBuilder("end_office,trunk_group,direction,seized,released,id\n");
        for (int row = 0; row < 1_000_000 && goOn.get(); row++) {
            file.append("PHX,4,originating,2026-03-02T09:00:00,2026-03-02T09:01:00,")
                    .append(row)
                    .append('\n');
        }
        byte[] bytes = file.toString().getBytes(UTF_8);
        long rows = 0;
        while (goOn.get()) {
            rows += server.send(bytes);
        }
        return rows;
    }

    private static long billed(ServerProcess server) {
        return CsvReader.builder().ofNamedCsvRecord(server.usage()).stream()
                .filter(line -> line.getField("trunk_group").equals("1"))
                .mapToLong(line -> Long.parseLong(line.getField("calls")))
                .sum();
    }

    private static Duration cpu(ServerProcess server) {
        return server.process().info().totalCpuDuration().orElseThrow();
    }
}
