package io.offhook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.offhook.cli.Commands;
import io.offhook.model.network.Endpoint;
import io.offhook.testing.Jar;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SIPp places calls both ways through Kamailio, all on loopback. Each feed must agree with Kamailio's own CDRs. */
@Tag("alone")
class KamailioIT {
    private static final int CALLS_EACH_WAY = 5;
    private static final double TOLERANCE_SECONDS_A_CALL = 0.25;
    private static final String PROXY = "127.0.0.10";
    private static final String CARRIER = "127.0.0.20";
    private static final String PHONES = "127.0.0.30";
    private static final Path EXAMPLE = Path.of("examples/kamailio").toAbsolutePath();

    @TempDir
    Path folder;

    private final List<Process> started = new ArrayList<>();
    private final int port = Outside.freePort();

    @AfterEach
    void stop() {
        started.forEach(process -> {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().onExit().join();
        });
    }

    @Test
    void shouldAgreeWithKamailiosCdrsByHepByRadiusAndFromACapture() throws IOException, InterruptedException {
        Stream.of("kamailio", "sipp", "dumpcap").forEach(Outside::tool);
        Path config = new Networks()
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff,address\nPHX,AZ,America/Phoenix,zayo-az," + PROXY + "\n")
                .with(
                        "trunk-groups.csv",
                        "end_office,trunk_group,routing,signaling,carrier,access,far_address\nPHX,101,direct,sip,0288,,"
                                + CARRIER + "\nPHX,phones,direct,sip,,no," + PHONES + "\n")
                .with("offhook.yaml", "reorder_window_seconds: 1\n")
                .writeTo(folder.resolve("config"));
        Path clients = Files.writeString(folder.resolve("clients"), "127.0.0.0/8 a-test-secret kamailio PHX\n");
        try (ServerProcess hep = ServerProcess.start(config, folder.resolve("hep"), "--hep-port", 0);
                ServerProcess radius = ServerProcess.start(
                        config, folder.resolve("radius"), "--radius-port", 0, "--radius-clients", clients)) {
            Path capture = folder.resolve("lo.pcapng");
            Process tap = start(
                    "tap", "dumpcap", "-q", "-i", "lo", "-f", "udp and host " + PROXY + " and port " + port, "-w", "-");
            await().until(() -> Files.size(folder.resolve("tap.out")) > 0 || !tap.isAlive());
            Outside.require(tap.isAlive(), "this user may not capture on loopback");
            startProxy(hep.port("HEP"), radius.port("RADIUS"));
            placeCalls();
            await().until(() -> cdrs().size() == 2 * CALLS_EACH_WAY);
            await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> assertAgrees("HEP", hep.usage()));
            assertAgrees("RADIUS", radius.usage());
            assertThat(hep.balance("suspended") + radius.balance("suspended") + radius.balance("pending"))
                    .isZero();
            tap.destroy();
            tap.waitFor();
            assertAgrees(
                    "the capture",
                    Commands.run(
                                    "mediate",
                                    "--config",
                                    config,
                                    "--output",
                                    "csv",
                                    Files.copy(folder.resolve("tap.out"), capture))
                            .out());
        }
    }

    private void startProxy(int hepPort, int radiusPort) throws IOException {
        Path radcli = Files.writeString(
                folder.resolve("radcli.conf"),
                "authserver 127.0.0.1:%1$d\nacctserver 127.0.0.1:%1$d\nservers %2$s\ndictionary %3$s\nradius_timeout 5\nradius_retries 2\nbindaddr 127.0.0.1\n"
                        .formatted(
                                radiusPort,
                                Files.writeString(folder.resolve("servers"), "127.0.0.1 a-test-secret\n"),
                                EXAMPLE.resolve("dictionary")));
        List<Object> command = new ArrayList<>(List.of(
                "kamailio",
                "-f",
                EXAMPLE.resolve("kamailio.cfg"),
                "-DD",
                "-E",
                "-Y",
                folder,
                "-w",
                folder,
                "-l",
                "udp:" + PROXY + ":" + port));
        Map.of(
                        "PHONES",
                        "sip:" + PHONES + ":" + port,
                        "CARRIER",
                        "sip:" + CARRIER + ":" + port,
                        "CARRIER_HOST",
                        CARRIER,
                        "HEP",
                        "sip:127.0.0.1:" + hepPort,
                        "RADCLI",
                        radcli)
                .forEach((name, value) -> command.addAll(List.of("-A", name + "=\"" + value + "\"")));
        start("kamailio", command.toArray());
        awaitBound(PROXY);
    }

    private void awaitBound(String address) {
        String entry = "%02X00007F:%04X".formatted(Endpoint.parse(address, 0).low() & 0xFF, port);
        await().untilAsserted(() -> assertThat(Files.readString(Path.of("/proc/net/udp")))
                .as(log("kamailio"))
                .contains(entry));
    }

    private void placeCalls() throws IOException, InterruptedException {
        List<Process> phones = new ArrayList<>();
        for (String side : List.of(CARRIER, PHONES)) {
            phones.add(sipp("callee", side, "-p", port));
            awaitBound(side);
        }
        phones.add(sipp("caller", CARRIER, "-p", Outside.freePort(), "-d", 1200, PROXY + ":" + port));
        phones.add(sipp("caller", PHONES, "-p", Outside.freePort(), "-d", 1700, PROXY + ":" + port));
        for (Process phone : phones) {
            assertThat(phone.waitFor(60, TimeUnit.SECONDS) && phone.exitValue() == 0)
                    .as(log("kamailio"))
                    .isTrue();
        }
    }

    private Process sipp(String role, String address, Object... more) throws IOException {
        return start(
                role + address,
                Stream.concat(
                                Stream.of(
                                        "sipp",
                                        "-sf",
                                        Path.of("src/test/resources/sipp", role + ".xml")
                                                .toAbsolutePath(),
                                        "-i",
                                        address,
                                        "-bind_local",
                                        "-mi",
                                        address,
                                        "-ci",
                                        address,
                                        "-m",
                                        CALLS_EACH_WAY,
                                        "-r",
                                        2,
                                        "-nostdin"),
                                Stream.of(more))
                        .toArray());
    }

    private Process start(String name, Object... command) throws IOException {
        Process process = new ProcessBuilder(Jar.command(List.of(), command))
                .directory(folder.toFile())
                .redirectOutput(folder.resolve(name + ".out").toFile())
                .redirectError(folder.resolve(name + ".log").toFile())
                .start();
        started.add(process);
        return process;
    }

    private String log(String name) throws IOException {
        return Files.readString(folder.resolve(name + ".log"));
    }

    private List<Map<String, String>> cdrs() throws IOException {
        return log("kamailio")
                .lines()
                .filter(line -> line.contains("duration="))
                .map(line -> Pattern.compile("(\\w+)=([\\w.]+)")
                        .matcher(line)
                        .results()
                        .collect(
                                Collectors.toMap(pair -> pair.group(1), pair -> pair.group(2), (first, next) -> first)))
                .toList();
    }

    /** A CDR's duration is the talk time. An originating call also has the second for which the callee rings. */
    private void assertAgrees(String feed, String usage) throws IOException {
        List<NamedCsvRecord> lines =
                CsvReader.builder().ofNamedCsvRecord(usage).stream().toList();
        for (String direction : List.of("originating", "terminating")) {
            double seconds = cdrs().stream()
                    .filter(cdr -> cdr.get("direction").equals(direction))
                    .mapToDouble(
                            cdr -> Double.parseDouble(cdr.get("duration")) + (direction.equals("originating") ? 1 : 0))
                    .sum();
            List<NamedCsvRecord> own = lines.stream()
                    .filter(line -> line.getField("direction").equals(direction))
                    .toList();
            double billed = own.stream()
                    .mapToDouble(line -> Double.parseDouble(line.getField("seconds")))
                    .sum();
            assertThat(own.stream()
                            .mapToInt(line -> Integer.parseInt(line.getField("calls")))
                            .sum())
                    .as("%s calls by %s", direction, feed)
                    .isEqualTo(CALLS_EACH_WAY);
            assertThat(billed)
                    .as("%s seconds by %s", direction, feed)
                    .isCloseTo(seconds, Offset.offset(CALLS_EACH_WAY * TOLERANCE_SECONDS_A_CALL));
            System.out.printf("%s, %s: %.3f s beside Kamailio's %.3f s%n", feed, direction, billed, seconds);
        }
    }
}
