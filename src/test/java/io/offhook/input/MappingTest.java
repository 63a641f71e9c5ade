package io.offhook.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.cli.generate.Totals;
import io.offhook.testing.Core;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappingTest {
    private static Core mapped(String name, String mapping) {
        return new Core(Networks.small().with("mappings/" + name + ".yaml", mapping));
    }

    @Test
    void shouldAccountForEveryRowOfTheAsteriskSample() throws IOException {
        Core core =
                mapped("pbx", Samples.ASTERISK_MAPPING).send(Files.readAllBytes(Outside.sample("asterisk-Master.csv")));
        assertThat(core.balance()).contains(entry("read", 105L), entry("mediated", 105L));
        assertThat(Made.totalsOf(core.usage()).values().stream().reduce(Totals.Total::plus))
                .contains(new Totals.Total(105, 2_609_000));
    }

    @Test
    void shouldHoldAsteriskRecordsUntilAMappingSaysWhereTheyBelong() {
        Core core = new Core(Networks.small()).send(Samples.ASTERISK);
        assertThat(core.suspense("message")).hasSize(2).first().asString().contains("extends: asterisk");
        assertThat(core.configure(Networks.small()
                                .with("mappings/asterisk.yaml", Samples.ASTERISK_MAPPING)
                                .read())
                        .recycle()
                        .usage("calls,seconds"))
                .containsExactly("2 42");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"';'|''", "'\t'|''", "', '|''", "'\",\"'|'\"'"})
    void shouldReadAMappedFileThatASpreadsheetSavedAgain(String between, String around) {
        String row =
                ",2125550102,3035550101,in,,SIP/ixc-01,,Dial,,2026-03-02 09:00:00,2026-03-02 09:00:05,2026-03-02 09:00:48,48,42,ANSWERED,DOCUMENTATION";
        byte[] saved = (around + row.replace(",", between) + around + "\n").getBytes(UTF_8);

        for (String format : new String[] {"", "pbx"}) {
            assertThat(mapped("pbx", Samples.ASTERISK_MAPPING)
                            .send(saved, format, 1000)
                            .usage("detail,seconds"))
                    .containsExactly("adequate 42");
        }
    }

    @Test
    void shouldReadFreeSwitchsDefaultTemplate() {
        String row =
                "\"A\",\"2125550102\",\"3035550101\",\"public\",\"2026-03-02 09:00:00\",\"2026-03-02 09:00:05\",\"2026-03-02 09:01:05\",\"65\",\"60\",\"NORMAL_CLEARING\","
                        + "\"0b0b0b0b-0000-4000-8000-000000000001\",\"\",\"\",\"PCMU\",\"PCMU\"\n";
        assertThat(mapped("fs", Samples.ASTERISK_MAPPING.replace("asterisk", "freeswitch"))
                        .send(row)
                        .usage("detail,seconds"))
                .containsExactly("adequate 60");
    }

    @Test
    void shouldReadRibbonStopAndAttemptRecords() {
        String[] stop = new String[80];
        Arrays.fill(stop, "");
        Map.of(
                        1,
                        "STOP",
                        2,
                        "PHX",
                        3,
                        "0x0001",
                        6,
                        "03/02/2026",
                        7,
                        "09:00:00.0",
                        11,
                        "03/02/2026",
                        12,
                        "09:01:10.5",
                        14,
                        "6025",
                        31,
                        "PHX:2",
                        34,
                        "1")
                .forEach((column, value) -> stop[column - 1] = value);
        stop[51] = "\"SIP,a,b\"";
        String[] attempt = new String[110];
        Arrays.fill(attempt, "");
        Map.of(
                        1,
                        "ATTEMPT",
                        2,
                        "PHX",
                        3,
                        "0x0002",
                        6,
                        "03/02/2026",
                        7,
                        "23:59:50.0",
                        10,
                        "00:00:02.5",
                        28,
                        "PHX:1",
                        105,
                        "03/03/2026")
                .forEach((column, value) -> attempt[column - 1] = value);
        Core core = mapped(
                        "sbc",
                        "extends: ribbon\nfields:\n  direction:\n    - {when: {column: 34, is: '[1-3]'}, value: terminating}\n    - {value: originating}\n")
                .send("START,PHX,0x0001,1\n" + String.join(",", stop) + "\n" + String.join(",", attempt) + "\n");
        assertThat(core.usage("trunk_group,direction,seconds"))
                .containsExactly("1 originating 12.5", "1 terminating 60.25");
        assertThat(core.suspense()).isEmpty();
    }

    @Test
    void shouldMapAnyDelimitedFile() {
        Core core = mapped("switch", """
                delimiter: '|'
                time_zone: UTC
                ignore:
                  - {column: Kind, is: TEST}
                fields:
                  end_office: {value: PHX}
                  trunk_group: {column: Route, pattern: 'TG(\\d+)'}
                  direction: {column: Route, pattern: '^(\\w+)/', map: {IN: terminating, OUT: originating}}
                  called: {column: 5}
                  seized: {column: [Day, Time], format: 'dd.MM.yy HHmmss'}
                  answered: {column: Ring, after: seized, unit: 100ms}
                  released: {column: Talk, after: answered, unit: 'h:mm:ss'}
                """).send("""
                Switch export
                Kind|Route|Day|Time|To|Ring|Talk
                CALL|IN/TG01|01.04.26|030000|6025550101|55|0:02:03
                CALL|out/TG01|02.04.26|120000|8005550100|20|0:00:10
                TEST|IN/TG01|02.04.26|120000|6025550101|0|0:00:10
                CALL|IN/TG01|31.02.26|120000|6025550101|0|0:00:10
                """);
        assertThat(core.usage("period,direction,traffic,seconds"))
                .containsExactly("2026-03 terminating standard 123", "2026-04 originating toll-free 12");
        assertThat(core.suspense("position,message"))
                .containsExactly("6 seized is '31.02.26 120000': it does not fit the mapping's format dd.MM.yy HHmmss");
    }
}
