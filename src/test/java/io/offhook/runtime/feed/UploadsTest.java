package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.input.archive.Unpacking;
import io.offhook.input.archive.UnpackingBudget;
import io.offhook.runtime.disk.Disk;
import io.offhook.server.Server;
import io.offhook.testing.Client;
import io.offhook.testing.Documents;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a sender is told, and that it is true. */
class UploadsTest {
    private static final Networks NETWORK =
            Documents.mapped(Networks.small()).with("offhook.yaml", "spool_settle_seconds: 0\nmax_body_mb: 4");

    private static final String HEADER = "end_office,trunk_group,direction,seized,answered,released\n";

    @TempDir
    Path directory;

    private LocalServer server;
    private Path spool;

    @BeforeEach
    void start() throws Exception {
        start(NETWORK);
    }

    /** Only the tests of waiting have this, since it also closes a connection that the client is about to use again. */
    private void restartWithLittlePatience() throws Exception {
        server.close();
        start(Networks.small().with("offhook.yaml", "idle_seconds: 1"));
    }

    private void start(Networks network) throws Exception {
        spool = directory.resolve("spool");
        server = new LocalServer(new Server.Options(
                network.writeTo(directory.resolve("config")),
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

    private Client.Answer upload(byte[] body) {
        return server.request("POST", "/v1/records?source=west/march", body);
    }

    private static String call(String day) {
        return "PHX,1,terminating,%1$s 09:00:00,%1$s 09:00:00,%1$s 09:01:00\n".formatted(day);
    }

    @Test
    void shouldSayHowManyRecordsOfACutFileWereTakenOnEveryFeed() throws IOException {
        byte[] whole = Samples.gzip(
                Made.of(NETWORK.read(), TrafficFormat.CSV, 1, 10_000).bytes());
        byte[] cut = Arrays.copyOf(whole, whole.length * 3 / 4);

        Client.Answer answer = upload(cut);
        assertThat(answer.status()).isEqualTo(400);
        String byTcp = server.stream(cut);
        Files.move(Files.write(spool.resolve("cut.part"), cut), spool.resolve("cut.gz"));
        await().until(() -> Files.exists(spool.resolve("failed/cut.gz.error"))
                && Files.size(spool.resolve("failed/cut.gz.error")) > 0);

        JsonNode loads = server.json("/v1/loads");
        List<String> told = List.of(
                answer.json().get("error").asText(), byTcp, Files.readString(spool.resolve("failed/cut.gz.error")));
        assertThat(loads)
                .hasSize(3)
                .allSatisfy(load -> assertThat(told)
                        .anyMatch(text -> text.contains("cut short")
                                && text.contains(load.get("read").asLong() + " records were taken before this, as load "
                                        + load.get("load").asText())));
        assertThat(loads.findValuesAsText("load"))
                .contains(answer.json().get("load").asText());
        assertThat(answer.json().get("records").asLong()).isBetween(1L, 7500L);
    }

    @Test
    void shouldSayThatNothingWasTaken() {
        assertThat(upload("hello\n".getBytes(UTF_8)).json().get("error").asText())
                .endsWith("No records were taken.");
        for (String empty : List.of("", Samples.HEADER)) {
            Client.Answer answer = upload(empty.getBytes(UTF_8));

            assertThat(answer.status()).isEqualTo(200);
            assertThat(answer.json().get("load").isNull()).isTrue();
            assertThat(answer.json().get("warnings").toString()).contains("held no records");
        }
    }

    @Test
    void shouldNameAnArchivesLoadAfterTheArchiveAndGiveTheWholeLimit() {
        upload(Documents.compressed("xz", Documents.archive("tar")));
        byte[] large = (Samples.CALLS + "\n".repeat(3 << 20)).getBytes(UTF_8);
        Client.Answer tooLarge = upload(Documents.archive("zip", 2, member -> large));

        assertThat(server.json("/v1/loads").findValuesAsText("source")).containsOnly("http:west/march");
        assertThat(tooLarge.status()).isEqualTo(413);
        assertThat(tooLarge.body()).contains("larger than 4194304 bytes");
    }

    @Test
    void shouldNotCutOffASenderWhoseArchiveWaitsItsTurn() throws Exception {
        restartWithLittlePatience();
        byte[] zip = Documents.archive("zip");
        CompletableFuture<Client.Answer> answer;
        try (Unpacking other = new Unpacking(UnpackingBudget.OF_THE_FEEDS)) {
            other.takeLargeTurn();
            answer = CompletableFuture.supplyAsync(() -> upload(zip));
            // Two silent connections are cut off one after the other, so the timeout has passed meanwhile.
            for (int silent = 0; silent < 2; silent++) {
                try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.httpPort())) {
                    assertThat(socket.getInputStream().read()).isEqualTo(-1);
                }
            }
            assertThat(answer).isNotDone();
        }

        assertThat(answer.get().json().get("mediated").asLong()).isEqualTo(2);
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "open files are seen through /proc")
    void shouldNotLetASlowSenderHoldATurnThatOthersNeed() throws Exception {
        byte[] xz = Documents.compressed(
                "xz", Made.of(NETWORK.read(), TrafficFormat.CSV, 1, 10_000).bytes());
        int half = xz.length / 2;
        try (Socket slow = server.connect()) {
            Set<Path> before = heldFiles();
            slow.getOutputStream().write(xz, 0, half);
            await().until(() -> !before.containsAll(heldFiles()));

            assertThat(server.stream(Documents.archive("zip"))).isEqualTo("ACK 2");

            slow.getOutputStream().write(xz, half, xz.length - half);
            slow.shutdownOutput();
            assertThat(new String(slow.getInputStream().readAllBytes(), UTF_8)).containsPattern("ACK 10\\d{3}\\s*$");
        }
    }

    @Test
    void shouldTakeNothingOfAnArchiveOrDocumentWhoseGzipChecksumIsWrong() {
        byte[] calls = Made.of(NETWORK.read(), TrafficFormat.CSV, 1, 10_000).bytes();
        String record = """
                {"end_office": "PHX", "trunk_group": 1, "direction": "terminating",
                 "seized": "2026-03-02T09:00:00", "released": "2026-03-02T09:01:00"}""";
        byte[] document = ("[" + (record + ",").repeat(10_000) + record + "]").getBytes(UTF_8);
        for (byte[] content : List.of(Documents.archive("tar", 1, member -> calls), document)) {
            byte[] damaged = Samples.gzip(content);
            damaged[damaged.length - 8] ^= 1;

            assertThat(upload(damaged).json().get("error").asText())
                    .contains("its checksum is wrong")
                    .endsWith("No records were taken.");
        }
    }

    @Test
    void shouldKeepTheWholeRecordsOfAConnectionBeforeItsGzipFails() throws IOException {
        byte[] whole = Samples.gzip(Samples.CALLS.getBytes(UTF_8));

        assertThat(server.stream(Samples.join(whole, "and then some".getBytes(UTF_8))))
                .contains("2 records were taken");
    }

    @Test
    void shouldAcknowledgeGzipAndUtf16AsTheyArrive() throws IOException {
        try (Socket packed = server.connect();
                Socket wide = server.connect()) {
            GZIPOutputStream gzip = new GZIPOutputStream(packed.getOutputStream(), true);
            gzip.write(Samples.CALLS.getBytes(UTF_8));
            gzip.flush();
            wide.getOutputStream().write(Samples.CALLS.getBytes(StandardCharsets.UTF_16LE));

            for (Socket socket : List.of(packed, wide)) {
                assertThat(new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                                .lines()
                                .anyMatch("ACK 2"::equals))
                        .isTrue();
            }
        }
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "open files are seen through /proc")
    void shouldCloseTheTemporaryFileOfAnAbortedUpload() throws IOException {
        Set<Path> before = heldFiles();
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.httpPort())) {
            socket.getOutputStream()
                    .write(("POST /v1/records HTTP/1.1\r\nHost: localhost\r\nContent-Length: 3000000\r\n\r\n" + "PK\3\4"
                                    + " ".repeat(2_000_000))
                            .getBytes(UTF_8));
            await().until(() -> !before.containsAll(heldFiles()));
        }

        await().until(() -> before.containsAll(heldFiles()));
    }

    private static Set<Path> heldFiles() throws IOException {
        Set<Path> held = new HashSet<>();
        for (Path descriptor : Disk.list(Path.of("/proc/self/fd"))) {
            try {
                held.add(Files.readSymbolicLink(descriptor));
            } catch (NoSuchFileException closed) {
                // The listing's own descriptor is one of these.
            }
        }
        held.removeIf(file -> !file.toString().contains("offhook-held"));
        return held;
    }

    @Test
    void shouldReadADayFirstFileAlikeByTcpAndHttp() throws IOException {
        try (Socket socket = server.connect()) {
            socket.getOutputStream().write((HEADER + call("02/05/2026")).getBytes(UTF_8));
            server.send(Samples.HEADER);
            socket.getOutputStream().write(call("19/05/2026").getBytes(UTF_8));

            // The order is settled, so the connection need not end first.
            assertThat(new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                            .lines()
                            .anyMatch("ACK 2"::equals))
                    .isTrue();
        }
        server.send(HEADER + call("02/05/2026") + call("19/05/2026"));

        assertThat(server.json("/v1/usage").findValuesAsText("period")).containsExactly("2026-05");
        assertThat(server.balance("duplicate")).isEqualTo(2);
    }

    @Test
    void shouldSuspendAnUnendedLastLineOnTcpUnlessItIsEvidentlyWhole() throws IOException {
        server.stream((HEADER + call("2026-03-02").strip()).getBytes(UTF_8));
        server.stream((HEADER.strip() + ",id\n" + call("2026-03-03").strip() + ",12").getBytes(UTF_8));

        assertThat(List.of(server.balance("mediated"), server.balance("suspended")))
                .containsExactly(1L, 1L);
    }

    @Test
    void shouldMoveASpoolFileThatHasStoppedTheServerTwiceToFailed() throws IOException {
        Path file = Files.writeString(directory.resolve("calls.csv"), Samples.CALLS);
        SpoolWatch.Arrived written = SpoolWatch.look(file);
        Path target = spool.toRealPath().resolve("calls.csv");
        String cursor = SpoolFeed.cursorOf(
                new SpoolWatch.Arrived(target, written.size(), written.modifiedMs(), written.identity()));
        for (int stop = 0; stop < 2; stop++) {
            new SpoolAttempts(spool).begin(cursor, 0);
        }

        Files.move(file, target);

        await().untilAsserted(() -> assertThat(spool.resolve("failed/calls.csv.error"))
                .exists()
                .content()
                .contains("stopped twice"));
    }

    @Test
    void shouldGiveUpASpoolFileThatStopsTheServerTwiceWithoutProgress() {
        SpoolAttempts attempts = new SpoolAttempts(directory);

        assertThat(List.of(
                        attempts.begin("a", 0), attempts.begin("a", 5), attempts.begin("a", 9), attempts.begin("a", 9)))
                .containsExactly(true, true, true, false);
        attempts.end();
        assertThat(List.of(attempts.begin("a", 0), attempts.begin("a", 0), attempts.begin("a", 0)))
                .containsExactly(true, true, false);
    }
}
