package io.offhook.input;

import io.offhook.testing.Parsers;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MutatedInputTest {
    /** The assertions are in {@link Parsers#parse}. */
    @ParameterizedTest
    @EnumSource
    void shouldSurviveSeededMutations(Parsers parser) throws IOException {
        Random random = new Random(parser.ordinal());
        for (int i = 0; i < 60; i++) {
            byte[] input = parser.seeds().get(i % parser.seeds().size());
            input[random.nextInt(input.length)] = (byte) random.nextInt();
            parser.parse(i % 4 == 0 ? Arrays.copyOf(input, random.nextInt(input.length)) : input, true);
        }
    }
}
