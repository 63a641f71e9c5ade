package io.offhook.load;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Jar;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Comparing two sets of records, beside {@code mediate} on the same files. */
final class Lookups {
    private static final int CALLS = 5_000_000;

    private Lookups() {}

    /** Theirs is ours without every hundredth record. */
    static void compare(Bench bench) throws IOException, InterruptedException {
        Path configuration = bench.network(20);
        Path ours = bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, CALLS, 0, 30))
                .file();
        Path theirs = bench.fresh("theirs");
        try (BufferedReader in = Files.newBufferedReader(ours);
                BufferedWriter out = Files.newBufferedWriter(theirs)) {
            long row = 0;
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                if (++row % 100 != 0) {
                    out.append(line).append('\n');
                }
            }
        }
        List<String> small = List.of("env", "OFFHOOK_JAVA_OPTS=-Xmx512m", Bench.LAUNCHER);
        List<Double> mediating = new ArrayList<>();
        List<Bench.Finished> comparing = new ArrayList<>();
        for (int run = 0; run < 3; run++) {
            mediating.add(bench.time(Jar.command(small, "mediate", "--config", configuration, ours, theirs))
                    .seconds());
            comparing.add(bench.time(
                    Jar.command(small, "compare", "--config", configuration, "--output", "csv", ours, theirs)));
        }
        assertThat(comparing.get(0).out())
                .content()
                .contains("theirs-only,0,", "duration-differs,0,")
                .doesNotContain("ours-only,0,");
        double mediate = Bench.median(mediating, time -> time);
        double compare = Bench.median(comparing, Bench.Finished::seconds);
        bench.columns("mediate_s,compare_s,over_mediate,peak_mib");
        bench.row(mediate, compare, compare / mediate, comparing.get(0).peakMebibytes());
    }
}
