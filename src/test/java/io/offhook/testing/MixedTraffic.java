package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.offhook.cli.Commands;
import io.offhook.cli.generate.Generator;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.model.call.Hashing;
import io.offhook.runtime.disk.Disk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What the plain model of {@link Simulation} leaves out: captures, both directions, time zones, routing and factors, all
 * drawn from one seed. At the end everything is reprocessed, and the bills must add up to what {@code mediate} makes of the
 * loads that remain.
 */
public final class MixedTraffic {
    private static final List<String> PERIODS = List.of("2026-03", "2026-04", "2026-05");
    private static final List<String> FIGURES =
            List.of("calls", "seconds", "minutes", "interstate", "intrastate_voip", "intrastate");
    private static final List<String> PLACES =
            List.of("mediated", "duplicate", "ignored", "suspended", "written_off", "pending", "withdrawn");
    private static final DateTimeFormatter LOCAL = DateTimeFormatter.ISO_LOCAL_DATE_TIME;

    private final long seed;
    private final Random random;
    private final Path directory;
    private final Map<String, byte[]> loads = new LinkedHashMap<>();
    private final Map<String, String> closedBills = new TreeMap<>();
    private Networks network = right();

    public MixedTraffic(long seed, Path directory) {
        this.seed = seed;
        this.random = new Random(Hashing.high(0, seed));
        this.directory = directory;
    }

    /** Call records come from the first two offices, events from the third, and captures from the fourth. */
    public static Networks right() {
        return Networks.of(4).with("offhook.yaml", "reorder_window_seconds: 0");
    }

    public void run(Analyst analyst, int steps, int mostKills) throws IOException {
        int kills = 0;
        for (int step = 0; step < steps; step++) {
            int choice = loads.isEmpty() ? 0 : random.nextInt(12);
            if (choice < 6) {
                byte[] records = choice < 3 ? calls() : choice < 5 ? events() : capture();
                loads.put(analyst.send("test", records), records);
            } else if (choice < 8) {
                network = random.nextInt(3) == 0 ? right() : mistaken();
                analyst.configure(network);
            } else if (choice == 8 && closedBills.size() < PERIODS.size()) {
                close(analyst, PERIODS.get(closedBills.size()));
            } else {
                correct(analyst, random.nextBoolean() && kills++ < mostKills);
            }
            if (analyst instanceof MemoryHost) {
                Audit.checkCallsBehindLines(analyst);
            }
        }
        analyst.settle();
        analyst.reprocess("2026-01", false);
        check(analyst);
        String usage = analyst.report("usage", "");
        analyst.reprocess("2026-01", false);
        assertThat(analyst.report("usage", "").lines())
                .as("seed %d, done twice", seed)
                .containsExactlyElementsOf(usage.lines().toList());
    }

    private void close(Analyst analyst, String period) {
        if (random.nextBoolean()) {
            analyst.settle();
        }
        analyst.close(period);
        closedBills.put(period, bill(analyst, period));
    }

    private static String bill(Analyst analyst, String period) {
        return analyst.report("usage", period) + analyst.report("charges", period);
    }

    private void correct(Analyst analyst, boolean killed) throws IOException {
        String load = List.copyOf(loads.keySet()).get(random.nextInt(loads.size()));
        String from = PERIODS.get(random.nextInt(PERIODS.size()));
        Analyst.Deed deed =
                random.nextBoolean() ? () -> analyst.withdraw(load, false) : () -> analyst.reprocess(from, false);
        if (killed) {
            analyst.killDuring(deed, random);
        } else {
            deed.run();
        }
        for (NamedCsvRecord row : rows(analyst.report("loads", ""))) {
            assertThat(row.getField("withdrawn"))
                    .as("seed %d: done or not done", seed)
                    .isIn("0", row.getField("read"));
            if (!row.getField("withdrawn").equals("0")) {
                loads.remove(row.getField("load"));
            }
        }
    }

    private Networks mistaken() {
        return switch (random.nextInt(6)) {
            case 0 -> right().replacing("trunk-groups.csv", ",0288,", ",0555,");
            case 1 -> right().replacing("end-offices.csv", "America/Phoenix", "America/New_York");
            case 2 -> right().replacing("trunk-groups.csv", ",102,direct", ",102,tandem");
            case 3 -> right().replacing("factors.csv", "piu-reported,70", "piu-reported,7");
            case 4 -> right().replacing("trunk-groups.csv", ",101,", ",104,");
            default -> right().replacing("trunk-groups.csv", ",0222,", ",,");
        };
    }

    /** Loads draw from a small pool of calls, so they overlap. Every fourth call lies at the end of a month. */
    private Stream<Call> some() {
        return random
                .ints(1 + random.nextInt(15), 0, 40)
                .distinct()
                .mapToObj(number -> {
                    Random own = new Random(Hashing.high(seed, number));
                    LocalDateTime at = number % 4 == 0
                            ? LocalDateTime.of(2026, 4 + own.nextInt(2), 1, 0, 0)
                                    .plusSeconds(own.nextInt(7200) - 3600)
                            : LocalDateTime.of(2026, 3, 10, 0, 0).plusSeconds(own.nextInt(80 * 86_400));
                    return new Call(
                            number,
                            101 + own.nextInt(2),
                            own.nextBoolean() ? "originating" : "terminating",
                            own.nextBoolean() ? "2125550101" : own.nextBoolean() ? "6025550101" : "",
                            at,
                            at.plusSeconds(10 + own.nextInt(3000)));
                })
                .toList()
                .stream();
    }

    private record Call(
            int number, int group, String direction, String calling, LocalDateTime seized, LocalDateTime released) {}

    private byte[] calls() {
        return ("end_office,trunk_group,direction,calling,called,seized,answered,released\n"
                        + some().map(call -> "%s,%d,%s,%s,6025550102,%s,%s,%s\n"
                                        .formatted(
                                                call.number % 2 == 0 ? "OFFCAZ00000" : "OFFCCO00001",
                                                call.group,
                                                call.direction,
                                                call.calling,
                                                LOCAL.format(call.seized),
                                                LOCAL.format(call.seized.plusSeconds(5)),
                                                LOCAL.format(
                                                        call.released.plusSeconds(random.nextInt(8) == 0 ? 1 : 0))))
                                .collect(joining()))
                .getBytes(UTF_8);
    }

    private byte[] events() {
        return ("end_office,trunk_group,circuit,event,time,direction,calling,called\n"
                        + some().map(call -> "%1$s,iam,%2$s,%3$s,%4$s,2085550102\n%1$s,anm,%5$s,,,\n%1$s,rel,%6$s,,,\n"
                                        .formatted(
                                                "OFFCID00002," + call.group + "," + call.number,
                                                LOCAL.format(call.seized),
                                                call.direction,
                                                call.calling,
                                                LOCAL.format(call.seized.plusSeconds(5)),
                                                LOCAL.format(call.released)))
                                .collect(joining()))
                .getBytes(UTF_8);
    }

    private byte[] capture() throws IOException {
        Configuration configuration = right().read();
        int number = random.nextInt(4);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Generator.write(
                configuration,
                configuration
                        .network()
                        .trunkGroups(configuration.network().offices().get(3)),
                Profile.days(configuration.network(), seed * 4 + number, 12, Made.MARCH.plusDays(10 + 20L * number), 1)
                        .flawless(),
                TrafficFormat.PCAP,
                out);
        return out.toByteArray();
    }

    private void check(Analyst analyst) throws IOException {
        assertThat(byUsagePeriod(analyst.report("usage", ""), FIGURES).entrySet())
                .as("seed %d: the bills add up to mediate", seed)
                .hasSameElementsAs(byUsagePeriod(mediate(), FIGURES).entrySet());
        closedBills.forEach((period, bill) -> assertThat(bill(analyst, period))
                .as("seed %d: closed bill", seed)
                .isEqualTo(bill));
        for (String period : rows(analyst.report("usage", "")).stream()
                .map(row -> row.getField("period"))
                .distinct()
                .toList()) {
            assertThat(byUsagePeriod(analyst.report("explain/calls", period), FIGURES.subList(0, 2)))
                    .as("seed %d: the calls of %s", seed, period)
                    .isEqualTo(byUsagePeriod(analyst.report("usage", period), FIGURES.subList(0, 2)));
        }
        List<NamedCsvRecord> balance = rows(analyst.report("balance", ""));
        assertThat(PLACES.stream().mapToLong(place -> sum(balance, place)).sum())
                .as("seed %d: the balance", seed)
                .isEqualTo(sum(balance, "read"));
        List<NamedCsvRecord> listed = rows(analyst.report("loads", ""));
        PLACES.forEach(place -> assertThat(sum(listed, place))
                .as("seed %d: the loads' %s", seed, place)
                .isEqualTo(sum(balance, place))
                .isNotNegative());
    }

    private String mediate() throws IOException {
        Path own = Files.createTempDirectory(directory, "mediate");
        List<Object> command = new ArrayList<>(List.of(
                "mediate",
                "--output",
                "csv",
                "--config",
                network.writeTo(own.resolve("config")),
                Files.createFile(own.resolve("empty"))));
        for (Map.Entry<String, byte[]> load : loads.entrySet()) {
            command.add(Files.write(own.resolve(load.getKey()), load.getValue()));
        }
        String usage = Commands.run(command.toArray()).out();
        Disk.deleteTree(own);
        return usage;
    }

    private static long sum(List<NamedCsvRecord> rows, String column) {
        return rows.stream()
                .mapToLong(row -> Long.parseLong(row.findField(column).orElse("0")))
                .sum();
    }

    private static Map<String, BigDecimal> byUsagePeriod(String csv, List<String> figures) {
        Map<String, BigDecimal> sums = new TreeMap<>();
        for (NamedCsvRecord row : rows(csv)) {
            String line = Stream.of(
                            "usage_period", "carrier", "end_office", "trunk_group", "direction", "traffic", "detail")
                    .map(row::getField)
                    .collect(joining(" "));
            figures.forEach(
                    figure -> sums.merge(line + " " + figure, new BigDecimal(row.getField(figure)), BigDecimal::add));
        }
        sums.values().removeIf(sum -> sum.signum() == 0);
        sums.replaceAll((line, sum) -> sum.stripTrailingZeros());
        return sums;
    }

    private static List<NamedCsvRecord> rows(String csv) {
        return CsvReader.builder().ofNamedCsvRecord(csv).stream().toList();
    }
}
