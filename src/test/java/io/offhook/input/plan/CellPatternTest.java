package io.offhook.input.plan;

import static io.offhook.testing.Texts.damaged;
import static io.offhook.testing.Texts.loaded;
import static io.offhook.testing.Texts.oneOf;
import static io.offhook.testing.Texts.someOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.input.cell.RowText;
import io.offhook.input.mapped.BoundedPattern;
import java.util.Objects;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a pattern remembers is what the engine would say. */
class CellPatternTest {
    private static final String PARTS =
            "a~b~A~1~-~ ~.~\\d~\\w~\\s~\\S~\\b~\\.~[a-c]~[^-]~[B2]~[]a]~[^]a]~[a[b]]~[a-z&&[^b]]~\\p{Upper}"
                    + "~(~)~(?:~(?=~(?<!~(?i)~(?m)~(?s)~(?x)~|~*~+~?~{2}~{1,2}~^~$~\\1~\\x62~\\Qa.\\E~\\R~(a)~(\\d+)~(.)";
    private static final String LETTERS = "a~b~c~d~A~B~C~1~2~3~-~.~ ~_~]~\n~\r~é";

    private final Random random = new Random(1);
    private final RowText text = new RowText();

    @Test
    void shouldAgreeWithTheEngineOnAnyPattern() {
        for (int patterns = 0; patterns < 150; ) {
            String pattern = someOf(PARTS, 5, random);
            try {
                new BoundedPattern(pattern);
            } catch (PatternSyntaxException none) {
                continue;
            }
            patterns++;
            CellPattern way = new CellPattern(new BoundedPattern(pattern), false, text);
            CellPattern condition = new CellPattern(new BoundedPattern(pattern), true, text);
            Pattern engine = Pattern.compile(pattern);
            for (int round = 0; round < 1500; round++) {
                check(engine, way, condition, someOf(LETTERS, 4, random));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"^SIP/(\\d+)-", "^.*-[0-9a-f]{8}$", "(?i)sip/([^-]+)", "(\\d)\\1"})
    void shouldAgreeWithTheEngineOnChannelNames(String pattern) {
        CellPattern way = new CellPattern(new BoundedPattern(pattern), false, text);
        CellPattern condition = new CellPattern(new BoundedPattern(pattern), true, text);
        for (int round = 0; round < 10_000; round++) {
            String name = oneOf("SIP/101~SIP/7~SIP/pbx~sip/2", random) + "-%08x".formatted(random.nextInt());
            check(Pattern.compile(pattern), way, condition, round % 4 == 0 ? damaged(name, LETTERS, random) : name);
        }
    }

    @Test
    void shouldTellApartOnlyWhatThePatternCan() {
        byte[] kinds = CharacterKinds.of("^IN-(\\d+)[a-f]{8}");

        assertThat(kinds['0']).isEqualTo(kinds['8']).isNotIn(kinds['a'], kinds['-']);
        assertThat(kinds['a']).isEqualTo(kinds['f']).isNotIn(kinds['g'], kinds['A']);
        assertThat(kinds['X']).isEqualTo(kinds['g']).isNotIn(kinds['I'], kinds['i']);
    }

    private void check(Pattern engine, CellPattern way, CellPattern condition, String value) {
        Matcher match = engine.matcher(value);
        String expected = match.find() ? Objects.toString(match.group(Math.min(1, match.groupCount())), "") : "";
        long span = loaded(text, oneOf("~x", random)).add(value);

        assertThat(text.text(way.find(span)) + " " + (condition.find(span) != CellPattern.NO_MATCH))
                .as(() -> engine + " on " + value)
                .isEqualTo(expected + " " + match.matches());
    }
}
