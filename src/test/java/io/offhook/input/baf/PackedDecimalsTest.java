package io.offhook.input.baf;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PackedDecimalsTest {
    @Test
    void shouldReadAFieldAsItsHexDigitsSpellIt() {
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            int digits = 1 + 2 * random.nextInt(8);
            StringBuilder text = new StringBuilder();
            boolean unused = random.nextInt(5) == 0;
            random.ints(digits, 0, 10).forEach(digit -> text.append(unused ? "f" : digit));
            text.append('c');
            if (random.nextBoolean()) {
                text.setCharAt(random.nextInt(text.length()), Character.forDigit(random.nextInt(16), 16));
            }
            String field = text.toString();
            byte[] bytes = HexFormat.of().parseHex("9999" + field + "99".repeat(random.nextInt(9)));
            PackedDecimals record = new PackedDecimals(bytes, 0);
            record.turnTo(1, 2 + field.length() / 2);

            boolean decimal = field.matches("\\d+c");
            int place = 1 + random.nextInt(digits);
            assertThat(record.field(1, digits))
                    .as(field)
                    .isEqualTo(decimal ? Long.parseLong(field, 0, digits, 10) : PackedDecimals.UNUSED);
            assertThat(record.digit(1, digits, place)).isEqualTo(decimal ? field.charAt(place - 1) - '0' : -1);
            assertThat(record.problem())
                    .as(field)
                    .isEqualTo(decimal || field.matches("f+.") ? null : "the field at byte 1 is not packed decimal");
        }
    }
}
