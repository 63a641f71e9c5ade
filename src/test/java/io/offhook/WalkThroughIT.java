package io.offhook;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.Jar;
import io.offhook.testing.Outside;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types the walk-through's commands into a shell. The page works its figures out by hand, beside the output. */
class WalkThroughIT {
    private static final Pattern STEP = Pattern.compile("(?ms)^\\$ ([^\\n]*)\\n(.*?)(?=^\\$ |^```)");

    @Test
    void shouldPrintWhatTheManualShows(@TempDir Path clone) throws IOException {
        Outside.tool("curl");
        Files.createSymbolicLink(clone.resolve("examples"), Path.of("examples").toAbsolutePath());
        List<MatchResult> steps = STEP.matcher(Files.readString(Path.of("docs/walk-through.md")))
                .results()
                .toList();
        int serve =
                steps.stream().map(step -> step.group(1)).toList().indexOf("offhook serve --config config --data data");
        steps.subList(0, serve).forEach(step -> check(step, clone, ""));
        try (ServerProcess server = ServerProcess.start(clone.resolve("config"), clone.resolve("data"))) {
            steps.subList(serve + 1, steps.size()).forEach(step -> check(step, clone, server.url()));
        }
        assertThat(clone.resolve("0288.html")).content().contains("Final", "0.40");
    }

    private static void check(MatchResult step, Path clone, String server) {
        Jar.Result result = Jar.exec("bash", "-c", """
            offhook() { '%s' "$@"; }
            cd '%s' && export OFFHOOK_SERVER=%s && %s 2>&1""".formatted(
                String.join("' '", Jar.QUICK), clone, server, step.group(1).replace("localhost:8080", server)));
        String shown = Arrays.stream(step.group(2).strip().split("\\n?\\.\\.\\.\\n?", -1))
                .map(Pattern::quote)
                .collect(joining(".*", "(?s)", ""));
        assertThat(result.out().strip()).as(step.group(1)).matches(shown);
        assertThat(result.status()).as(step.group(1)).isZero();
    }
}
