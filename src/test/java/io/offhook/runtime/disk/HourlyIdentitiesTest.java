package io.offhook.runtime.disk;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.Identity;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.identity.SeenIdentities.Kind;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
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
import org.junit.jupiter.params.provider.EnumSource;

class HourlyIdentitiesTest {
    private static final int IDS = 60_000;

    /** Identities come in order of their time, but for up to {@code jumble} places. Some are restored, by their hour alone. */
    @ParameterizedTest
    @CsvSource({"1, 1, 60000", "2, 40, 60000", "3, 3000, 60000", "4, 1, 20", "5, 3, 2000", "6, 40, 300"})
    void shouldAgreeWithAPlainMapThroughFreezesMergesAndChangesOfShards(
            long seed, int hours, int jumble, @TempDir Path directory) {
        Random random = new Random(seed);
        Store store = new MemoryStore();
        SeenIdentities plain = new PlainIdentities();
        int step = 0;
        for (int count : new int[] {2, 3, 2}) {
            List<HourlyIdentities> shards = IntStream.range(0, count)
                    .mapToObj(index ->
                            new HourlyIdentities(store, directory, new Ownership(index, count, index == 0), 200_000))
                    .toList();
            for (int i = 0; i < 40_000; i++) {
                long id = Math.floorMod(step++ / 2 - random.nextInt(random.nextInt(50) == 0 ? IDS : jumble), IDS);
                // Some identities share their first half, so that both halves must be compared.
                long high = Hashing.high(0, id / 2);
                long low = (Hashing.low(0, id) & ~Identity.MEASURED_MASK) | Long.MIN_VALUE | random.nextInt(1000);
                long timeMs = 490_000 * Times.HOUR_MS + id / 2 * 2 * hours * Times.HOUR_MS / IDS;
                Kind kind = id % 3 == 0 ? Kind.CALL : Kind.EVENT;
                SeenIdentities fast = shards.get(Ownership.shardOf(Identity.lane(high), count));
                long before = plain.find(kind, timeMs, high, low);
                assertThat(fast.find(kind, timeMs, high, low)).isEqualTo(before);
                if (before == SeenIdentities.UNSEEN && i % 10_000 < 300) {
                    fast.restore(Times.hour(timeMs), high, low);
                } else {
                    assertThat(fast.add(kind, timeMs, high, low)).isEqualTo(before);
                }
                plain.add(kind, timeMs, high, low);
            }
            shards.forEach(HourlyIdentities::freezeAll);
        }
    }

    /** Hours that have gone cold are on disk unsorted, until a copy of one of their records comes. */
    @ParameterizedTest
    @EnumSource
    void shouldFindWhatAScratchIndexHasSetAside(Kind kind, @TempDir Path directory) {
        SeenIdentities seen = HourlyIdentities.inScratch(directory, 200_000);
        Random random = new Random(1);
        for (int id = 0; id < IDS; id++) {
            assertThat(add(seen, kind, id)).isEqualTo(SeenIdentities.UNSEEN);
            if (id > IDS / 2 && id % 100 == 0) {
                assertThat(add(seen, kind, random.nextInt(id))).isZero();
            }
        }
        assertThat(IntStream.range(0, IDS).mapToLong(id -> add(seen, kind, id))).containsOnly(0L);
    }

    private static long add(SeenIdentities seen, Kind kind, int id) {
        return seen.add(kind, id * 1000L, Hashing.high(0, id), Long.MIN_VALUE);
    }

    @Test
    void shouldForgetOnlyTheHoursItIsTold(@TempDir Path directory) {
        HourlyIdentities seen = new HourlyIdentities(new MemoryStore(), directory, new Ownership(0, 1, true), 1 << 20);
        IntStream.range(10, 14).forEach(hour -> seen.add(Kind.CALL, hour * Times.HOUR_MS, 1, Long.MIN_VALUE | 7));
        seen.forget(11, 13);
        seen.freezeAll();
        assertThat(IntStream.range(10, 14)
                        .mapToLong(hour -> seen.find(Kind.CALL, hour * Times.HOUR_MS, 1, Long.MIN_VALUE)))
                .containsExactly(7L, SeenIdentities.UNSEEN, SeenIdentities.UNSEEN, 7L);
    }
}
