package io.offhook;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.journal.FullDiskWriter;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import io.offhook.testing.SmallDisk;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an acknowledgement promises, seen from the system calls, and what happens when the disk fails. */
class DurabilityIT {
    @TempDir
    Path directory;

    private static List<String> traced(Object... options) {
        return Stream.concat(
                        Jar.command(List.of(Outside.tool("strace"), "-f", "--seccomp-bpf", "-qq"), options).stream(),
                        Jar.QUICK.stream())
                .toList();
    }

    /** A queue's chunks are 64 MiB, so 90 MB in segments of 72 crosses one chunk boundary and one roll. */
    @Test
    void shouldForceBeforeEveryAcknowledgementAcrossAChunkBoundaryAndARoll() throws IOException {
        Networks network = Networks.of(2).with("offhook.yaml", "journal_segment_mb: 72");
        Path trace = directory.resolve("trace");
        List<String> lines = Made.of(network.read(), TrafficFormat.CSV, 1, 1500).lines();
        byte[] batch = (String.join("\n", lines.subList(1, lines.size())) + "\n").getBytes(UTF_8);
        int batches = 90_000_000 / batch.length;
        List<String> java = traced("-y", "-o", trace, "-e", "trace=fdatasync,fsync,write,writev,mmap");
        try (ServerProcess server = ServerProcess.launch(
                                java, network.writeTo(directory.resolve("config")), directory.resolve("data"))
                        .awaitReady();
                Socket socket = server.connect()) {
            BufferedReader acks = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            socket.getOutputStream().write((lines.get(0) + "\n").getBytes(UTF_8));
            for (int sent = 1; sent <= batches; sent++) {
                socket.getOutputStream().write(batch);
                String awaited = "ACK " + sent * (lines.size() - 1);
                assertThat(acks.lines().anyMatch(awaited::equals)).isTrue();
            }
            server.process().descendants().forEach(ProcessHandle::destroy);
            server.process().onExit().join();
        }
        checkOrder(completedCalls(trace), lines.size() - 1, batches);
    }

    /** The sender waits for each batch's last ACK, so a force of the file now mapped must end between any two such. */
    private static void checkOrder(List<String> calls, int recordsPerBatch, int batches) {
        Pattern call = Pattern.compile("(mmap|fdatasync|fsync)\\(.*<(/.*/journal[^>]*)>|\"ACK (\\d+)");
        Set<String> forced = new HashSet<>();
        Set<String> mapped = new LinkedHashSet<>();
        String current = "";
        int acknowledged = 0;
        for (Matcher found :
                calls.stream().map(call::matcher).filter(Matcher::find).toList()) {
            if (found.group(3) == null && !found.group(1).equals("mmap")) {
                forced.add(found.group(2));
            } else if (found.group(3) == null && found.group(2).endsWith(".cq4")) {
                current = found.group(2);
                mapped.add(current);
            } else if (found.group(3) != null && Long.parseLong(found.group(3)) % recordsPerBatch == 0) {
                assertThat(forced)
                        .as("forced before " + found.group())
                        .contains(
                                current,
                                Path.of(current).getParent().toString(),
                                Path.of(current).getParent().getParent().toString());
                forced.removeAll(mapped);
                acknowledged++;
            }
        }
        assertThat(acknowledged).isEqualTo(batches);
        assertThat(mapped).as("segments").hasSize(2);
        assertThat(calls)
                .as("a second chunk was mapped")
                .anyMatch(line -> line.matches(".*mmap\\(.*\\.cq4>, 0x4000000\\).*"));
    }

    /** Each call at the point where it returned, which strace may print apart from its start. */
    private static List<String> completedCalls(Path trace) throws IOException {
        Map<String, String> unfinished = new HashMap<>();
        List<String> calls = new ArrayList<>();
        for (String line : Files.readAllLines(trace, ISO_8859_1)) {
            String thread = line.substring(0, line.indexOf(' '));
            if (line.endsWith("<unfinished ...>") && !line.contains("\"ACK ")) {
                unfinished.put(thread, line.replace(" <unfinished ...>", ")"));
            } else {
                calls.add(line.contains(" resumed>") ? requireNonNullElse(unfinished.remove(thread), "") : line);
            }
        }
        return calls;
    }

    @Test
    void shouldStopAcknowledgingAfterAFailedForceAndRecoverByItself() throws IOException {
        Path data = directory.resolve("data");
        List<String> java = traced(
                "-o",
                "/dev/null",
                "-P",
                DataDirectory.journal(data).resolve("0000000000000001/19700101F.cq4"),
                "-e",
                "trace=fdatasync",
                "-e",
                "inject=fdatasync:error=EIO:when=4+");
        try (ServerProcess server = ServerProcess.launch(
                        java, Networks.small().writeTo(directory.resolve("config")), data)
                .awaitReady()) {
            Client.Answer refused = Stream.generate(
                            () -> server.request("POST", "/v1/records", Samples.CALLS.getBytes(UTF_8)))
                    .limit(5)
                    .filter(answer -> answer.status() != 200)
                    .findFirst()
                    .orElseThrow();
            assertThat(refused.status() + refused.body())
                    .startsWith("503")
                    .contains("the journal cannot be written", "Input/output error");
            await().atMost(Duration.ofMinutes(1)).until(() -> server.log().contains("Ready again"));
            server.send(Samples.CALLS);
            assertThat(server.json("/v1/usage").findValuesAsText("seconds")).containsExactly("60", "90.5");
        }
    }

    @Test
    void shouldGoUnreadyOnAFullDiskAndRecoverWhenThereIsRoom() throws IOException {
        try (SmallDisk disk = new SmallDisk(directory.resolve("disk"), "size=100m");
                ServerProcess server = ServerProcess.launch(
                                disk.inside(Jar.QUICK),
                                Networks.small().writeTo(directory.resolve("config")),
                                directory.resolve("disk/data"))
                        .awaitReady()) {
            assertThat(server.send(Samples.CALLS.lines().limit(2).collect(joining("\n"))))
                    .isEqualTo(1);
            disk.fill();
            assertThat(server.request("POST", "/v1/records", Samples.CALLS.getBytes(UTF_8))
                            .status())
                    .isEqualTo(503);
            assertThat(server.stream(Samples.CALLS.getBytes(UTF_8)))
                    .startsWith("ERR")
                    .contains("the disk is full");
            Client.Answer health = server.request("GET", "/health/ready");
            assertThat(health.status() + health.body()).startsWith("503").contains("the disk is full");
            disk.makeRoom();
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> server.request("GET", "/health/ready").status() == 200);
            server.send(Samples.CALLS);
            assertThat(server.json("/v1/usage").findValuesAsText("calls")).containsExactly("1", "1");
        }
    }

    @Test
    void shouldFailAWriteToAFullDiskBeforeItIsForcedEvenInCompiledCode() throws IOException {
        try (SmallDisk disk = new SmallDisk(directory.resolve("disk"), "size=40m")) {
            List<String> java = new ArrayList<>(List.of(
                    Jar.JAVA,
                    "-cp",
                    Jar.PATH
                            + File.pathSeparator
                            + Path.of("target/test-classes").toAbsolutePath()));
            ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                    .filter(option -> option.startsWith("--add-"))
                    .forEach(java::add);
            Jar.Result result = Jar.exec(
                    disk.inside(Jar.command(java, FullDiskWriter.class.getName(), directory.resolve("disk"))),
                    new byte[0]);
            String[] said = result.out().strip().split(" ", 3);
            assertThat(said).as(result.toString()).hasSize(3);
            assertThat(Long.parseLong(said[1]))
                    .as("entries read back")
                    .isGreaterThanOrEqualTo(Long.parseLong(said[0]))
                    .isGreaterThan(25_000);
            assertThat(said[2]).contains("No space left");
        }
    }

    @Test
    void shouldStartWithATemporaryDirectoryThatForbidsRunningCode() throws IOException {
        Path configuration = Networks.small().writeTo(directory.resolve("config"));
        try (SmallDisk disk = new SmallDisk(directory.resolve("tmp"), "noexec")) {
            List<String> java = new ArrayList<>(Jar.QUICK);
            java.add(1, "-Djava.io.tmpdir=" + directory.resolve("tmp"));
            try (ServerProcess server = ServerProcess.launch(
                            disk.inside(java), configuration, directory.resolve("data"))
                    .awaitReady()) {
                assertThat(server.send(Samples.CALLS)).isEqualTo(2);
            }
            Jar.Result nowhere = Jar.exec(
                    disk.inside(Jar.command(
                            java,
                            "serve",
                            "--config",
                            configuration,
                            "--data",
                            directory.resolve("tmp/data"),
                            "--http-port",
                            0,
                            "--tcp-port",
                            0)),
                    new byte[0]);
            assertThat(nowhere.status()).isEqualTo(2);
            assertThat(nowhere.err()).contains("noexec", "-Djava.io.tmpdir").doesNotContain("UnsatisfiedLinkError");
        }
    }
}
