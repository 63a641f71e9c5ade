package io.offhook.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.Parsers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Runs Jazzer on each of {@link Parsers}' targets in turn. An input that fails is saved where the tests replay it. */
final class Fuzzing {
    private static final int SECONDS = Integer.parseInt(System.getenv().getOrDefault("FUZZ_SECONDS", "60"));

    private Fuzzing() {}

    public static final class Target {
        private static final Parsers PARSER = Parsers.valueOf(System.getProperty("parser"));

        private Target() {}

        /** Loading and instrumenting the classes would otherwise count against the first input's time. */
        public static void fuzzerInitialize() {
            PARSER.seeds().forEach(seed -> PARSER.parse(seed, true));
        }

        public static void fuzzerTestOneInput(byte[] input) {
            // Billing an input takes far longer than parsing it, so only some inputs go all the way.
            PARSER.parse(input, input.length % 32 == 0);
        }
    }

    static void run(Bench bench) throws IOException, InterruptedException {
        bench.columns("parser,seconds,inputs,edges,result");
        List<Parsers> failed = new ArrayList<>();
        for (Parsers parser : Parsers.values()) {
            if (!parser.name().matches(System.getenv().getOrDefault("FUZZ_PARSERS", ".*"))) {
                continue;
            }
            Path corpus = Files.createDirectories(bench.fresh("corpus"));
            for (byte[] seed : parser.seeds()) {
                Files.write(corpus.resolve(Integer.toHexString(Arrays.hashCode(seed))), seed);
            }
            Path log = bench.fresh("log");
            List<String> command = new ArrayList<>(Bench.java(
                    com.code_intelligence.jazzer.Jazzer.class,
                    "--target_class=" + Target.class.getName(),
                    "--instrumentation_includes=io.offhook.**",
                    "--reproducer_path=" + bench.directory,
                    "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.RegexInjection:com.code_intelligence.jazzer.sanitizers.UnsafeSanitizer",
                    "-max_total_time=" + SECONDS,
                    "-timeout=10",
                    "-max_len=8192",
                    "-print_final_stats=1",
                    "-artifact_prefix="
                            + Files.createDirectories(Path.of("target/fuzz-findings"))
                                    .resolve(parser + "-"),
                    corpus));
            command.addAll(1, List.of("-Xmx256m", "-Dparser=" + parser));
            int status = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start()
                    .waitFor();
            String said = Files.readString(log, ISO_8859_1);
            bench.row(
                    parser,
                    SECONDS,
                    last("executed_units: (\\d+)", said),
                    last("cov: (\\d+)", said),
                    status == 0 ? "clean" : "FINDING");
            if (status != 0) {
                failed.add(parser);
                System.out.println(said.lines()
                        .dropWhile(line -> !line.startsWith("==") && !line.startsWith("ALARM"))
                        .limit(14)
                        .collect(joining("\n")));
            }
        }
        assertThat(failed).as("parsers with findings").isEmpty();
    }

    private static long last(String pattern, String log) {
        return Pattern.compile(pattern)
                .matcher(log)
                .results()
                .mapToLong(found -> Long.parseLong(found.group(1)))
                .reduce(0, (earlier, later) -> later);
    }
}
