package io.offhook.report.coverage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.core.entry.Entry;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.report.books.Filter;
import io.offhook.report.notices.Checklist;
import io.offhook.report.notices.Notice;
import io.offhook.report.notices.NoticeKind;
import io.offhook.report.notices.Notices;
import io.offhook.testing.Core;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CoverageTest {
    private static final Networks NETWORK = Networks.of(3);
    private static final Network OFFICES = NETWORK.read().network();
    private static final LocalDate LATER = LocalDate.of(2026, 12, 15);

    private static List<String> rowsOf(YearMonth month, long seed, int calls) {
        Configuration configuration = NETWORK.read();
        return new String(
                        Made.of(
                                        configuration,
                                        TrafficFormat.CSV,
                                        Profile.days(
                                                configuration.network(),
                                                seed,
                                                calls,
                                                month.atDay(1),
                                                month.lengthOfMonth()))
                                .bytes(),
                        UTF_8)
                .lines()
                .toList();
    }

    /** An end office, a trunk group and a local day, from a row of generated CSV. */
    private record Place(String office, String group, LocalDate day) {
        static Place of(String row) {
            String[] cells = row.split(",");
            ZoneId zone = OFFICES.office(cells[1]).zone();
            return new Place(cells[1], cells[2], LocalDate.ofInstant(Instant.parse(cells[8]), zone));
        }
    }

    private static Core without(List<String> rows, Predicate<String> lost) {
        return new Core(NETWORK)
                .send(rows.get(0) + "\n"
                        + rows.stream().skip(1).filter(lost.negate()).collect(joining("\n", "", "\n")));
    }

    private static List<Notice> gaps(Core core, YearMonth month) {
        return Notices.find(core.books(), Filter.of(month), LATER).stream()
                .filter(notice -> notice.kind() == NoticeKind.MISSING_DAY || notice.kind() == NoticeKind.LOW_DAY)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void shouldNameEachLostDayGroupAndFileAndNothingElse(int seed) {
        YearMonth month = YearMonth.of(2026, 3);
        Random random = new Random(seed);
        List<String> rows = rowsOf(month, seed, 60_000);
        Map<String, Place> places = rows.stream().skip(1).distinct().collect(toMap(row -> row, Place::of));
        Place file = places.get(rows.get(1 + random.nextInt(rows.size() - 1)));
        Place group = places.get(rows.get(1 + random.nextInt(rows.size() - 1)));
        int fromDay = 1 + random.nextInt(16);
        int lastDays = random.nextInt(6);
        Predicate<Place> lost = place -> (place.office.equals(file.office) && place.day.equals(file.day))
                || (place.office.equals(group.office)
                        && place.group.equals(group.group)
                        && place.day.getDayOfMonth() >= fromDay
                        && place.day.getDayOfMonth() < fromDay + 15)
                || place.day.getDayOfMonth() > 31 - lastDays;

        List<Notice> gaps = gaps(without(rows, row -> lost.test(places.get(row))), month);

        for (Place place : places.values().stream()
                .distinct()
                .filter(each -> YearMonth.from(each.day).equals(month))
                .toList()) {
            boolean named = gaps.stream()
                    .anyMatch(gap -> gap.endOffice().equals(place.office)
                            && (gap.trunkGroup().isEmpty() || gap.trunkGroup().equals(place.group))
                            && !place.day.isBefore(gap.from())
                            && !place.day.isAfter(gap.to()));
            assertThat(named).as("%s in %s", place, gaps).isEqualTo(lost.test(place));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {60, 300, 1500, 6000, 30_000})
    void shouldRaiseNothingOnAWholeMonthWithHolidaysHoweverSmallItsGroups(int calls) {
        YearMonth month = YearMonth.of(2026, 11);
        Random random = new Random(calls);
        // Veterans Day, Thanksgiving and the day after it keep a fifth of their calls.
        Core core = without(
                rowsOf(month, calls, calls),
                row -> Set.of(11, 26, 27).contains(Place.of(row).day.getDayOfMonth()) && random.nextInt(5) > 0);

        assertThat(gaps(core, month)).isEmpty();
        assertThat(Notices.find(core.books(), Filter.of(month), LATER))
                .noneMatch(notice -> notice.kind() == NoticeKind.SECOND_SOURCE);
    }

    @Test
    void shouldNameAnOfficeWithNoRecordsAndWarnOfItAtTheClose() {
        YearMonth month = YearMonth.of(2026, 3);
        String silent = NETWORK.read().network().offices().get(1).name();
        Core core = without(rowsOf(month, 1, 3000), row -> row.contains(silent));

        assertThat(Core.columns(Notices.report(core.books(), Filter.of(month), LATER), "kind,end_office,from,to"))
                .contains("missing-day " + silent + " 2026-03-01 2026-03-31");
        assertThat(Checklist.of(core.books(), month, Core.START_MS).warnings())
                .anyMatch(warning -> warning.contains(silent + ", no calls on 2026-03-01 to 2026-03-31"));
        assertThat(Core.columns(Coverage.report(core.books(), month, Filter.ALL, LATER), "end_office,status"))
                .filteredOn(row -> row.startsWith(silent))
                .isNotEmpty()
                .containsOnly(silent + " missing");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 8, 600})
    void shouldNoticeTheSameCallsFromASecondSource(int secondsLater) {
        List<String> rows = rowsOf(YearMonth.of(2026, 3), 1, 3000);
        String tandem = rows.stream()
                .skip(1)
                .map(row -> Stream.of(("T" + row).split(",", -1))
                        .map(cell -> cell.endsWith("Z")
                                ? Instant.parse(cell).plusSeconds(secondsLater).toString()
                                : cell)
                        .collect(joining(",")))
                .collect(joining("\n", rows.get(0) + "\n", "\n"));

        Core core = without(rows, row -> false).restart().send(tandem);

        assertThat(Notices.find(core.books(), Filter.ALL, LATER))
                .filteredOn(notice -> notice.kind() == NoticeKind.SECOND_SOURCE
                        && notice.period().getMonthValue() == 3)
                .hasSize(3);
    }

    @Test
    void shouldEstimateOnlyTheGroupThatLostCalls() {
        List<String> rows = rowsOf(YearMonth.of(2026, 3), 2, 40_000);
        Place lost = rows.stream()
                .skip(1)
                .map(Place::of)
                .filter(place -> place.day.getDayOfMonth() == 24)
                .findFirst()
                .orElseThrow();
        Core core = without(rows, row -> Place.of(row).equals(lost));
        EndOffice office = NETWORK.read().network().office(lost.office);
        int day = (int) lost.day.toEpochDay();

        assertThat(Estimator.propose(core.books(), office, day, day)
                        .dailyUsage()
                        .get(0)
                        .cells())
                .isNotEmpty()
                .allMatch(cell -> cell.line().trunkGroup().equals(lost.group));
        assertThatThrownBy(() -> Estimator.propose(core.books(), office, day + 1, day + 1))
                .hasMessageContaining("nothing to estimate");
    }

    @Test
    void shouldNameALossOfNearlyTheWholeMonthOrOfEveryMonday() {
        YearMonth month = YearMonth.of(2026, 3);
        List<String> rows = rowsOf(month, 3, 20_000);
        assertThat(gaps(without(rows, row -> Place.of(row).day.getDayOfMonth() > 3), month))
                .hasSize(3)
                .allMatch(gap -> gap.from().getDayOfMonth() == 4 && gap.to().getDayOfMonth() == 31);
        assertThat(gaps(without(rows, row -> Place.of(row).day.getDayOfWeek() == DayOfWeek.MONDAY), month))
                .hasSize(3 * 5);
    }

    /** Group 1 has 40 calls of a minute each day, and group 2 has 40 or, on a holiday, 10. */
    @Test
    void shouldEstimateFromSoundDaysAloneAndReverseOnlyTheGroupWhoseCallsCome() {
        StringBuilder calls = new StringBuilder(Samples.HEADER);
        for (int day = 1; day <= 30; day++) {
            for (int call = 0; call < 40; call++) {
                String calling = "21255501%02d".formatted(call);
                String date = "2026-11-%02d".formatted(day);
                calls.append(
                        day == 18 || day == 25 || day == 26
                                ? ""
                                : Samples.call("PHX", 1, "terminating", calling, "", date, 60));
                calls.append(
                        day == 26 && call >= 10 ? "" : Samples.call("PHX", 2, "terminating", calling, "", date, 60));
            }
        }
        Core core = new Core(Networks.small()).send(calls.toString());
        int day = (int) LocalDate.of(2026, 11, 25).toEpochDay();
        core.apply(new Entry.Estimated(
                Estimator.propose(
                        core.books(), core.books().configuration().network().office("PHX"), day, day + 1),
                true));
        assertThat(core.usage("basis,trunk_group,minutes"))
                .filteredOn(line -> line.startsWith("estimated"))
                .containsExactly("estimated 1 80");

        core.close("2026-11")
                .send(Samples.HEADER + Samples.call("PHX", 2, "terminating", "2125550199", "", "2026-11-25", 60));
        assertThat(core.usage("basis")).doesNotContain("reversed");
    }
}
