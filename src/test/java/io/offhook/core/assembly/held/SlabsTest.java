package io.offhook.core.assembly.held;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SlabsTest {
    @Test
    void shouldNeedNoMoreMemoryForShardsThatAreBusyInTurnThanForOne() {
        Deque<ByteBuffer> spare = new ArrayDeque<>();
        Set<ByteBuffer> used = Collections.newSetFromMap(new IdentityHashMap<>());
        for (int shard = 0; shard < 4; shard++) {
            Slabs slabs = new Slabs(spare);
            long[] cells = LongStream.generate(() -> slabs.take(Slabs.BYTES / 2))
                    .limit(20)
                    .toArray();
            for (long cell : cells) {
                used.add(slabs.slab(cell));
                slabs.release(cell);
            }
        }

        // Each shard keeps the slab that it is filling.
        assertThat(used).hasSize(20 + 3);
    }
}
