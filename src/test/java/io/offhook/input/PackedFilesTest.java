package io.offhook.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.cli.Commands;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.frame.TooLarge;
import io.offhook.input.stream.RecordStream;
import io.offhook.testing.Core;
import io.offhook.testing.Documents;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PackedFilesTest {
    /** 60 s originating and 90.5 s terminating. */
    private static final List<String> USAGE = List.of("originating 1 60", "terminating 1 90.5");

    @TempDir
    Path folder;

    static List<byte[]> files() {
        return Stream.concat(
                        Documents.packed().stream(),
                        Stream.of(Documents.XML, Documents.JSON, Documents.BLOCKS)
                                .map(text -> text.getBytes(UTF_8)))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("files")
    void shouldReadTheSameCallsHoweverTheyArePackedOrWritten(byte[] file) {
        for (int bytesPerRead : new int[] {7, Integer.MAX_VALUE}) {
            assertThat(new Core(Documents.mapped(Networks.small()))
                            .send(file, "", bytesPerRead)
                            .usage("direction,calls,seconds"))
                    .isEqualTo(USAGE);
        }
    }

    /** Large enough for a thread of its own to inflate it. */
    @Test
    void shouldCutALargeGzipFileIntoTheSameChunksAsThePlainOne() {
        byte[] plain =
                Made.of(Networks.small().read(), TrafficFormat.CSV, 1, 60_000).bytes();
        byte[] packed = Samples.gzip(plain);
        List<String> chunks = chunksOf(plain);

        assertThat(plain).hasSizeGreaterThan(5 << 20);
        assertThat(String.join("", chunks)).isEqualTo(new String(plain, UTF_8).split("\n", 2)[1]);
        assertThat(chunksOf(packed)).isEqualTo(chunks);
        assertThatThrownBy(() -> chunksOf(Arrays.copyOf(packed, packed.length - 100)))
                .hasMessageContaining("cut short");
    }

    private static List<String> chunksOf(byte[] file) {
        List<String> chunks = new ArrayList<>();
        ChunkSink spoiling = chunk -> {
            chunks.add(new String(chunk.bytes(), 0, chunk.length(), UTF_8));
            // The bytes are the receiver's now, so the framer must not read them again.
            Arrays.fill(chunk.bytes(), (byte) '?');
        };
        RecordStream.read(Source.file("test", ""), Networks.small().read().mappings(), spoiling, file);
        return chunks;
    }

    @Test
    void shouldStopUnpackingAtTheLimit() {
        byte[] large = Documents.compressed("bzip2", (Samples.CALLS + "\n".repeat(3_000_000)).getBytes(UTF_8));
        Source limited = new Source("test", "", true, 1 << 20);

        assertThatThrownBy(
                        () -> RecordStream.read(limited, Networks.small().read().mappings(), chunk -> {}, large))
                .isInstanceOf(TooLarge.class);
    }

    @Test
    void shouldNotReadAnExternalEntity() throws IOException {
        Path outside = Files.writeString(folder.resolve("number.txt"), "6025550101");
        String xml = Documents.XML
                .replace("<cdrs>", "<!DOCTYPE cdrs [<!ENTITY n SYSTEM \"" + outside.toUri() + "\">]><cdrs>")
                .replace("<from>6025550101", "<from>&n;");
        assertThatThrownBy(() -> new Core(Documents.mapped(Networks.small())).send(xml))
                .isInstanceOf(Mistake.class);
    }

    @Test
    void shouldReadEveryFileOfADirectory() throws IOException {
        Path day = Files.createDirectories(folder.resolve("day/later"));
        List<String> lines = Samples.CALLS.lines().toList();
        Files.writeString(folder.resolve("day/1.csv"), Samples.HEADER + lines.get(1) + "\n");
        Files.writeString(day.resolve("2.csv"), Samples.HEADER + lines.get(2) + "\n");
        assertThat(Commands.run(
                                "mediate",
                                "--config",
                                Networks.small().writeTo(folder.resolve("config")),
                                "--output",
                                "csv",
                                folder.resolve("day"))
                        .out())
                .isEqualTo(new Core(Networks.small()).send(Samples.CALLS).usage());
    }
}
