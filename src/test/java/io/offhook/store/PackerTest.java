package io.offhook.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.apache.kafka.common.utils.ByteUtils;
import org.junit.jupiter.api.Test;

class PackerTest {
    /** Kafka's records use the same zigzag varints. */
    @Test
    void shouldWriteNumbersOfEveryLengthAsKafkaDoes() {
        Random random = new Random(1);
        Packer ours = new Packer(0);
        ByteBuffer theirs = ByteBuffer.allocate(100_000);
        for (int bits = 0; bits < Long.SIZE; bits++) {
            long power = 1L << bits;
            for (long value : new long[] {power - 1, power, -power, -power - 1, random.nextLong() >> bits}) {
                ours.number(value);
                ByteUtils.writeVarlong(value, theirs);
            }
        }

        assertThat(ours.toBytes()).isEqualTo(Arrays.copyOf(theirs.array(), theirs.position()));
    }
}
