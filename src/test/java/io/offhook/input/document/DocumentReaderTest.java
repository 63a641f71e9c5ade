package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.document.PlainRecords.Line;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.mapped.Mapping.Kind;
import io.offhook.input.mapped.Mappings;
import io.offhook.testing.Documents;
import io.offhook.testing.Networks;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DocumentReaderTest implements ChunkSink {
    private static final Mappings MAPPINGS =
            Documents.mapped(Networks.small()).read().mappings();

    private final List<Chunk> chunks = new ArrayList<>();
    private final List<String> remarks = new ArrayList<>();

    @Override
    public void onChunk(Chunk chunk) {
        chunks.add(chunk);
    }

    @Override
    public void onNote(FileNote note) {
        remarks.add(note.problem());
    }

    @Test
    void shouldKeepEachRecordAtItsOwnLineAcrossChunks() throws IOException {
        Random random = new Random(1);
        String blocks = IntStream.range(0, 10_000)
                .mapToObj(i -> "from = " + i + "\n" + "x".repeat(random.nextInt(i % 500 == 0 ? 60_000 : 200))
                        + "\n".repeat(i % 3000 == 0 ? 1500 : 2 + random.nextInt(3)))
                .collect(joining());

        read(Kind.BLOCKS, "detail", blocks);

        assertThat(lines()).isEqualTo(PlainRecords.ofBlocks(blocks.getBytes(UTF_8)));
        assertThat(chunks).hasSizeBetween(5, 20).allMatch(chunk -> chunk.length() <= Buffers.SIZE);
    }

    @Test
    void shouldBoundTheRecordsOfAChunkAndNumberThoseThatShareALine() throws IOException {
        read(Kind.XML, "tagged", "<all>" + "<cdr/>".repeat(5000) + "</all>");

        assertThat(chunks).extracting(Chunk::firstLine).containsExactly(1L, 4097L);
        assertThat(lines()).hasSize(5000).endsWith(new Line(5000, "{}"));
    }

    @Test
    void shouldKeepOnlyWhatIsReadOfARecordTooLongForALine() throws IOException {
        read(Kind.XML, "tagged", "<cdr><note>" + "x".repeat(70_000) + "</note><times><end>1</end></times></cdr>");

        assertThat(lines()).containsExactly(new Line(1, "{\"timesend\":\"1\"}"));
    }

    @Test
    void shouldRemarkOnlyOnNamesThatNoRecordHas() throws IOException {
        read(Kind.JSON, "nested", """
                {"cdr": [
                  {"way": 1, "to": [], "times": {"start": 1, "answer": 1}, "times": {}},
                  {"way": 1, "to": {}},
                  {"way": 1, "times": {"start": 1}},
                  {"way": 1, "FROM": null, "times": [{"end": 1}]}]}
                """);

        assertThat(remarks).singleElement().asString().startsWith("no record has timesanswer, to, which mapping");
    }

    @Test
    void shouldReadLittleBeyondTheFirstRecordBeforeItIsAskedTo() throws IOException {
        byte[] xml = ("<all>" + "<cdr/>".repeat(100_000) + "</all>").getBytes(UTF_8);
        ByteArrayInputStream in = new ByteArrayInputStream(xml);

        DocumentReader reader = open(Kind.XML, "tagged", in);

        assertThat(xml.length - in.available()).isLessThan(20_000);
        assertThat(reader.step()).isFalse();
    }

    private DocumentReader open(Kind kind, String mapping, InputStream in) throws IOException {
        return new DocumentReader(Source.file("calls", mapping), MAPPINGS, this, kind, "", in);
    }

    private void read(Kind kind, String mapping, String document) throws IOException {
        DocumentReader reader = open(kind, mapping, new ByteArrayInputStream(document.getBytes(UTF_8)));
        while (!reader.step()) {
            assertThat(reader.layout()).isPresent();
        }
    }

    private List<Line> lines() {
        List<Line> lines = new ArrayList<>();
        for (Chunk chunk : chunks) {
            List<String> texts =
                    new String(chunk.bytes(), 0, chunk.length(), UTF_8).lines().toList();
            IntStream.range(0, texts.size())
                    .filter(i -> !texts.get(i).isEmpty())
                    .forEach(i -> lines.add(new Line(chunk.firstLine() + i, texts.get(i))));
        }
        return lines;
    }
}
