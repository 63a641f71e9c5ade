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
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BatchDecoderTest {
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
