package io.offhook.runtime.disk;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.core.entry.Ownership;
import io.offhook.core.usage.Identity;
import io.offhook.core.usage.SeenIdentities;
import io.offhook.model.call.Hashing;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import io.offhook.testing.PlainIdentities;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HourlyIdentitiesTest {
    @ParameterizedTest
    @CsvSource({"1, 1", "2, 40", "3, 3000"})
    void shouldAgreeWithAPlainMapThroughFreezesMergesAndChangesOfShards(long seed, int hours, @TempDir Path directory) {
        Random random = new Random(seed);
        Store store = new MemoryStore();
        SeenIdentities plain = new PlainIdentities();
        for (int count : new int[] {2, 3, 2}) {
            List<HourlyIdentities> shards = IntStream.range(0, count)
                    .mapToObj(index ->
                            new HourlyIdentities(store, directory, new Ownership(index, count, index == 0), 200_000))
                    .toList();
            for (int i = 0; i < 40_000; i++) {
                long id = random.nextInt(60_000);
                // Some identities share their first half, so that both halves must be compared.
                long high = Hashing.high(0, id / 2);
                long low = (Hashing.low(0, id) & ~Identity.MEASURED_MASK) | Long.MIN_VALUE | random.nextInt(1000);
                int hour = 490_000 + (int) (id / 2 % hours);
                SeenIdentities fast = shards.get(Ownership.shardOf(Identity.lane(high), count));
                assertThat(fast.find(hour, high, low)).isEqualTo(plain.find(hour, high, low));
                assertThat(fast.add(hour, high, low)).isEqualTo(plain.add(hour, high, low));
            }
            shards.forEach(HourlyIdentities::freezeAll);
        }
    }

    @Test
    void shouldForgetOnlyTheHoursItIsTold(@TempDir Path directory) {
        HourlyIdentities seen = new HourlyIdentities(new MemoryStore(), directory, new Ownership(0, 1, true), 1 << 20);
        IntStream.range(10, 14).forEach(hour -> seen.add(hour, 1, Long.MIN_VALUE | 7));
        seen.forget(11, 13);
        seen.freezeAll();
        assertThat(IntStream.range(10, 14).mapToLong(hour -> seen.find(hour, 1, Long.MIN_VALUE)))
                .containsExactly(7L, SeenIdentities.UNSEEN, SeenIdentities.UNSEEN, 7L);
    }
}
