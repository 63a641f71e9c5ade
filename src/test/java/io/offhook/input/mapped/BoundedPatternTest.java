package io.offhook.input.mapped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class BoundedPatternTest {
    private static String extract(String pattern, String cell) {
        return new BoundedPattern(pattern).extract(cell, BoundedPattern.stepsFor(cell));
    }

    @Test
    void shouldKeepBackReferencesLookAroundsAndLongCellsWorking() {
        assertThat(extract("(?<=-)(\\d+)-\\1", "a-12-12")).isEqualTo("12");
        assertThat(extract("^(?:\\w|-)*TG(\\d+)", "a-".repeat(32_000) + "TG7")).isEqualTo("7");
        assertThat(extract("\\w*TG(\\d+)", "a".repeat(5000) + " TG7")).isEqualTo("7");
    }

    @Test
    void shouldGiveUpOnEndlessBacktracking() {
        assertThatThrownBy(() -> extract("^(?:.*[ -]){1,20}TG(\\d+)$", "a ".repeat(40)))
                .hasMessageContaining("too many steps");
    }
}
