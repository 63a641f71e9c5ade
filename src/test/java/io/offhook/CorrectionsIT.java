package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.cli.Commands;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Broker;
import io.offhook.testing.FilesOutOfTurn;
import io.offhook.testing.Jar;
import io.offhook.testing.MixedTraffic;
import io.offhook.testing.ServerAnalyst;
import io.offhook.testing.ServerProcess;
import io.offhook.testing.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorrectionsIT {
    private static final String CALL =
            "end_office,trunk_group,direction,seized,answered,released\nOFFCAZ00000,101,terminating,2026-08-02T09:00:00,2026-08-02T09:00:00,2026-08-02T09:10:00\n";

    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(longs = {3, 4})
    void shouldAgreeWithThePlainModelOnOneNode(long seed) throws IOException {
        try (ServerAnalyst analyst = new ServerAnalyst(Simulation.network(Long.getLong("seed", seed)), directory)) {
            new Simulation(Long.getLong("seed", seed), analyst).run(40, 1);
        }
    }

    @Test
    void shouldAgreeWithThePlainModelInACluster() throws IOException {
        try (Broker broker = new Broker(directory.resolve("broker"));
                ServerAnalyst analyst = new ServerAnalyst(
                        Simulation.network(Long.getLong("seed", 3)),
                        directory,
                        "--kafka",
                        broker.address(),
                        "--cluster",
                        "modelled",
                        "--partitions",
                        3)) {
            new Simulation(Long.getLong("seed", 3), analyst).run(30, 0);
        }
    }

    @Test
    void shouldAddUpToMediateOnOneNode() throws IOException {
        try (ServerAnalyst analyst = new ServerAnalyst(MixedTraffic.right(), directory)) {
            new MixedTraffic(Long.getLong("seed", 1), directory).run(analyst, 25, 2);
        }
    }

    @Test
    void shouldAddUpToMediateInAClusterAndPublishTheCorrections() throws IOException {
        try (Broker broker = new Broker(directory.resolve("broker"));
                ServerAnalyst analyst = new ServerAnalyst(
                        MixedTraffic.right(),
                        directory,
                        "--kafka",
                        broker.address(),
                        "--cluster",
                        "mended",
                        "--partitions",
                        3)) {
            new MixedTraffic(Long.getLong("seed", 2), directory).run(analyst, 18, 1);
            List<String> lines = new ArrayList<>();
            analyst.server().json("/v1/usage").forEach(line -> lines.add(line.toString()));
            await().pollInSameThread()
                    .atMost(Duration.ofSeconds(60))
                    .untilAsserted(
                            () -> assertThat(broker.compacted("mended.usage").values())
                                    .containsExactlyInAnyOrderElementsOf(lines));
        }
    }

    @Test
    void shouldPutEveryActOnRecordUnderItsTokensName() throws IOException {
        Path tokens = Files.writeString(
                directory.resolve("tokens"),
                "send s-0123456789abcdef\nread r-0123456789abcdef\nadmin/billing a-0123456789abcdef\n");
        Path admin = Files.writeString(directory.resolve("admin"), "a-0123456789abcdef");
        Path configuration = MixedTraffic.right().writeTo(directory.resolve("config"));
        try (ServerProcess server = ServerProcess.start(configuration, directory.resolve("data"), "--tokens", tokens)) {
            Function<String, Jar.Result> offhook = line ->
                    Commands.run(Jar.command(List.of(line.split(" ")), "--server", server.url(), "--token-file", admin)
                            .toArray());
            Supplier<JsonNode> send = () -> server.request(
                            "POST",
                            "/v1/records?source=calls.csv",
                            CALL.getBytes(UTF_8),
                            "Authorization",
                            "Bearer s-0123456789abcdef")
                    .json();
            String load = send.get().get("load").asText();
            assertThat(send.get().toString()).contains("\"read\":1,\"mediated\":0,\"duplicate\":1");
            assertThat(server.request("GET", "/v1/history").status()).isEqualTo(401);

            MixedTraffic.right()
                    .replacing("trunk-groups.csv", "AZ00000,101,direct,ss7,0288", "AZ00000,101,direct,ss7,0555")
                    .writeTo(configuration);
            assertThat(offhook.apply("reload").out()).contains("offhook reprocess --from 2026-08");
            assertThat(offhook.apply("reprocess").err()).contains("note is missing");
            assertThat(offhook.apply("reprocess --dry-run --output csv").out())
                    .contains("2026-08,0288,-10,", "2026-08,0555,10,");
            assertThat(Stream.of(
                                    "reprocess --note carrier",
                                    "close --period 2026-08",
                                    "withdraw --note twice --load " + load,
                                    "backup")
                            .map(offhook))
                    .allMatch(done -> done.status() == 0);
            Jar.Result nothing = offhook.apply("suspense write-off --note x --source calls.csv");
            assertThat(List.of(nothing.status(), nothing.out().contains("no suspended record matches")))
                    .containsExactly(2, true);

            assertThat(offhook.apply("loads --output csv").out())
                    .contains(load + ",http:calls.csv,csv,", ",2026-08-02,2026-08-02,1,0,0,0,0,0,0,1");
            assertThat(offhook.apply("history --output csv")
                            .out()
                            .lines()
                            .skip(1)
                            .map(line -> line.split(",", 2)[1]))
                    .zipSatisfy(
                            List.of(
                                    "reload,",
                                    "reprocess,from 2026-08,carrier,",
                                    "close,2026-08",
                                    "withdraw," + load,
                                    "backup"),
                            (line, act) -> assertThat(line).startsWith("billing,127.0.0.1," + act));
            server.terminate();
            assertThat(server.log())
                    .contains(
                            "reprocess from 2026-08 by billing",
                            "Refused a request with no token",
                            "http:calls.csv is load " + load,
                            "Stopped")
                    .doesNotContain("0123456789abcdef");
        }
    }

    @Test
    void shouldEqualMediateInAClusterInWhateverOrderFilesOfEventsCame() throws IOException {
        try (Broker broker = new Broker(directory.resolve("broker"));
                ServerAnalyst analyst = new ServerAnalyst(
                        FilesOutOfTurn.network(TrafficFormat.PCAP),
                        directory,
                        "--kafka",
                        broker.address(),
                        "--cluster",
                        "turns",
                        "--partitions",
                        3)) {
            new FilesOutOfTurn(Long.getLong("seed", 1), TrafficFormat.PCAP).run(analyst);
        }
    }
}
