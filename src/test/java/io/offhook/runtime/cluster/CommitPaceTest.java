package io.offhook.runtime.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommitPaceTest {
    /** Two partitions each took so long to store, and have so many changed circuits. Work has waited since time 0. */
    @ParameterizedTest
    @CsvSource({
        "messages pause, 200, 0, 50, 150, true",
        "messages go on, 0, 0, 390, 399, false",
        "storing is cheap, 0, 0, 390, 400, true",
        "storing is costly, 200, 0, 2390, 2399, false",
        "it has rested six times as long, 200, 0, 2390, 2400, true",
        "more circuits would outlast the transaction, 200, 100000, 90, 100, true"
    })
    void shouldCommitWhen(String why, long storingMs, int changed, long lastMessageMs, long nowMs, boolean due) {
        CommitPace pace = new CommitPace();
        for (int partition = 0; partition < 2; partition++) {
            pace.onStored(partition, storingMs);
            pace.onChanged(partition, changed);
        }
        pace.onMessage(lastMessageMs);

        assertThat(pace.isDue(0, nowMs)).as(why).isEqualTo(due);
    }
}
