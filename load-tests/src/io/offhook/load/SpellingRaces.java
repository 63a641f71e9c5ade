package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.Totals;
import io.offhook.runtime.disk.Disk;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.ServerProcess;
import io.offhook.text.Labels;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/**
 * The same calls in each {@link Spelling}. SPELLINGS is a regular expression for the names to race, and SPELLING_CALLS and
 * SPELLING_RUNS change the size of the race.
 */
final class SpellingRaces {
    private static final String NAMES = System.getenv().getOrDefault("SPELLINGS", ".*");
    private static final long CALLS = Long.parseLong(System.getenv().getOrDefault("SPELLING_CALLS", "10000000"));
    private static final int RUNS = Integer.parseInt(System.getenv().getOrDefault("SPELLING_RUNS", "5"));
    private static final long WARMING_CALLS = CALLS / 4;

    private enum Feed {
        HTTP,
        SPOOL
    }

    /** A file of calls, which closing deletes. */
    private record Written(Path file, long calls, long unpackedBytes) implements AutoCloseable {
        @Override
        public void close() throws IOException {
            Files.delete(file);
        }
    }

    private final Bench bench;
    private final Path configuration;
    private final Totals.Total totals;

    private SpellingRaces(Bench bench, Totals.Total totals) throws IOException {
        this.bench = bench;
        this.totals = totals;
        this.configuration = SpelledCalls.network()
                .with("offhook.yaml", "spool_settle_seconds: 0\nmax_body_mb: 16384\n")
                .writeTo(bench.fresh("config"));
    }

    /** {@code mediate}, beside DuckDB on the same file. Where DuckDB has no reader, it is beside itself on plain CSV. */
    static void files(Bench bench) throws IOException, InterruptedException {
        SpellingRaces races = new SpellingRaces(bench, totalOf(bench, 0, CALLS));
        bench.columns("spelling,mb,seconds,peak_mib,peer,peer_seconds,peer_mib,"
                + "speed_over_peer,bytes_a_second_over_peer,memory_over_peer");
        for (Spelling spelling : chosen()) {
            try (Written written = races.write(spelling, 0, CALLS)) {
                if (spelling.isReadByDuckDb()) {
                    races.besideDuckDb(spelling, written);
                } else {
                    races.besidePlain(spelling, written);
                }
            }
        }
    }

    /** By HTTP and by spool, until all is counted, beside plain CSV. Each run has a new server, warmed on earlier calls. */
    static void feeds(Bench bench) throws IOException, InterruptedException {
        SpellingRaces races =
                new SpellingRaces(bench, totalOf(bench, 0, WARMING_CALLS).plus(totalOf(bench, WARMING_CALLS, CALLS)));
        bench.columns("spelling,feed,mb,seconds,ns_per_byte,over_plain");
        Map<Feed, Double> plainNanos = new EnumMap<>(Feed.class);
        for (Spelling spelling : Stream.concat(Stream.of(Spelling.PLAIN), chosen().stream())
                .distinct()
                .toList()) {
            try (Written warming = races.write(spelling, 0, WARMING_CALLS);
                    Written timed = races.write(spelling, WARMING_CALLS, CALLS)) {
                for (Feed feed : Feed.values()) {
                    List<Double> runs = new ArrayList<>();
                    while (runs.size() < RUNS) {
                        runs.add(races.secondsOnNewServer(feed, warming, timed));
                    }
                    double seconds = Bench.median(runs, run -> run);
                    double nanos = seconds * 1e9 / timed.unpackedBytes();
                    plainNanos.putIfAbsent(feed, nanos);
                    bench.row(
                            spelling.name(),
                            Labels.of(feed),
                            timed.unpackedBytes() / 1e6,
                            seconds,
                            nanos,
                            nanos / plainNanos.get(feed));
                }
            }
        }
    }

    private static List<Spelling> chosen() {
        List<Spelling> chosen =
                Spelling.ALL.stream().filter(each -> each.name().matches(NAMES)).toList();
        assertThat(chosen).as("the spellings that SPELLINGS matches").isNotEmpty();
        return chosen;
    }

    private void besideDuckDb(Spelling spelling, Written written) throws IOException, InterruptedException {
        List<List<Bench.Finished>> runs = FileRaces.alternate(
                bench,
                RUNS,
                List.of(mediate(written), Bench.java(SpelledCalls.class, "run", spelling.name(), written.file())));
        checkTotals(spelling, runs.get(0));
        for (Bench.Finished run : runs.get(1)) {
            assertThat(printedTotal(run))
                    .as("DuckDB's totals of %s", spelling.name())
                    .isEqualTo(totals);
        }
        addRow(spelling, written, "DuckDB", written, runs);
    }

    private void besidePlain(Spelling spelling, Written written) throws IOException, InterruptedException {
        try (Written plain = write(Spelling.PLAIN, 0, CALLS)) {
            List<List<Bench.Finished>> runs =
                    FileRaces.alternate(bench, RUNS, List.of(mediate(written), mediate(plain)));
            checkTotals(spelling, runs.get(0));
            checkTotals(Spelling.PLAIN, runs.get(1));
            addRow(spelling, written, "plain CSV", plain, runs);
        }
    }

    /** Both files hold as many records, so the ratio of speeds is also that of records a second. */
    private void addRow(Spelling spelling, Written ours, String peer, Written theirs, List<List<Bench.Finished>> runs) {
        double seconds = Bench.median(runs.get(0), Bench.Finished::seconds);
        double peerSeconds = Bench.median(runs.get(1), Bench.Finished::seconds);
        double peak = Bench.median(runs.get(0), Bench.Finished::peakMebibytes);
        double peerPeak = Bench.median(runs.get(1), Bench.Finished::peakMebibytes);
        bench.row(
                spelling.name(),
                ours.unpackedBytes() / 1e6,
                seconds,
                peak,
                peer,
                peerSeconds,
                peerPeak,
                peerSeconds / seconds,
                (ours.unpackedBytes() / seconds) / (theirs.unpackedBytes() / peerSeconds),
                peak / peerPeak);
    }

    private double secondsOnNewServer(Feed feed, Written warming, Written timed) throws IOException {
        Path data = bench.fresh("data");
        Path spool = Files.createDirectories(bench.fresh("spool"));
        try (ServerProcess server = bench.serve(configuration, data, "1g", "--spool", spool)) {
            secondsUntilCounted(server, feed, spool, warming);
            double seconds = secondsUntilCounted(server, feed, spool, timed);
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(billedTotal(server.usage()))
                            .as("the server's totals of %s", timed.file())
                            .isEqualTo(totals));
            return seconds;
        } finally {
            Disk.deleteTree(data);
            Disk.deleteTree(spool);
        }
    }

    /** A spooled file's time includes the wait for the server's next look at the directory. */
    private static double secondsUntilCounted(ServerProcess server, Feed feed, Path spool, Written written)
            throws IOException {
        long before = server.balance("read");
        long startNanos = System.nanoTime();
        if (feed == Feed.SPOOL) {
            Files.createLink(spool.resolve(written.file().getFileName()), written.file());
        } else {
            Jar.Result posted =
                    Jar.exec("curl", "-sS", "-X", "POST", "-T", written.file(), server.url() + "/v1/records");
            assertThat(posted.out()).as(posted.err()).contains("\"records\"");
        }
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(25))
                .atMost(Duration.ofMinutes(10))
                .until(() -> server.balance("read") >= before + written.calls());
        return Bench.secondsSince(startNanos);
    }

    /** The file is forced to disk, so that writing it back disturbs no measurement. */
    private Written write(Spelling spelling, long first, long calls) throws IOException, InterruptedException {
        Path file = bench.fresh(spelling.name());
        bench.time(Bench.java(SpelledCalls.class, "make", spelling.name(), file, first, calls));
        Disk.force(file);
        if (!spelling.isGzipped()) {
            return new Written(file, calls, Files.size(file));
        }
        try (InputStream unpacked = new GZIPInputStream(Files.newInputStream(file), 1 << 16)) {
            return new Written(file, calls, unpacked.transferTo(OutputStream.nullOutputStream()));
        }
    }

    private List<String> mediate(Written written) {
        return FileRaces.mediate(configuration, written.file());
    }

    private void checkTotals(Spelling spelling, List<Bench.Finished> runs) throws IOException {
        for (Bench.Finished run : runs) {
            assertThat(billedTotal(Files.readString(run.out())))
                    .as("Offhook's totals of %s", spelling.name())
                    .isEqualTo(totals);
        }
    }

    private static Totals.Total totalOf(Bench bench, long first, long calls) throws IOException, InterruptedException {
        return printedTotal(bench.time(Bench.java(SpelledCalls.class, "total", first, calls)));
    }

    private static Totals.Total printedTotal(Bench.Finished run) throws IOException {
        String[] sums = Files.readString(run.out()).strip().split(" ", -1);
        return new Totals.Total(Long.parseLong(sums[0]), Long.parseLong(sums[1]));
    }

    private static Totals.Total billedTotal(String usage) {
        return Made.totalsOf(usage).values().stream().reduce(new Totals.Total(0, 0), Totals.Total::plus);
    }
}
