package io.offhook.runtime.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScratchStoreTest {
    @Test
    void shouldHoldWhatAMapHoldsBeforeAndAfterItLeavesTheHeap(@TempDir Path directory) throws IOException {
        Random random = new Random(1);
        TreeMap<String, byte[]> expected = new TreeMap<>();
        try (ScratchStore store = new ScratchStore(directory, 200_000)) {
            for (int step = 0; step < 2000; step++) {
                String key = random.nextInt(9) + "/" + random.nextInt(20);
                assertThat(store.get(key)).isEqualTo(expected.get(key));
                if (random.nextInt(4) == 0) {
                    store.delete(key);
                    expected.remove(key);
                } else {
                    byte[] value = new byte[random.nextInt(2) * random.nextInt(3000)];
                    random.nextBytes(value);
                    store.put(key, value);
                    expected.put(key, value);
                }
                TreeMap<String, byte[]> found = new TreeMap<>();
                store.forEach("3/", found::put);
                assertThat(found).containsExactlyEntriesOf(expected.subMap("3/", "4/"));
            }
            assertThat(directory.resolve("keys")).isNotEmptyDirectory();
        }
    }
}
