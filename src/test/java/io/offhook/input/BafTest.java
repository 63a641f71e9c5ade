package io.offhook.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.report.notices.FileChecks;
import io.offhook.report.notices.Notice;
import io.offhook.testing.BafRecords;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BafTest {
    private static Core mediate(byte[]... parts) {
        return new Core(Networks.small()).send(Samples.join(parts), "", 5);
    }

    private static BafRecords terminating() {
        return new BafRecords().with("callType", "119", "callingNpa", "212", "calledNpa", "00602");
    }

    @Test
    void shouldBuildRecordsOfThePublishedLengths() {
        assertThat(Stream.of(625, 653, 360, 364)
                        .map(code -> new BafRecords().structure(code).bytes().length))
                .containsExactly(83, 75, 93, 70);
    }

    @Test
    void shouldTakeCarrierTimeWhenOriginatingAndElapsedTimeWhenTerminating() {
        Core core = mediate(
                new BafRecords().bytes(),
                terminating().bytes(),
                terminating().structure(653).with("answer", "1").bytes(),
                new BafRecords().with("answer", "1", "calling", "5550103").bytes());
        assertThat(core.usage("period,carrier,end_office,trunk_group,direction,detail,calls,seconds"))
                .containsExactly(
                        "2026-03 0288 PHX 1 originating adequate 2 200",
                        "2026-03 0288 PHX 1 terminating adequate 1 90.5",
                        "2026-03 0288 PHX 1 terminating insufficient 1 0");
    }

    @Test
    void shouldReadTollFreeStructuresAndTheirModules() {
        Core core = mediate(
                new BafRecords()
                        .structure(360)
                        .with("callType", "141")
                        .modules(
                                "719C",
                                "002C" + "F".repeat(20),
                                "164C",
                                "1C",
                                "00001C",
                                "010C",
                                "000006025550100C",
                                "104C",
                                "200010042C",
                                "999C")
                        .bytes(),
                new BafRecords()
                        .structure(364)
                        .with("callType", "142", "calling", "5550104")
                        .modules("021C", "02221C60302C0900000C000000500C010C30002C0C1C3C")
                        .bytes());
        assertThat(core.calls("2026-03", "carrier,trunk_group,traffic,seconds,charge_number,circuit,dialed"))
                .containsExactly("0288 1 toll-free 100 6025550100 42 8005550199", "0222 2 toll-free 50   8005550199");
    }

    @ParameterizedTest
    @CsvSource({"60302, 2026-03", "71130, 2027-11", "80101, 2018-01"})
    void shouldPlaceTheOneDigitYearNearTheDayItWasReceived(String date, String period) {
        assertThat(mediate(terminating()
                                .with("sensorId", "0303002", "date", date)
                                .bytes())
                        .usage("period"))
                .containsExactly(period);
    }

    @Test
    void shouldIgnoreTestCallsAndOtherCallTypesAndCountAResentRecordOnce() {
        Core core = mediate(
                new BafRecords().with("study", "0001000").bytes(),
                new BafRecords().with("officeId", "1602001").bytes(),
                new BafRecords().with("callType", "006").structure(1).bytes(),
                new BafRecords().with("sensorId", "1602001").bytes(),
                new BafRecords().bytes());
        assertThat(core.balance()).contains(entry("ignored", 3L), entry("mediated", 1L), entry("duplicate", 1L));
    }

    @Test
    void shouldRefuseByNameWhatItCannotRead() {
        Core core = mediate(
                new BafRecords().structure(645).bytes(),
                new BafRecords().faulty().bytes(),
                new BafRecords().with("sensorId", "0111111").bytes(),
                Samples.hex("0102030405"),
                new BafRecords().with("elapsed", "0000013A5").bytes(),
                new BafRecords().with("carrier", "00009", "trunkGroup", "30003").bytes(),
                new BafRecords().bytes(),
                Arrays.copyOf(terminating().bytes(), 40));
        assertThat(core.suspense("reason,position"))
                .containsExactly(
                        "bad-record 83",
                        "bad-record 249",
                        "bad-record 254",
                        "bad-record 503",
                        "unknown-carrier 337",
                        "unknown-end-office 166",
                        "unknown-layout 0");
        assertThat(core.suspense("message")).last().asString().contains("0645");
        assertThat(core.usage("calls")).containsExactly("1");
    }

    /** Answered at nine, with records at the second and third midnights, and released two hours after that: 65 hours. */
    @ParameterizedTest
    @CsvSource({"003780000, 003900000", "001440000, 000120000"})
    void shouldCountALongCallOnceWhetherItsRecordsAddUpOrCountFromTheStart(String second, String third) {
        byte[] first = longCall("00100", "002340000", "60304C0000000C");
        byte[] middle = longCall("00200", second, "60305C0000000C");
        byte[] last = longCall("00200", third, "60305C0200000C");
        assertThat(mediate(first, middle, last, middle).usage("calls,seconds")).containsExactly("1 " + 65 * 3600);
        Core backwards = mediate(last, middle, first);
        assertThat(backwards.usage("calls,seconds")).containsExactly("1 " + 65 * 3600);
        assertThat(backwards.calls("2026-03", "seconds").stream()
                        .mapToInt(Integer::parseInt)
                        .sum())
                .isEqualTo(65 * 3600);
    }

    private static byte[] longCall(String timing, String elapsed, String present) {
        return terminating()
                .with("timing", timing, "connect", "0900000", "elapsed", elapsed)
                .modules("022C", present)
                .bytes();
    }

    @Test
    void shouldReadAmadnsFiles() {
        assertThat(mediate(
                                Samples.hex("1c" + "12".repeat(27)),
                                new BafRecords().bytes(),
                                terminating().bytes())
                        .balance())
                .contains(entry("read", 2L), entry("mediated", 2L));
    }

    @Test
    void shouldNoticeAWrongTrailerAndAGapUntilTheFilesCome() {
        Core core = new Core(Networks.small())
                .send(BafRecords.dirpFile(998, 1, new BafRecords().bytes()))
                .send(BafRecords.dirpFile(1, 5, terminating().bytes()));
        assertThat(core.balance()).contains(entry("mediated", 2L), entry("suspended", 0L));
        assertThat(FileChecks.find(core.books()))
                .extracting(Notice::message)
                .satisfiesExactly(
                        trailer -> assertThat(trailer).contains("counts 5 records, but it holds 1"),
                        gap -> assertThat(gap).contains("between numbers 998 and 1"));
        core.send(BafRecords.dirpFile(999, 2))
                .send(BafRecords.dirpFile(1, 1, terminating().bytes()));
        assertThat(FileChecks.find(core.books())).isEmpty();
    }
}
