package io.offhook.model.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TimesTest {
    @Test
    void shouldWriteEveryTimeAsAnInstantDoes() {
        new Random(1)
                .longs(50_000, -4_000_000_000_000L, 400_000_000_000_000L)
                .flatMap(ms -> LongStream.of(ms, ms / 1000 * 1000, 1_772_000_000_000L + ms % 100_000_000))
                .forEach(ms -> assertThat(Times.format(ms))
                        .isEqualTo(Instant.ofEpochMilli(ms).toString()));
    }
}
