package io.offhook.core.batch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Configuration;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.Decoder;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.testing.VariedCells;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BatchDecoderTest {
    @Test
    void shouldRouteEachRowThatCanBeBilledToTheLaneThatAFullReadingGivesIt() {
        Random random = new Random(7);
        Configuration configuration = Networks.small().read();
        for (int round = 0; round < 20; round++) {
            List<String> header = new ArrayList<>(VariedCells.COLUMNS);
            Collections.shuffle(header, random);
            StringBuilder rows = new StringBuilder();
            for (int row = 0; row < 500; row++) {
                rows.append(String.join(",", VariedCells.row(header, random)))
                        .append("\n".repeat(1 + random.nextInt(12)));
            }
            byte[] bytes = rows.toString().getBytes(UTF_8);
            Chunk chunk = new Chunk(
                    "test",
                    new Layout(Format.CSV, ',', true, String.join(",", header), ""),
                    2,
                    Core.START_MS,
                    bytes,
                    bytes.length);

            Batch full = new BatchDecoder(configuration).decode(chunk, new Batch());
            Batch routed = BatchDecoder.forRouting(configuration).decode(chunk, new Batch());

            assertThat(routed.size()).isEqualTo(full.size()).isEqualTo(500);
            for (int row = 0; row < full.size(); row++) {
                assertThat(routed.position(row))
                        .isEqualTo(full.position(row))
                        .isEqualTo(2
                                + new String(bytes, 0, full.from(row), UTF_8)
                                        .lines()
                                        .count());
                assertThat(routed.to(row)).isEqualTo(full.to(row));
                assertThat(full.lane(row)).isIn(routed.lane(row), Batch.ANY_LANE);
            }
        }
    }

    @Test
    void shouldSuspendOnlyTheRecordOnWhichADecoderThrows() {
        Configuration configuration = Networks.small().read();
        Decoder sound = configuration.newDecoders();
        BatchDecoder decoder = new BatchDecoder(configuration, BatchDecoder.Depth.USUAL, (chunk, sink) -> {
            sound.decode(chunk, sink);
            if (new String(chunk.bytes(), 0, chunk.length(), UTF_8).contains("poison")) {
                throw new StackOverflowError();
            }
        });
        List<String> lines = Samples.CALLS.lines().toList();
        byte[] bytes = (lines.get(1) + "\npoison\n" + lines.get(2) + "\n").getBytes(UTF_8);
        Batch batch = decoder.decode(
                new Chunk(
                        "test",
                        new Layout(Format.CSV, ',', true, lines.get(0), ""),
                        2,
                        Core.START_MS,
                        bytes,
                        bytes.length),
                new Batch());
        assertThat(IntStream.range(0, batch.size())
                        .mapToObj(row -> batch.position(row) + " " + (batch.kind(row) == Batch.CALL) + " "
                                + batch.origin(row).shown()))
                .containsExactly("2 true " + lines.get(1), "3 false poison", "4 true " + lines.get(2));
        assertThat(batch.unusual(1).toString()).contains("StackOverflowError");
    }
}
