package io.offhook.server.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.core.entry.Entry;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.feed.ListenerAccess;
import io.offhook.runtime.journal.JournalReader;
import io.offhook.runtime.journal.Segment;
import io.offhook.server.Server;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.upgrade.Upgrade;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Corrections on a real journal. */
class CorrectionJournalTest {
    @TempDir
    Path directory;

    private static String file(String day, int seconds) {
        return Samples.HEADER + Samples.call("PHX", 1, "originating", "6025550101", "4805550102", day, seconds);
    }

    private LocalServer start(Long... skipped) throws Exception {
        return new LocalServer(new Server.Options(
                directory.resolve("config"),
                directory.resolve("data"),
                ListenerAccess.LOOPBACK,
                0,
                0,
                2,
                null,
                null,
                Set.of(skipped)));
    }

    private static String send(LocalServer server, String records) {
        return server.request("POST", "/v1/records", records.getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
    }

    private static List<String> minutes(LocalServer server) {
        return server.json("/v1/usage")
                .valueStream()
                .map(line -> Stream.of("period", "carrier", "minutes")
                        .map(column -> line.get(column).asText())
                        .collect(joining(" ")))
                .toList();
    }

    @Test
    void shouldReplayAChoiceOfMoreRecordsThanOneEntryHolds() throws Exception {
        Networks.small().writeTo(directory.resolve("config"));
        try (LocalServer server = start()) {
            for (int seconds : List.of(60, 120)) {
                send(
                        server,
                        Samples.HEADER.replace("\n", ",remark\n")
                                + IntStream.range(0, 4900)
                                        .mapToObj(number -> "PHX,1,originating,,,%1$s,%1$s,%2$s,%3$s\n"
                                                .formatted(
                                                        Instant.ofEpochSecond(1_773_000_000L + number),
                                                        Instant.ofEpochSecond(1_773_000_000L + number + seconds),
                                                        "x".repeat(3300)))
                                        .collect(joining()));
            }
            server.post("/v1/suspense/prefer?note=longer");
        }
        Disk.deleteTree(directory.resolve("data/snapshots"));

        try (LocalServer server = start()) {
            server.post("/v1/reprocess?note=again");
            assertThat(minutes(server)).containsExactly("2026-03 0288 9800");
        }
    }

    @Test
    void shouldRefuseToReadPastADamagedReloadUntilItIsGivenUp() throws Exception {
        Networks.small().writeTo(directory.resolve("config"));
        String wrong;
        try (LocalServer server = start()) {
            send(server, file("2026-03-02", 60));
            Networks.small()
                    .replacing("trunk-groups.csv", "PHX,1,direct,ss7,0288", "PHX,1,direct,ss7,0555")
                    .with("offhook.yaml", "company: The mark of this reload")
                    .writeTo(directory.resolve("config"));
            server.post("/v1/config/reload");
            send(server, file("2026-04-02", 120));
            wrong = send(server, file("2026-04-20", 600));
        }
        damage("company: The mark of this reload");

        long damaged;
        try (LocalServer server = start()) {
            String refusal = server.request("POST", "/v1/loads/" + wrong + "/withdraw?note=test")
                    .body();
            assertThat(refusal).contains("is damaged", "--skip-entry");
            damaged = Long.parseLong(refusal.replaceAll("(?s).*--skip-entry (\\d+).*", "$1"));
        }
        start(damaged).close();
        try (LocalServer server = start()) {
            server.post("/v1/loads/" + wrong + "/withdraw?note=test");
            assertThat(minutes(server)).containsExactly("2026-03 0288 1", "2026-04 0555 2");
        }
    }

    @Test
    void shouldNotBillAnEntryThatWasGivenUp() throws Exception {
        Networks.small().writeTo(directory.resolve("config"));
        try (LocalServer server = start()) {
            send(server, file("2026-03-02", 60));
            send(server, file("2026-03-03", 600));
        }
        List<Long> records = new ArrayList<>();
        try (JournalReader journal =
                new JournalReader(DataDirectory.journal(directory.resolve("data")), new Upgrade())) {
            journal.replayPresent(
                    (entry, id) -> records.addAll(entry instanceof Entry.Records ? List.of(id) : List.of()));
        }
        Disk.deleteTree(directory.resolve("data/snapshots"));
        start(records.get(1)).close();

        try (LocalServer server = start()) {
            server.post("/v1/reprocess?note=test");
            assertThat(minutes(server)).containsExactly("2026-03 0288 1");
        }
    }

    private void damage(String text) throws IOException {
        try (Stream<Path> files = Files.walk(DataDirectory.journal(directory.resolve("data")))) {
            Path segment = files.filter(file -> file.toString().endsWith(".cq4"))
                    .sorted()
                    .findFirst()
                    .orElseThrow();
            try (RandomAccessFile file = new RandomAccessFile(segment.toFile(), "rw")) {
                byte[] start = new byte[(int) Math.min(file.length(), 4 << 20)];
                file.readFully(start);
                file.seek(new String(start, ISO_8859_1).indexOf(text));
                file.write('#');
            }
        }
    }

    @Test
    void shouldReadOnlyTheDaysThatAWithdrawalTouches() throws Exception {
        Networks.small().writeTo(directory.resolve("config"));
        String rows = IntStream.range(0, 100)
                .mapToObj(index ->
                        "PHX,1,originating,,,2026-03-DDT09:00:00,2026-03-DDT09:00:00,2026-03-DDT09:01:00,call-DD-"
                                + index + "\n")
                .collect(joining());
        String wrong;
        try (LocalServer server = start()) {
            for (String day : List.of("10", "11")) {
                send(server, Samples.HEADER.replace("\n", ",id\n") + rows.replace("DD", day));
            }
            wrong = send(server, file("2026-03-11", 600));
        }
        // A correction that read the other day would meet this damage.
        Path segment = Segment.all(directory.resolve("data/journal")).get(0).file();
        try (FileChannel journal = FileChannel.open(segment, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer start = ByteBuffer.allocate(1 << 20);
            journal.read(start);
            journal.write(
                    ByteBuffer.wrap(new byte[] {'?'}), new String(start.array(), ISO_8859_1).indexOf("call-10-99"));
        }

        try (LocalServer server = start()) {
            server.post("/v1/loads/" + wrong + "/withdraw?note=wrong");
            assertThat(minutes(server)).containsExactly("2026-03 0288 200");
            assertThat(server.request("POST", "/v1/reprocess?note=all").body()).contains("is damaged");
        }
    }
}
