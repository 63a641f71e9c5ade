package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.offhook.testing.Documents;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An event loop serves the health checks and every other connection, so it must do none of an upload's slow work. */
class EventLoopsTest {
    private static final String EVENT_LOOP = "vert.x-eventloop";
    private static final String DOUBTFUL_CALLS = "end_office,trunk_group,direction,seized,answered,released\n"
            + "PHX,1,terminating,02/05/2026 09:00:00,02/05/2026 09:00:00,02/05/2026 09:01:00\n".repeat(5000);

    @TempDir
    Path directory;

    private LocalServer server;

    @BeforeEach
    void start() throws Exception {
        server = new LocalServer(Networks.small().writeTo(directory.resolve("config")), directory.resolve("data"));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void sendByHttpAndTcp(byte[] file) throws IOException {
        assertThat(server.stream(file)).isEqualTo("ACK " + server.send(file));
    }

    private static byte[] zipOfMoreThanFitsInMemory() throws IOException {
        byte[] noise = new byte[100_000];
        new Random(1).nextBytes(noise);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.putNextEntry(new ZipEntry("calls.csv"));
            zip.write(Samples.CALLS.getBytes(UTF_8));
            zip.putNextEntry(new ZipEntry("Thumbs.db"));
            zip.write(noise);
        }
        return bytes.toByteArray();
    }

    /** The JVM's flight recorder notes the thread of every use of a file. */
    @Test
    void shouldNeverUseTheTemporaryFileOfAZipOrOfHeldChunks() throws IOException {
        byte[] zip = zipOfMoreThanFitsInMemory();
        Path events = directory.resolve("events.jfr");

        for (byte[] file : List.of(zip, DOUBTFUL_CALLS.getBytes(UTF_8))) {
            try (Recording recording = new Recording()) {
                recording.enable("jdk.FileRead").withThreshold(Duration.ZERO).withoutStackTrace();
                recording.enable("jdk.FileWrite").withThreshold(Duration.ZERO).withoutStackTrace();
                recording.start();
                sendByHttpAndTcp(file);
                recording.dump(events);
            }

            assertThat(RecordingFile.readAllEvents(events).stream()
                            .filter(event ->
                                    String.valueOf(event.getString("path")).contains("offhook-held"))
                            .map(event -> event.getThread().getJavaName())
                            .distinct())
                    .isNotEmpty()
                    .noneMatch(thread -> thread.startsWith(EVENT_LOOP));
        }
    }

    /** The dictionary of this xz file takes 8 MiB, and the 30,000 cells of this workbook take more. */
    @Test
    void shouldNeverUnpackXzOrAWorkbook() throws IOException {
        byte[] xz = Documents.compressed("xz", Samples.CALLS.getBytes(UTF_8));
        for (byte[] file : List.of(xz, Documents.workbook(DOUBTFUL_CALLS))) {
            // The first time, the event loops load classes.
            sendByHttpAndTcp(file);
            long before = bytesAllocatedByEventLoops();
            sendByHttpAndTcp(file);

            assertThat(bytesAllocatedByEventLoops() - before).isBetween(1L, 4L << 20);
        }
    }

    private static long bytesAllocatedByEventLoops() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith(EVENT_LOOP))
                .mapToLong(thread -> threads.getThreadAllocatedBytes(thread.getId()))
                .sum();
    }
}
