package io.offhook.runtime.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.core.mediation.CallObserver;
import io.offhook.core.suspense.Balance;
import io.offhook.input.frame.Source;
import io.offhook.input.stream.RecordStream;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.testing.Core;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.text.Decimals;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded properties of the whole pipeline, on its real verticles. */
@ExtendWith(VertxExtension.class)
class PropertiesTest {
    private static final Configuration NETWORK = Networks.of(5).read();
    private static final Configuration EXAMPLE = Configuration.read(Networks.EXAMPLE);

    private record Result(String usage, Map<String, Long> balance) {}

    private static Result mediate(Vertx vertx, Configuration configuration, int shards, byte[]... files)
            throws IOException {
        try (OneShot run = new OneShot(vertx, configuration, MemoryShare.BOOKS, shards, false, CallObserver.NONE)) {
            for (byte[] file : files) {
                RecordStream.read(Source.file("test", ""), configuration.mappings(), run, file);
            }
            Books books = Books.open(run.finish());
            Map<String, Long> balance = Balance.total(books.store()).figures();
            assertThat(balance.values().stream().mapToLong(Long::longValue).sum())
                    .as("the balance adds up")
                    .isEqualTo(2 * balance.get("read"));
            return new Result(Core.csv(Reports.usage(books, Filter.ALL)), balance);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void shouldGiveTheSameUsageForRecordsJumbledEventsAndACapture(long seed, Vertx vertx) throws IOException {
        Profile profile = Profile.days(NETWORK.network(), seed, 3000, LocalDate.of(2026, 2, 25), 14)
                .flawless();
        Made records = Made.of(NETWORK, TrafficFormat.CSV, profile);
        String usage = mediate(vertx, NETWORK, 2, records.bytes()).usage();
        assertThat(Made.totalsOf(usage)).isEqualTo(records.totals());
        for (TrafficFormat form : EnumSet.complementOf(EnumSet.of(TrafficFormat.SIP))) {
            assertThat(mediate(
                                    vertx,
                                    NETWORK,
                                    2,
                                    Made.of(NETWORK, form, profile).bytes())
                            .usage())
                    .as(form.toString())
                    .isEqualTo(usage);
        }
        assertThat(mediate(
                                vertx,
                                NETWORK,
                                2,
                                jumbled(
                                        Made.of(NETWORK, TrafficFormat.EVENTS, profile)
                                                .lines(),
                                        new Random(seed)))
                        .usage())
                .isEqualTo(usage);
    }

    /** Delays every event by up to the reorder window. */
    private static byte[] jumbled(List<String> events, Random random) {
        return (events.get(0)
                        + events.stream()
                                .skip(1)
                                .map(line -> Map.entry(
                                        Instant.parse(line.split(",")[9]).toEpochMilli() + random.nextInt(5000),
                                        "\n" + line))
                                .sorted(Map.Entry.comparingByKey())
                                .map(Map.Entry::getValue)
                                .collect(joining()))
                .getBytes(UTF_8);
    }

    @ParameterizedTest
    @EnumSource
    void shouldBeUnmovedByResendsAndByTheNumberOfShards(TrafficFormat form, Vertx vertx) throws IOException {
        Configuration network = form == TrafficFormat.SIP ? Networks.sip(5).read() : EXAMPLE;
        Made flawed = Made.of(network, form, form.ordinal(), 6000);
        Result once = mediate(vertx, network, 1, flawed.bytes());
        Result twice = mediate(vertx, network, 3, flawed.bytes(), flawed.bytes());
        assertThat(Made.totalsOf(once.usage())).isEqualTo(flawed.totals());
        assertThat(mediate(vertx, network, 7, flawed.bytes())).isEqualTo(once);
        assertThat(twice.usage()).isEqualTo(once.usage());
        assertThat(twice.balance())
                .contains(
                        entry("mediated", once.balance().get("mediated")),
                        entry("suspended", once.balance().get("suspended")));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void shouldAddBucketsUpToMinutesAndLinesUpToTheRoundedTotal(long seed) {
        Made made = Made.of(EXAMPLE, TrafficFormat.CSV, seed, 3000);
        Map<Totals.Key, Long> minutes = new HashMap<>();
        for (String line : new Core(EXAMPLE)
                .send(made.bytes())
                .usage("period,carrier,end_office,minutes,interstate,intrastate_voip,intrastate")) {
            String[] cells = line.split(" ");
            assertThat(Arrays.stream(cells).skip(4).map(BigDecimal::new).reduce(BigDecimal.ZERO, BigDecimal::add))
                    .isEqualByComparingTo(cells[3]);
            minutes.merge(new Totals.Key(cells[0], cells[1], cells[2]), Long.parseLong(cells[3]), Long::sum);
        }
        assertThat(minutes)
                .hasSameSizeAs(made.totals())
                .allSatisfy((key, sum) -> assertThat(sum)
                        .isEqualTo((long) Math.ceil(made.totals().get(key).ms() / 60_000.0)));
    }

    /** Quoting every cell sends each row to FastCSV; a space for the T sends each time to the typed-time parser. */
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void shouldReadCsvOnTheFastPathAsTheLibraryDoes(long seed) {
        Random random = new Random(seed);
        List<String> lines =
                new ArrayList<>(Made.of(EXAMPLE, TrafficFormat.CSV, seed, 2000).lines());
        for (int i = 1; i < lines.size(); i += 3) {
            lines.set(
                    i,
                    new StringBuilder(lines.get(i))
                            .replace(
                                    i % 100,
                                    i % 100 + random.nextInt(2),
                                    String.valueOf(" ,09+-.:Zx".charAt(random.nextInt(10))))
                            .toString());
        }
        Core fast = new Core(EXAMPLE).send(String.join("\n", lines));
        Core slow = new Core(EXAMPLE)
                .send(lines.stream()
                        .map(line -> '"'
                                + line.replace(",", "\",\"")
                                        .replaceAll("\"(\\d{4}-\\d\\d-\\d\\d)T(?=\\d\\d:\\d\\d:\\d\\d)", "\"$1  ")
                                + '"')
                        .collect(joining("\n")));
        assertThat(fast.usage()).isEqualTo(slow.usage());
        assertThat(fast.suspense("reason,position")).isNotEmpty().isEqualTo(slow.suspense("reason,position"));
    }

    /** Each kind of cell, in its usual form and in others. Quoting every cell sends each row to FastCSV. */
    @Test
    void shouldAssembleTheSameCallsHoweverFewCircuitsStayOnTheHeap() {
        List<String> events =
                Made.of(EXAMPLE, TrafficFormat.EVENTS_JSONL, 9, 3000).lines();
        Core cached = new Core(EXAMPLE);
        Core spilling = new Core(EXAMPLE, 3);
        for (int from = 0; from < events.size(); from += 500) {
            String part = String.join("\n", events.subList(from, Math.min(events.size(), from + 500)));
            cached.send(part).tick(1);
            spilling.send(part).tick(1).restart();
            assertThat(spilling.balance()).isEqualTo(cached.balance());
        }
        assertThat(spilling.tick(7).usage()).isEqualTo(cached.tick(7).usage());
    }

    @Test
    void shouldNameTheSameRecordsInSuspenseHoweverFewCircuitsStayOnTheHeap() {
        List<String> events =
                Made.of(EXAMPLE, TrafficFormat.EVENTS_JSONL, 9, 3000).lines();
        Core cached = new Core(EXAMPLE);
        Core spilling = new Core(EXAMPLE, 3);
        for (int from = 0; from < events.size(); from += 500) {
            String part = IntStream.range(from, Math.min(events.size(), from + 500))
                    .filter(line -> line % 7 > 0)
                    .mapToObj(events::get)
                    .collect(joining("\n"));
            cached.send(part);
            spilling.send(part);
        }

        assertThat(spilling.finish().suspense("id,position,record"))
                .isNotEmpty()
                .isEqualTo(cached.finish().suspense("id,position,record"));
    }

    @Test
    void shouldExportCallsWhoseTimesAddUpToEachLine() {
        Core core = new Core(EXAMPLE)
                .send(Made.of(EXAMPLE, TrafficFormat.CSV, 1, 2000).bytes())
                .send(Made.of(EXAMPLE, TrafficFormat.PCAP, 2, 500).bytes())
                .finish();
        String key = "carrier,end_office,trunk_group,direction,traffic,detail,";
        Map<String, BigDecimal> exported = new TreeMap<>();
        core.calls("2026-03", key + "seconds")
                .forEach(call -> exported.merge(
                        call.substring(0, call.lastIndexOf(' ')),
                        new BigDecimal(call.substring(call.lastIndexOf(' ') + 1)),
                        BigDecimal::add));
        assertThat(exported.entrySet().stream().map(line -> line.getKey() + " " + Decimals.plain(line.getValue())))
                .containsExactlyElementsOf(core.usage(key + "seconds"));
    }
}
