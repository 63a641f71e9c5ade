package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.cli.replay.Credentials;
import io.offhook.cli.replay.Latencies;
import io.offhook.cli.replay.Pace;
import io.offhook.cli.replay.Replayer;
import io.offhook.cli.replay.Sender;
import io.offhook.cli.replay.TcpSender;
import io.offhook.input.frame.Source;
import io.offhook.input.stream.RecordStream;
import io.offhook.server.Server;
import io.offhook.testing.BafRecords;
import io.offhook.testing.Captures;
import io.offhook.testing.Core;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FeedsTest {
    private static final Networks NETWORK = Networks.small()
            .with("offhook.yaml", "spool_settle_seconds: 0\nreorder_window_seconds: 0")
            .with("mappings/pbx.yaml", Samples.ASTERISK_MAPPING);

    @TempDir
    Path directory;

    private LocalServer server;
    private Path spool;

    @BeforeEach
    void start() throws Exception {
        spool = directory.resolve("spool");
        server = new LocalServer(new Server.Options(
                NETWORK.writeTo(directory.resolve("config")),
                directory.resolve("data"),
                ListenerAccess.LOOPBACK,
                0,
                0,
                2,
                spool,
                null,
                Set.of()));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void drop(String name, byte[] content) throws IOException {
        Files.move(Files.write(spool.resolve(name + ".part"), content), spool.resolve(name));
    }

    @Test
    void shouldTakeEveryFormatOnEveryFeedAndByReplay() throws IOException {
        List<byte[]> files = List.of(
                Samples.CALLS.getBytes(UTF_8),
                Made.of(NETWORK.read(), TrafficFormat.JSONL, 1, 20).bytes(),
                Captures.oneCall(Captures.Framing.M2PA).pcapng(),
                BafRecords.dirpFile(
                        1, 1, new BafRecords().with("calling", "5550177").bytes()),
                Samples.emi().getBytes(UTF_8),
                Samples.ASTERISK.getBytes(UTF_8));
        Core expected = new Core(NETWORK);
        long records = 0;
        for (byte[] file : files) {
            long count = server.send(Samples.gzip(file));
            assertThat(server.stream(file)).isEqualTo("ACK " + count);
            drop("file" + records, file);
            Latencies latencies = new Latencies();
            try (Sender sender = new TcpSender(
                    new InetSocketAddress(InetAddress.getLoopbackAddress(), server.tcpPort()),
                    Credentials.NONE,
                    1,
                    latencies)) {
                RecordStream.read(
                        Source.file("replay", ""),
                        NETWORK.read().mappings(),
                        new Replayer(sender, Pace.recorded(1e9), NETWORK.read()),
                        file);
            }
            assertThat(latencies.records()).isEqualTo(count);
            expected.send(file);
            records += count;
        }
        long read = 4 * records;
        await().until(() -> server.balance("read") == read && server.balance("pending") == 0);
        assertThat(server.usage()).isEqualTo(expected.finish().usage());
        assertThat(server.get("/v1/suspense")).isEqualTo("[]\n");
    }

    @RepeatedTest(3)
    void shouldServeASenderThatNeverReadsAndThenCloses() throws IOException {
        Made traffic = Made.of(NETWORK.read(), TrafficFormat.CSV, 1, 150_000);
        try (Socket socket = server.connect()) {
            socket.getOutputStream().write(traffic.bytes());
        }
        await().untilAsserted(() -> assertThat(Made.totalsOf(server.usage())).isEqualTo(traffic.totals()));
    }

    @Test
    void shouldNotBillALineThatADroppedConnectionCutShort() throws IOException {
        String whole = Samples.CALLS.strip();
        assertThat(server.stream(whole.substring(0, whole.length() - ".500Z".length())
                        .replace("09:01:00", "09:01:00.000")
                        .getBytes(UTF_8)))
                .isEqualTo("ACK 2");
        assertThat(server.stream(whole.getBytes(UTF_8))).isEqualTo("ACK 2");
        assertThat(server.json("/v1/usage").findValuesAsText("seconds")).containsExactly("60", "90.5");
        assertThat(server.json("/v1/suspense").findValuesAsText("message"))
                .singleElement()
                .asString()
                .contains("closed in the middle");
    }

    @Test
    void shouldTellASenderWhyItsStreamCannotBeRead() throws IOException {
        assertThat(server.stream("end_office,trunk_group,direction\n".getBytes(UTF_8)))
                .startsWith("ERR tcp:127.0.0.1")
                .contains("line 1: the header lacks seized, released");
    }

    @Test
    void shouldLetNoSpoolFileBlockAnother() throws IOException {
        drop("a-empty", new byte[0]);
        drop("b-garbage", "hello\n".getBytes(UTF_8));
        drop("c-cut.gz", Arrays.copyOf(Samples.gzip(Samples.CALLS.getBytes(UTF_8)), 30));
        drop("d.csv.gz", Samples.gzip(Samples.CALLS.getBytes(UTF_8)));
        await().until(() -> Files.exists(spool.resolve("done/d.csv.gz")));
        drop("d.csv.gz", Samples.CALLS.getBytes(UTF_8));
        await().until(() -> Files.exists(spool.resolve("done/d.csv.gz.1")));
        assertThat(spool.resolve("done/a-empty")).exists();
        assertThat(spool.resolve("failed/b-garbage.error")).content().contains("the format is not recognised");
        assertThat(spool.resolve("failed/c-cut.gz.error")).content().contains("cut short");
        assertThat(List.of(server.balance("mediated"), server.balance("duplicate")))
                .containsExactly(2L, 2L);
    }

    @Test
    @org.junit.jupiter.api.condition.EnabledOnOs(
            value = org.junit.jupiter.api.condition.OS.LINUX,
            disabledReason = "open files are seen through /proc")
    void shouldLeaveAFileThatIsStillBeingWritten() throws IOException {
        try (OutputStream writing = Files.newOutputStream(spool.resolve("a.csv"))) {
            writing.write(Samples.CALLS.substring(0, 100).getBytes(UTF_8));
            drop("b.csv", Samples.HEADER.getBytes(UTF_8));
            await().until(() -> Files.exists(spool.resolve("done/b.csv")));
            writing.write(Samples.CALLS.substring(100).getBytes(UTF_8));
        }
        await().until(() -> Files.exists(spool.resolve("done/a.csv")));
        assertThat(List.of(server.balance("read"), server.balance("mediated"))).containsExactly(2L, 2L);
    }
}
