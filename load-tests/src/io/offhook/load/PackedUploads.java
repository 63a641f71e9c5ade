package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.testing.Documents;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** Every packed and structured format, eight uploads at once, to a server with a heap of 256 MiB: at a usual size, and at ten times that. */
final class PackedUploads {
    private static final int AT_ONCE = 8;
    private static final int USUAL_CALLS = 10_000;
    private static final int MEMBERS_OF_THE_LARGEST = 700_000;
    private static final List<String> COLUMNS =
            List.of("way", "from", "to", "times.start", "times.answer", "times.end");
    private static final String HEADER = "end_office,trunk_group,direction,calling,called,seized,answered,released\n";

    /** Writes the calls that have these numbers. */
    private interface Form {
        byte[] write(int first, int count) throws IOException;
    }

    private PackedUploads() {}

    private static Map<String, Form> forms() {
        Map<String, Form> forms = new LinkedHashMap<>();
        forms.put("gzip", (first, count) -> Samples.gzip(csv(first, count)));
        forms.put("bzip2", (first, count) -> Documents.compressed("bzip2", csv(first, count)));
        forms.put("xz -9", PackedUploads::xz);
        forms.put("tar", (first, count) -> Documents.archive("tar", count / 100, at -> csv(first + 100 * at, 100)));
        forms.put("zip", (first, count) -> Documents.archive("zip", count / 100, at -> csv(first + 100 * at, 100)));
        forms.put("zip, a file a call", (first, count) -> Documents.archive("zip", count, at -> xml(first + at, 1)));
        forms.put("workbook", PackedUploads::workbook);
        forms.put("XML", PackedUploads::xml);
        forms.put("JSON", (first, count) -> text(first, count, "{\"cdr\": [\n", ",\n", "]}", """
                {"way": "%s", "from": "%s", "to": "%s", "times": {"start": %s, "answer": %s, "end": %s}}"""));
        forms.put(
                "blocks",
                (first, count) -> text(
                        first,
                        count,
                        "",
                        "",
                        "",
                        COLUMNS.stream().map(name -> name + " = %s\n").collect(joining("", "", "\n"))));
        return forms;
    }

    static void run(Bench bench) throws IOException {
        Path configuration = Documents.mapped(Networks.small())
                .with("offhook.yaml", "spool_settle_seconds: 0")
                .writeTo(bench.fresh("config"));
        bench.columns("format,calls_each,seconds,peak_mib,times_the_time,times_the_memory");
        for (Map.Entry<String, Form> form : forms().entrySet()) {
            try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "256m")) {
                // The first round warms the server up.
                sendAtOnce(server, form.getValue(), 0, USUAL_CALLS);
                double usual = sendAtOnce(server, form.getValue(), 1, USUAL_CALLS);
                long usualPeak = Bench.peakMebibytes(server.process());
                double large = sendAtOnce(server, form.getValue(), 2, 10 * USUAL_CALLS);
                long peak = Bench.peakMebibytes(server.process());
                requireBilled(server, AT_ONCE * 12 * USUAL_CALLS);
                bench.row(form.getKey(), USUAL_CALLS, usual, usualPeak, "", "");
                bench.row("", 10 * USUAL_CALLS, large, peak, large / usual, (double) peak / usualPeak);
            }
        }
        spoolTheLargest(bench, configuration);
    }

    private static void spoolTheLargest(Bench bench, Path configuration) throws IOException {
        Path spool = Files.createDirectories(bench.fresh("spool"));
        Files.write(spool.resolve("month.zip"), Documents.archive("zip", MEMBERS_OF_THE_LARGEST, call -> xml(call, 1)));
        try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "256m", "--spool", spool)) {
            long startNanos = System.nanoTime();
            await().atMost(Duration.ofMinutes(10)).until(() -> !Files.exists(spool.resolve("month.zip")));
            requireBilled(server, MEMBERS_OF_THE_LARGEST);
            bench.row(
                    "one zip, spooled",
                    MEMBERS_OF_THE_LARGEST,
                    Bench.secondsSince(startNanos),
                    Bench.peakMebibytes(server.process()),
                    "",
                    "");
        }
    }

    private static void requireBilled(ServerProcess server, long calls) {
        assertThat(server.json("/v1/usage").findValues("seconds").stream()
                        .mapToLong(JsonNode::asLong)
                        .sum())
                .isEqualTo(60 * calls);
    }

    private static double sendAtOnce(ServerProcess server, Form form, int round, int calls) throws IOException {
        List<byte[]> files = new ArrayList<>();
        for (int file = 0; file < AT_ONCE; file++) {
            files.add(form.write(round * AT_ONCE * USUAL_CALLS + file * calls, calls));
        }
        long startNanos = System.nanoTime();
        files.stream()
                .map(file -> CompletableFuture.supplyAsync(() -> server.send(file), work -> new Thread(work).start()))
                .toList()
                .forEach(CompletableFuture::join);
        return Bench.secondsSince(startNanos);
    }

    /** A call of 60 s, one second after the last. */
    private static Object[] cells(int call) {
        long startSeconds = 1_772_470_800L + call;
        return new Object[] {
            "terminating", "2125550102", "6025550101", startSeconds, startSeconds + 5, startSeconds + 65
        };
    }

    private static byte[] text(int first, int count, String head, String between, String tail, String record) {
        return IntStream.range(first, first + count)
                .mapToObj(call -> String.format(Locale.ROOT, record, cells(call)))
                .collect(joining(between, head, tail))
                .getBytes(UTF_8);
    }

    private static byte[] csv(int first, int count) {
        return text(first, count, HEADER, "", "", "PHX,1,%s,%s,%s,%s,%s,%s\n");
    }

    private static byte[] xml(int first, int count) {
        return text(
                first,
                count,
                "<cdrs>\n",
                "",
                "</cdrs>",
                "<cdr way='%s'><from>%s</from><to>%s</to><times><start>%s</start><answer>%s</answer><end>%s</end></times></cdr>\n");
    }

    private static byte[] xz(int first, int count) throws IOException {
        // Level 9's dictionary is what costs the reader. The rest of level 1 keeps the packing quick.
        LZMA2Options options = new LZMA2Options(1);
        options.setDictSize(64 << 20);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (XZOutputStream out = new XZOutputStream(bytes, options)) {
            out.write(csv(first, count));
        }
        return bytes.toByteArray();
    }

    private static byte[] workbook(int first, int count) throws IOException {
        return Documents.workbook(new String(csv(first, count), UTF_8));
    }
}
