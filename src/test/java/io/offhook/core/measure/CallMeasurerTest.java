package io.offhook.core.measure;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.model.network.AreaCodes;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallMeasurerTest {
    private static final String TIMES =
            "end_office,trunk_group,carrier,direction,seized,acknowledged,answered,released\n";

    /** Times are seconds after ten o'clock. */
    private static String record(int group, String direction, String... seconds) {
        return TIMES + "PHX," + group + ",288," + direction
                + Arrays.stream(seconds)
                        .map(second -> second == null ? "," : ",2026-03-02T10:00:" + second)
                        .collect(joining())
                + "\n";
    }

    @ParameterizedTest
    @CsvSource({
        "1, terminating, 01, 02, 10, 50, 40", "1, terminating, 01, 02, , 50, 0", "1, originating, 01, 02, 10, 50, 48",
                "1, originating, 01, , , 50, 49",
        "2, originating, 01, 02, , 50, 48", "2, originating, 01, , 10, 50, 40", "3, originating, 01, , 10, 50, 40",
                "3, originating, 01, , , 50, 0",
        "1, originating, 01.0019, , , 01.0029999, 0.001"
    })
    void shouldMeasureFromTheRightSignal(
            int group,
            String direction,
            String seized,
            String acknowledged,
            String answered,
            String released,
            String seconds) {
        assertThat(new Core(Networks.small())
                        .send(record(group, direction, seized, acknowledged, answered, released))
                        .usage("calls,seconds"))
                .containsExactly("1 " + seconds);
    }

    @ParameterizedTest
    @CsvSource({
        "called, 2125550102, standard adequate 100",
        "called, 5205550102, standard adequate 0",
        "called, 4165550102, standard adequate 100",
        "called, 8765550102, standard adequate 100",
        "called, 011442079460000, standard adequate 100",
        "called, 01442079460000, operator adequate 100",
        "called, 0, operator insufficient 50",
        "called, 00, operator insufficient 50",
        "called, 05205550102, operator adequate 0",
        "called, 9500288, 950 insufficient 50",
        "called, '\"5,205,550,102\"', standard adequate 0",
        "called, 8225550102, toll-free insufficient 50",
        "called, 8115550102, standard insufficient 50",
        "called, 5335550102, 500 insufficient 50",
        "called, 7005550102, 700 insufficient 50",
        "called, 5550102, standard adequate 0",
        "called, 7875550102, standard adequate 100",
        "lrn, 5205550102, standard adequate 0",
        "'dialed,called', '8005550102,2125550102', toll-free adequate 100",
        "'oli,called', '24,5205550102', toll-free adequate 0"
    })
    void shouldClassifyByWhatWasDialed(String columns, String values, String expected) {
        String csv = "end_office,trunk_group,direction,seized,released,calling," + columns
                + "\nPHX,1,originating,2026-03-02T10:00:00,2026-03-02T10:01:00,6025550101," + values;
        assertThat(new Core(Networks.small()).send(csv).usage("traffic,detail,piu"))
                .containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "2125550101,6025550101,602555, adequate 0",
        "2125550101,,602555, adequate 100",
        ",2125550101,602555, adequate 100",
        "8005550101,,602555, adequate 0",
        ",,, insufficient 50"
    })
    void shouldTakeTheOriginFromTheFirstNumberWithAPlace(String calling, String charge, String jip, String expected) {
        String csv =
                "end_office,trunk_group,direction,seized,released,called,calling,charge_number,jip\nPHX,1,originating,2026-03-02T10:00:00,2026-03-02T10:01:00,5205550102,"
                        + Stream.of(calling, charge, jip)
                                .map(number -> requireNonNullElse(number, ""))
                                .collect(joining(","));
        assertThat(new Core(Networks.small()).send(csv).usage("detail,piu")).containsExactly(expected);
    }

    @Test
    void shouldCallBothEndsInAnotherStateInsufficient() {
        assertThat(new Core(Networks.small())
                        .send(Samples.HEADER
                                + Samples.call("PHX", 1, "originating", "2125550101", "7185550102", "2026-03-02", 60))
                        .usage("detail"))
                .containsExactly("insufficient");
    }

    @Test
    void shouldStartPeriodsOnTheBillDayInTheOfficesZone() {
        Core core = new Core(Networks.small().with("offhook.yaml", "bill_day: 15")).send(Samples.HEADER + """
                PHX,1,terminating,,,2026-03-15T06:59:50Z,2026-03-15T06:59:59Z,2026-03-15T07:00:09Z
                PHX,1,terminating,,,2026-03-15T06:59:51Z,2026-03-15T07:00:00Z,2026-03-15T07:00:20Z
                """);
        assertThat(core.usage("period,seconds")).containsExactly("2026-02 10", "2026-03 20");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "PHX,1,terminating,,,2026-03-02T10:00:00,2026-03-02T10:00:30,2026-03-02T10:00:20|bad-times",
                "PHX,1,terminating,,,2026-03-02T10:00:00,,2026-03-05T10:00:00.001|too-long",
                "PHX,1,terminating,,,2024-07-17T10:00:00,,2024-07-17T10:00:20|no-tariff",
                "PHX,3,terminating,,,2026-03-02T10:00:00,,2026-03-02T10:00:20|unknown-carrier",
                "PHX,7,terminating,,,2026-03-02T10:00:00,,2026-03-02T10:00:20|unknown-trunk-group",
                "TUS,1,terminating,,,2026-03-02T10:00:00,,2026-03-02T10:00:20|unknown-end-office",
                "PHX,1,sideways,,,2026-03-02T10:00:00,,2026-03-02T10:00:20|bad-record",
                "PHX,1,terminating,,,2026-02-30T10:00:00,,2026-03-02T10:00:20|bad-record",
                "PHX,1,terminating,\"oops,,2026-03-02T10:00:00,,2026-03-02T10:00:20|bad-record",
                "PHX,1,terminating|bad-record"
            })
    void shouldSuspendARecordWithoutHarmToItsNeighbours(String row, String reason) {
        Core core = new Core(Networks.small())
                .send(Samples.HEADER + row + "\n" + Samples.CALLS.substring(Samples.HEADER.length()));
        assertThat(core.suspense("reason,source,position,record")).containsExactly(reason + " test 2 " + row);
        assertThat(core.usage("seconds")).containsExactly("60", "90.5");
    }

    @Test
    void shouldLetTheFirstTimeStandAndSuspendAConflictOnce() {
        String longer = Samples.CALLS.replace("09:01:00", "09:02:00").replace("6025550101", "+1 (602) 555-0101");
        Core core = new Core(Networks.small()).send(Samples.CALLS).send(longer).send(longer);
        assertThat(core.usage("seconds")).containsExactly("60", "90.5");
        assertThat(core.suspense()).containsExactly("conflict");
        assertThat(core.balance()).contains(entry("read", 6L), entry("duplicate", 3L));
    }

    @Test
    void shouldTellCallsApartByEveryPartOfTheirIdentity() {
        String row = "7,PHX,1,originating,5,6025550101,2125550102,2026-03-02T09:00:00,2026-03-02T09:01:00\n";
        List<String> others = List.of(
                "7,PHX=8,PHX",
                "PHX=DEN",
                "PHX,1=PHX,2",
                "originating=terminating",
                ",5,=,6,",
                "0101=0103",
                "0102=0104",
                "09:00:00=09:00:00.001");
        String csv = "id,end_office,trunk_group,direction,circuit,calling,called,seized,released\n" + row
                + others.stream()
                        .map(change -> row.replace(change.split("=")[0], change.split("=")[1]))
                        .collect(joining());
        assertThat(new Core(Networks.small()).send(csv).balance()).containsEntry("mediated", 9L);
    }

    @Test
    void shouldUseNanpasReportInPlaceOfTheBuiltInTable() {
        Networks moved = Networks.small()
                .with(
                        "npa_report.csv",
                        "File Date,01/02/2027\r\nNPA_ID,USE,LOCATION,COUNTRY\r\n602,G,AZ,US\r\n212,G,AZ,US\r\n");
        assertThat(new Core(moved).send(Samples.CALLS).usage("piu")).containsExactly("0", "0");
    }

    @Test
    void shouldShipTheSamePlacesAsThePublishedReport() throws IOException {
        AreaCodes published = Networks.small()
                .with("npa_report.csv", Files.readAllBytes(Outside.sample("npa_report.csv")))
                .read()
                .areaCodes();
        AreaCodes builtIn = Networks.small().read().areaCodes();
        assertThat(IntStream.range(0, 1000).map(builtIn::placeOf).toArray())
                .isEqualTo(IntStream.range(0, 1000).map(published::placeOf).toArray());
        // 375 codes are in service in the US, and 5 more are assigned.
        assertThat(IntStream.range(0, 1000).filter(code -> published.placeOf(code) > 0))
                .hasSize(380);
    }

    @Test
    void shouldSuspendAResentCallThatNamesAnotherCarrier() {
        String call =
                "end_office,trunk_group,direction,carrier,seized,answered,released\nPHX,1,terminating,%s,2026-03-02T09:00:00,2026-03-02T09:00:00,2026-03-02T09:01:00\n";
        Core core = new Core(Networks.small())
                .send(call.formatted(""))
                .send(call.formatted("0288"))
                .send(call.formatted("0222"));
        assertThat(core.usage("carrier,calls")).containsExactly("0288 1");
        assertThat(core.balance()).containsEntry("duplicate", 1L);
        assertThat(core.suspense("reason,message"))
                .containsExactly(
                        "conflict the same call was already billed to carrier 0288, and this record names 0222");
    }
}
