package io.offhook.input.frame;

import static io.offhook.testing.Texts.someOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class LinesTest {
    /** Sound cells, and then one whose quotes are still open. */
    private static final Pattern LEFT_OPEN =
            Pattern.compile("(?:(?:\"(?:[^\"]|\"\")*+\"|[^\",][^,]*|),)*\"(?:[^\"]|\"\")*+");

    @Test
    void shouldNeverEndARecordInsideAQuotedCell() {
        Random random = new Random(1);
        Layout layout = new Layout(Format.CSV, ',', true, "", "");
        int evident = 0;
        for (int round = 0; round < 50_000; round++) {
            String line = someOf("\"~\"~\"\"~,~,~a~a run of text", 9, random);
            byte[] bytes = (line + "\n").getBytes(UTF_8);
            int end = Lines.evidentEnd(bytes, 0, bytes.length, layout);

            assertThat(end)
                    .as(line)
                    .isIn(Lines.IN_DOUBT, LEFT_OPEN.matcher(line).matches() ? Lines.IN_DOUBT : line.length());
            evident += end == Lines.IN_DOUBT ? 0 : 1;
        }
        assertThat(evident).isGreaterThan(25_000);
    }
}
