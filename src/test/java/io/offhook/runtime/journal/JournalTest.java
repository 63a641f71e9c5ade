package io.offhook.runtime.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.core.entry.Entry;
import io.offhook.runtime.disk.Disk;
import io.offhook.text.Mistake;
import io.offhook.upgrade.Upgrade;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JournalTest {
    @TempDir
    Path directory;

    /** Forces each entry by itself. Entry n is a cursor named "entry n." */
    private void write(int from, int to) throws IOException {
        try (JournalWriter writer = new JournalWriter(directory, from - 1)) {
            for (int number = from; number <= to; number++) {
                writer.append(number, new Entry.Cursor("entry " + number + ".", number));
                writer.force();
            }
        }
    }

    private List<Long> replay(long after, Long... skipped) throws IOException {
        List<Long> read = new ArrayList<>();
        try (JournalReader reader = new JournalReader(directory, new Upgrade())) {
            reader.replay(after, Set.of(skipped), (entry, number) -> read.add(((Entry.Cursor) entry).position()));
        }
        return read;
    }

    /** Overwrites four bytes at a distance from an entry's text. */
    private void overwrite(int entry, int distance, int value) throws IOException {
        Segment segment = Segment.all(directory).stream()
                .filter(each -> each.firstEntry() <= entry)
                .reduce((earlier, later) -> later)
                .orElseThrow();
        try (FileChannel file = FileChannel.open(segment.file(), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer start = ByteBuffer.allocate(1 << 20);
            file.read(start);
            file.write(
                    ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt(0, value),
                    ISO_8859_1.decode(start.flip()).toString().indexOf("entry " + entry + ".") + distance);
        }
    }

    @Test
    void shouldReadAcrossSegmentsFromAnyEntry() throws IOException {
        write(1, 600);
        write(601, 603);
        assertThat(replay(0)).hasSize(603);
        assertThat(replay(598)).containsExactly(599L, 600L, 601L, 602L, 603L);
        assertThat(replay(603)).isEmpty();
    }

    /** The text is 34 bytes behind Chronicle's length word, which marks an unfinished document with its top bit. */
    @ParameterizedTest
    @CsvSource({"0, 12345", "-34, 0", "-34, -2147483648"})
    void shouldDropATornLastEntryAndCarryOn(int distance, int value) throws IOException {
        write(1, 3);
        overwrite(3, distance, value);
        assertThat(replay(0)).containsExactly(1L, 2L);
        write(3, 4);
        assertThat(replay(0)).containsExactly(1L, 2L, 3L, 4L);
    }

    @ParameterizedTest
    @CsvSource({"2, 0, 12345", "2, -34, 0", "3, 0, 12345", "4, 0, 12345", "4, -34, 0"})
    void shouldReportDamageBeforeTheEnd(int entry, int distance, int value) throws IOException {
        write(1, 3);
        write(4, 6);
        overwrite(entry, distance, value);
        assertThatThrownBy(() -> replay(0))
                .isInstanceOf(Mistake.class)
                .hasMessageContaining("journal entry " + entry + " ")
                .hasMessageContaining("--skip-entry");
    }

    @Test
    void shouldTellDamageFromATornEndWithoutItsMark() throws IOException {
        write(1, 3);
        overwrite(2, 0, 12345);
        Files.delete(directory.resolve("forced"));
        assertThatThrownBy(() -> replay(0)).hasMessageContaining("journal entry 2 ");
        assertThat(replay(0, 2L)).containsExactly(1L, 3L);
    }

    @Test
    void shouldReportAMissingSegment() throws IOException {
        write(1, 2);
        write(3, 4);
        write(5, 6);
        Disk.deleteTree(Segment.all(directory).get(1).directory());
        assertThatThrownBy(() -> replay(0)).hasMessageContaining("journal entry 3 ");
        Disk.deleteTree(Segment.all(directory).get(0).directory());
        assertThatThrownBy(() -> replay(0)).hasMessageContaining("starts at entry 5");
    }
}
