package io.offhook.input.mapped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.input.edition.Edition;
import org.junit.jupiter.api.Test;

class BoundedPatternTest {
    @Test
    void shouldKeepBackReferencesLookAroundsAndLongCellsWorking() {
        assertThat(new BoundedPattern("(?<=-)(\\d+)-\\1").extract("a-12-12", Edition.CURRENT.rules()))
                .isEqualTo("12");
        assertThat(new BoundedPattern("^(?:\\w|-)*TG(\\d+)")
                        .extract("a-".repeat(32_000) + "TG7", Edition.CURRENT.rules()))
                .isEqualTo("7");
        assertThat(new BoundedPattern("\\w*TG(\\d+)").extract("a".repeat(5000) + " TG7", Edition.CURRENT.rules()))
                .isEqualTo("7");
    }

    @Test
    void shouldGiveUpOnEndlessBacktracking() {
        assertThatThrownBy(() -> new BoundedPattern("^(?:.*[ -]){1,20}TG(\\d+)$")
                        .extract("a ".repeat(40), Edition.CURRENT.rules()))
                .hasMessageContaining("too many steps");
    }
}
