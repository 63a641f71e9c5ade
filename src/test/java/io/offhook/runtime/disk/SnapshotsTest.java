package io.offhook.runtime.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.testing.Faults;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SnapshotsTest {
    @Test
    void shouldFindDamageInTheBackgroundAndThenFallBack(@TempDir Path directory) throws IOException {
        try (DataDirectory data = DataDirectory.open(directory)) {
            Snapshots snapshots = new Snapshots(data);
            snapshots.restore(false);
            try (RocksStore store = new RocksStore(data.live())) {
                store.put("key", new byte[100]);
                snapshots.complete(snapshots.begin(7, store));
            }
            assertThat(snapshots.restore(false)).isEqualTo(7);
            Faults.flipBit(Faults.files(directory, "snapshots/.*sst").get(0), 5);
            snapshots.startScrub();
            assertThatThrownBy(snapshots::scrub).isInstanceOf(Damage.class);
            assertThat(snapshots.restore(true)).isZero();
        }
    }

    @Test
    void shouldPassOverASnapshotThatWasDamagedBeforeItWasSummed(@TempDir Path directory) throws IOException {
        try (DataDirectory data = DataDirectory.open(directory)) {
            Snapshots snapshots = new Snapshots(data);
            snapshots.restore(false);
            try (RocksStore store = new RocksStore(data.live())) {
                store.put("key", new byte[100]);
                Snapshots.Draft draft = snapshots.begin(7, store);
                Faults.flipBit(Faults.files(directory, "snapshots/.*sst").get(0), 5);
                snapshots.complete(draft);
            }
            assertThat(snapshots.restore(true)).isZero();
        }
    }
}
