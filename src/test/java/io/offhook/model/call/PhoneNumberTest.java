package io.offhook.model.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PhoneNumberTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "6025550101|6025550101",
                "(602) 555-0101|6025550101",
                "+1 602 555 0101|6025550101",
                "1-602-555-0101|6025550101",
                "602.555.0100|6025550100",
                "\uFF16\uFF10\uFF12 555 0109|6025550109",
                "6025550101.0|6025550101",
                "1010288 1 602 555 0101|6025550101",
                "10102886025550101|6025550101",
                "06025550101|06025550101",
                "00|0",
                "011442079460000|011442079460000",
                "+44 20 7946 0000|011442079460000",
                "01442079460000|01442079460000",
                "1010288011442079460000|011442079460000",
                "19500288|9500288",
                "0000000000|''",
                "anonymous|(text)"
            })
    void shouldNormalise(String typed, String expected) {
        assertThat(PhoneNumber.format(PhoneNumber.parse(typed))).isEqualTo(expected);
    }

    @Test
    void shouldReadTenDigitsOnTheFastPathAsOnTheSlow() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            StringBuilder number = new StringBuilder("%010d".formatted(random.nextLong(10_000_000_000L)));
            if (i % 3 == 0) {
                number.setCharAt(random.nextInt(10), "/:-*".charAt(random.nextInt(4)));
            }
            assertThat(PhoneNumber.parse(number.toString()))
                    .as(number.toString())
                    .isEqualTo(PhoneNumber.parse("(" + number));
        }
    }
}
