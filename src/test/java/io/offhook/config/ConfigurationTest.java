package io.offhook.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.testing.Networks;
import io.offhook.text.Mistake;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigurationTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "end-offices.csv|America/Denver|Mountain|end-offices.csv, line 3: time_zone is 'Mountain': write an IANA zone",
                "end-offices.csv|zayo-co|zayo-xx|line 3: tariff is 'zayo-xx': no such access tariff; use one of mine, zayo-az",
                "end-offices.csv|zayo-co|''|line 3: tariff is missing",
                "end-offices.csv|zayo-co,|zayo-id-2013,qwest|line 3: territory is 'qwest': use one of centurytel",
                "end-offices.csv|DEN,CO|phx,CO|line 3: end office 'phx' is listed twice",
                "end-offices.csv|5-1-2|5/1/2002|if a spreadsheet made a date of it",
                "end-offices.csv|state,|''|line 1: the header has no column state",
                "trunk-groups.csv|DEN,2|DNV,2|trunk-groups.csv, line 7: end_office is 'DNV': no such end office",
                "trunk-groups.csv|2001,4000|2000,4000|line 4: its circuits overlap those of trunk group 1",
                "trunk-groups.csv|7-1-2|1234|line 6: give its end office a point_code of the same kind",
                "trunk-groups.csv|carrier|carier|column 'carier' looks like a misspelling of carrier",
                "trunk-groups.csv|0222,,,,,12|\"0222,,,,,12|line 3: a quote is never closed",
                "factors.csv|70,|70.5,|factors.csv, line 2: a PIU is a whole number",
                "factors.csv|70,|0.7,|it could be a fraction or a percentage",
                "factors.csv|70,|170,|from 0 to 100",
                "factors.csv|2026-02-01|2026-01-01|line 3: line 2 gives this factor for the same scope and day",
                "offhook.yaml|bill_day: 1|billday: 1|offhook.yaml, line 2: unknown key 'billday'",
                "offhook.yaml|bill_day: 1|bill_day: 31|line 2: bill_day is '31': write a whole number from 1 to 28",
                "offhook.yaml|bill_day: 1|bill_day: [1|not valid YAML",
                "tariffs/mine.yaml|default]|ordered]|tariffs/mine.yaml, line 3: every line needs a PIU",
                "tariffs/mine.yaml|bundled|switching|line 5: element is 'switching': use one of common-line"
            })
    void shouldRefuseAMistakeWithItsFileLineAndRemedy(String file, String text, String replacement, String message) {
        Networks sound = Networks.small()
                .with(
                        "factors.csv",
                        "factor,percent,received\npiu-reported,70,2026-01-01\npiu-reported,60,2026-02-01\n")
                .with("offhook.yaml", "company: X\nbill_day: 1\n")
                .with(
                        "tariffs/mine.yaml",
                        "id: mine\nversions:\n  - piu: {terminating: [reported, default]}\nrates:\n  - {element: bundled, rate: 0.01}\n");
        assertThat(sound.read().tariffs().access()).hasSize(5);
        assertThatThrownBy(() -> sound.replacing(file, text, replacement).read())
                .isInstanceOf(Mistake.class)
                .hasMessageContaining(message);
    }

    @Test
    void shouldNameAMissingFile() {
        assertThatThrownBy(() -> Networks.small().without("trunk-groups.csv").read())
                .hasMessageStartingWith("trunk-groups.csv is missing");
    }
}
