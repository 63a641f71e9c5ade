package io.offhook.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.config.ConfigurationFiles;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Hours;
import io.offhook.core.state.Extent;
import io.offhook.runtime.cluster.JournalMessage;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** The entries and stored values inside messages are those of a data directory, which has its own fixture. */
class StoredMessagesTest {
    @Test
    void shouldReadEveryKindOfVersionOne() throws IOException {
        List<JournalMessage> messages =
                Files.readAllLines(Path.of("src/test/resources/stored/cluster-messages-1.txt")).stream()
                        .map(line -> JournalMessage.fromBytes(Samples.hex(line), new Upgrade()))
                        .toList();

        assertThat(messages)
                .usingRecursiveComparison()
                .isEqualTo(List.of(
                        new JournalMessage.Apply(new Entry.Tick(1000), 7, true),
                        apply(new Entry.Close(YearMonth.of(2026, 3), 0, LocalDate.EPOCH)),
                        new JournalMessage.Initial(
                                new ConfigurationFiles(new TreeMap<>(Map.of("a", "b".getBytes(UTF_8))))),
                        new JournalMessage.Restore("k", "v".getBytes(UTF_8)),
                        new JournalMessage.RestoreIdentities(5, new byte[] {-1})));
    }

    @Test
    void shouldReadWhatVersionTwoAdded() throws IOException {
        assertThat(Files.readAllLines(Path.of("src/test/resources/stored/cluster-messages-2.txt")).stream()
                        .map(line -> JournalMessage.fromBytes(Samples.hex(line), new Upgrade())))
                .containsExactly(
                        apply(new Entry.Tick(1000)),
                        new JournalMessage.Apply(new Entry.Recycle(List.of("id"), Entry.Terms.ACROSS_GAPS), 7, true),
                        apply(new Entry.Loss("source", "message", 5)));
    }

    @Test
    void shouldReadWhatVersionThreeAdded() throws IOException {
        Extent extent = new Extent(Hours.around(DaySet.of(20513, 20543)), DaySet.of(20513, 20573));

        assertThat(Files.readAllLines(Path.of("src/test/resources/stored/cluster-messages-3.txt")).stream()
                        .map(line -> ((JournalMessage.Apply) JournalMessage.fromBytes(Samples.hex(line), new Upgrade()))
                                .entry()))
                .containsExactly(
                        new Entry.Correct(new CorrectionStep.Begin(9, true)),
                        new Entry.Correct(new CorrectionStep.Swap(
                                new Correction(9, 5, new Correction.Withdraw(3), extent),
                                new HistoryLine(5, 1, "who", "where", "withdraw", "what", "why", "outcome"))));
    }

    private static JournalMessage apply(Entry entry) {
        return new JournalMessage.Apply(entry, JournalMessage.NO_COMMAND, false);
    }

    @Test
    void shouldRefuseALaterVersion() {
        assertThatThrownBy(() -> JournalMessage.fromBytes(Samples.hex("7e 06 02 6b 02 76"), new Upgrade()))
                .hasMessageContaining("upgrade this node");
    }
}
