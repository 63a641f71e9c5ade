package io.offhook.input.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.offhook.input.archive.Unpacking;
import io.offhook.input.archive.UnpackingBudget;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.mapped.Mappings;
import io.offhook.testing.Core;
import io.offhook.testing.Documents;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.text.Mistake;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.Zip64Mode;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveLimitsTest {
    private static final Networks NETWORK = Documents.mapped(Networks.small());
    private static final Mappings MAPPINGS = NETWORK.read().mappings();
    private static final byte[] CALLS = Samples.CALLS.getBytes(UTF_8);

    private static byte[] joined(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length)
                .put(first)
                .put(second)
                .array();
    }

    private static void read(byte[] file, UnpackingBudget budget, List<Chunk> chunks) throws IOException {
        read(file, new Unpacking(budget), chunks::add);
    }

    private static void read(byte[] file, Unpacking unpacking, ChunkSink output) throws IOException {
        RecordStream.ofSender(Source.file("test", ""), MAPPINGS, output, new ByteArrayInputStream(file), unpacking)
                .readAll();
    }

    @ParameterizedTest
    @ValueSource(strings = {"zip", "tar"})
    void shouldReadArchivesThatAreJoinedEndToEnd(String kind) {
        byte[] one = Documents.archive(kind);

        assertThat(new Core(NETWORK).send(joined(one, joined(one, one))).balance())
                .containsEntry("mediated", 2L)
                .containsEntry("duplicate", 4L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"zip", "tar"})
    void shouldNeverLoseAMemberOfACutArchiveInSilence(String kind) {
        byte[] whole = joined(Documents.archive(kind), Documents.archive(kind));
        for (int length = 512;
                length < whole.length;
                length += length % 512 == 0 ? 1 : Math.min(37, 512 - length % 512)) {
            List<Object> passed = new ArrayList<>();
            ChunkSink output = new ChunkSink() {
                @Override
                public void onChunk(Chunk chunk) {
                    passed.add(chunk);
                }

                @Override
                public void onNote(FileNote note) {
                    passed.add(note);
                }
            };
            byte[] cut = Arrays.copyOf(whole, length);
            Throwable refusal = catchThrowable(() -> RecordStream.read(Source.file("test", ""), MAPPINGS, output, cut));

            // A cut in the padding behind the first archive leaves a whole one.
            int members = length <= whole.length / 2 ? 2 : 4;
            assertThat(refusal instanceof Mistake
                            || passed.size() == members
                            || passed.stream().anyMatch(FileNote.class::isInstance))
                    .as("cut at %d", length)
                    .isTrue();
        }
    }

    @Test
    void shouldReadAZipOfMoreMembersThanCanBeListedOnTheHeap() throws IOException {
        UnpackingBudget budget = new UnpackingBudget(3 << 20);
        List<Chunk> chunks = new ArrayList<>();

        read(Documents.archive("zip", 20_000, call -> CALLS), budget, chunks);

        assertThat(chunks).hasSize(20_000);
    }

    @Test
    void shouldCheckEveryMemberOfAZipThatIsTooLongToList() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            // Long names fill the directory. Written like this, each checksum follows its member.
            zip.setLevel(Deflater.NO_COMPRESSION);
            for (int member = 0; member < 20; member++) {
                zip.putNextEntry(new ZipEntry("x".repeat(60_000) + member + (member == 3 ? ".txt" : ".csv")));
                zip.write(member == 3 ? "Read me.\n".repeat(100_000).getBytes(UTF_8) : CALLS);
            }
        }
        byte[] file = bytes.toByteArray();
        List<Chunk> chunks = new ArrayList<>();
        read(file, new UnpackingBudget(3 << 20), chunks);
        assertThat(chunks).hasSize(19);

        file[bytes.toString(ISO_8859_1).lastIndexOf("PHX")] = 'Q';
        assertThatThrownBy(() -> read(file, new UnpackingBudget(3 << 20), chunks))
                .hasMessageContaining("the zip data cannot be read (the checksum of");
    }

    @Test
    void shouldRefuseTooManyMembersBeforeReadingAny() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(bytes)) {
            zip.setUseZip64(Zip64Mode.Always);
            zip.putArchiveEntry(new ZipArchiveEntry("calls.csv"));
            zip.write(CALLS);
            zip.closeArchiveEntry();
        }
        // The count in the zip64 end record, which 16 more bytes, a locator and the end record follow.
        ByteBuffer file = ByteBuffer.wrap(bytes.toByteArray()).order(ByteOrder.LITTLE_ENDIAN);
        assertThat(new Core(NETWORK).send(file.array()).balance()).containsEntry("mediated", 2L);
        assertThat(new Core(NETWORK).send(joined(file.array(), file.array())).balance())
                .containsEntry("duplicate", 2L);
        file.putLong(file.capacity() - 22 - 20 - 24, 2_000_001);

        assertThatThrownBy(() -> new Core(NETWORK).send(file.array()))
                .hasMessage("test: it holds more than 2000000 files: split it");
    }

    @Test
    void shouldLetOneStreamAtATimeUnpackXzAndOthersPassIt() throws IOException {
        UnpackingBudget budget = new UnpackingBudget(64 << 20);
        List<Chunk> chunks = new ArrayList<>();
        byte[] xz = Documents.compressed("xz", CALLS);
        Unpacking first = new Unpacking(budget);
        first.takeLargeTurn();

        read(Documents.XML.getBytes(UTF_8), budget, chunks);
        Unpacking aborted = new Unpacking(budget, turn -> {
            assertThat(turn).isNotDone();
            throw new CancellationException();
        });
        assertThatThrownBy(() -> read(xz, aborted, chunks::add)).isInstanceOf(CancellationException.class);
        Unpacking last = new Unpacking(budget, turn -> {
            if (!turn.isDone()) {
                assertThat(chunks).hasSize(1);
                assertThatCode(() -> read(xz, first, chunks::add)).doesNotThrowAnyException();
            }
            assertThat(turn).isDone();
        });
        read(Documents.archive("tar", 1, call -> xz), last, chunks::add);

        assertThat(chunks).hasSize(3);
    }

    @Test
    void shouldRefuseWhatWouldNotFitTheBudgetAloneOrInsideAnother() throws IOException {
        // The library packs with a dictionary of 8 MiB, and a third of the heap is for unpacking.
        byte[] once = Documents.compressed("xz", CALLS);
        read(once, new UnpackingBudget(36 << 20), new ArrayList<>());

        assertThatThrownBy(
                        () -> read(Documents.compressed("xz", once), new UnpackingBudget(36 << 20), new ArrayList<>()))
                .hasMessageContaining("needs more than the 12 MiB");
        assertThatThrownBy(() -> read(Documents.workbook(), new UnpackingBudget(3 << 10), new ArrayList<>()))
                .hasMessageContaining("give Offhook a larger heap");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<!--%s-->", "<note><![CDATA[%s]]></note>", "<note text='%s'/>", "<?note %s?>"})
    void shouldRefuseAnOverlongTokenOfXml(String token) {
        String xml = Documents.XML.replace("<cdrs>", "<cdrs>" + token.formatted("x".repeat(3 << 20)));

        assertThatThrownBy(() -> new Core(NETWORK).send(xml))
                .isInstanceOf(Mistake.class)
                .hasMessageContaining("longer than 1048576 characters");
    }

    @Test
    void shouldRefuseARecordOfTooManyValues() {
        for (String document : List.of(
                Documents.XML.replace("<from>6", "<a>1</a>".repeat(50_001) + "<from>6"),
                Documents.JSON.replace("\"from\": \"6", "\"a\": [" + "{},".repeat(50_001) + "{}], \"from\": \"6"))) {
            assertThatThrownBy(() -> new Core(NETWORK)
                            .send(document.getBytes(UTF_8), document.startsWith("<") ? "tagged" : "nested", 1 << 20))
                    .hasMessageContaining("more than 50000 values");
        }
    }
}
