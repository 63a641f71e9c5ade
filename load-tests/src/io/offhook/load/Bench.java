package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.Generator;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.report.table.Report;
import io.offhook.report.table.Style;
import io.offhook.runtime.disk.Disk;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A scenario's scratch directory, the processes it measures, and the table it prints. */
final class Bench implements AutoCloseable {
    static final String LAUNCHER = Path.of("offhook").toAbsolutePath().toString();

    record Generated(Path file, SortedMap<Totals.Key, Totals.Total> totals) {}

    record Finished(double seconds, long peakMebibytes, Path out) {}

    final Path directory;

    private final List<List<Object>> rows = new ArrayList<>();
    private String columns = "";
    private int names;

    Bench(Path directory) throws IOException {
        Disk.deleteTree(directory);
        this.directory = Files.createDirectories(directory);
    }

    Path fresh(String name) {
        return directory.resolve(name + "-" + ++names);
    }

    Path network(int offices) throws IOException {
        return Networks.of(offices).writeTo(fresh("config"));
    }

    /** Some days of traffic, from a number of days after the first of March. */
    static Profile profile(Path configuration, long calls, int firstDay, int days) {
        return Profile.days(
                Configuration.read(configuration).network(), firstDay + 1, calls, Made.MARCH.plusDays(firstDay), days);
    }

    /** The file is forced to disk, so that writing it back disturbs no measurement. */
    Generated generate(Path configuration, TrafficFormat form, Profile profile) throws IOException {
        Path file = fresh("traffic");
        try (OutputStream out = Files.newOutputStream(file)) {
            Totals totals = Generator.write(Configuration.read(configuration), profile, form, out);
            Disk.force(file);
            return new Generated(file, totals.byKey());
        }
    }

    /** A server as the launcher starts it. */
    ServerProcess serve(Path configuration, Path data, String heap, Object... more) throws IOException {
        return ServerProcess.launch(
                        List.of(
                                "env",
                                "OFFHOOK_JAVA_OPTS=-Xmx" + heap + " "
                                        + System.getenv().getOrDefault("OFFHOOK_JAVA_OPTS", ""),
                                LAUNCHER),
                        configuration,
                        data,
                        more)
                .awaitReady();
    }

    /** The command that runs a class of these tests in a JVM of its own. */
    static List<String> java(Class<?> main, Object... arguments) {
        List<String> command = new ArrayList<>(List.of(Jar.JAVA));
        Stream.of("jdk.internal.ref", "sun.nio.ch")
                .forEach(name -> command.add("--add-exports=java.base/" + name + "=ALL-UNNAMED"));
        Stream.of("java.lang", "java.lang.reflect", "java.io", "java.util")
                .forEach(name -> command.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        return Jar.command(command, arguments);
    }

    /** Times a whole process, and takes its peak resident memory from the kernel. */
    Finished time(List<String> command) throws IOException, InterruptedException {
        Path out = fresh("out");
        Path err = fresh("err");
        long startNanos = System.nanoTime();
        Process process = new ProcessBuilder(command)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        long peak = 0;
        while (!process.waitFor(50, TimeUnit.MILLISECONDS)) {
            peak = Math.max(peak, peakMebibytes(process));
        }
        double seconds = secondsSince(startNanos);
        assertThat(process.exitValue()).as(Files.readString(err)).isIn(0, 3);
        return new Finished(seconds, peak, out);
    }

    static long peakMebibytes(Process process) {
        return mebibytes(process, "VmHWM");
    }

    /** One of the kernel's figures for a process's memory. */
    static long mebibytes(Process process, String figure) {
        try {
            Matcher peak = Pattern.compile(figure + ":\\s+(\\d+)")
                    .matcher(Files.readString(Path.of("/proc/" + process.pid() + "/status")));
            return peak.find() ? Long.parseLong(peak.group(1)) / 1024 : 0;
        } catch (IOException ended) {
            return 0;
        }
    }

    static double secondsSince(long startNanos) {
        return (System.nanoTime() - startNanos) / 1e9;
    }

    static <T> double median(List<T> runs, ToDoubleFunction<T> figure) {
        return runs.stream()
                .mapToDouble(figure)
                .sorted()
                .skip(runs.size() / 2)
                .findFirst()
                .orElseThrow();
    }

    static void checkTotals(Client server, List<Generated> sent) {
        Map<Totals.Key, Totals.Total> expected = new HashMap<>();
        sent.forEach(
                traffic -> traffic.totals().forEach((key, total) -> expected.merge(key, total, Totals.Total::plus)));
        await().pollInterval(Duration.ofMillis(500))
                .atMost(Duration.ofMinutes(2))
                .untilAsserted(() -> assertThat(Made.totalsOf(server.usage()).equals(expected))
                        .as("the server's totals are right")
                        .isTrue());
    }

    void columns(String header) {
        columns = header;
    }

    void row(Object... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell ->
                        cell instanceof Double real ? BigDecimal.valueOf(real).round(new MathContext(3)) : cell)
                .toList());
    }

    @Override
    public void close() throws IOException {
        if (!rows.isEmpty()) {
            Style.TABLE.write(
                    Report.of(columns, row -> rows.forEach(cells -> row.add(cells.toArray()))),
                    new OutputStreamWriter(System.out, UTF_8));
        }
        Disk.deleteTree(directory);
    }
}
