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
import io.offhook.testing.SipPhone;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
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
    private static final String SECOND_CARRIER = "127.0.0.21";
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

    private interface Calls {
        void place() throws IOException, InterruptedException;
    }

    private interface Check {
        void run(String feed, String usage) throws IOException;
    }

    @Test
    void shouldAgreeWithKamailiosCdrsByHepByRadiusAndFromACapture() throws IOException, InterruptedException {
        onEachFeed(this::placeCalls, this::assertAgrees);
    }

    /** The lengths are taken from the clock at the phones and carriers. */
    @Test
    void shouldBillEachLegToItsCarrierByHepByRadiusAndFromACapture() throws IOException, InterruptedException {
        Map<String, List<Double>> legs = new TreeMap<>();
        onEachFeed(() -> placeCallsOfSeveralLegs(legs), (feed, usage) -> {
            List<NamedCsvRecord> lines =
                    CsvReader.builder().ofNamedCsvRecord(usage).stream().toList();
            assertThat(lines.stream().map(KamailioIT::payer)).as(feed).hasSameElementsAs(legs.keySet());
            legs.forEach((payer, seconds) -> {
                List<NamedCsvRecord> own =
                        lines.stream().filter(line -> payer(line).equals(payer)).toList();
                assertThat(sum(own, "calls")).as("%s calls by %s", payer, feed).isEqualTo(seconds.size());
                assertThat(sum(own, "seconds"))
                        .as("%s seconds by %s", payer, feed)
                        .isCloseTo(
                                seconds.stream()
                                        .mapToDouble(Double::doubleValue)
                                        .sum(),
                                Offset.offset(seconds.size() * TOLERANCE_SECONDS_A_CALL));
            });
        });
    }

    private static String payer(NamedCsvRecord line) {
        return line.getField("carrier") + " " + line.getField("direction");
    }

    private static double sum(List<NamedCsvRecord> lines, String column) {
        return lines.stream()
                .mapToDouble(line -> Double.parseDouble(line.getField(column)))
                .sum();
    }

    private void placeCallsOfSeveralLegs(Map<String, List<Double>> legs) throws IOException, InterruptedException {
        InetSocketAddress proxy = new InetSocketAddress(PROXY, port);
        BiConsumer<String, Long> ended = (payer, startNanos) ->
                legs.computeIfAbsent(payer, any -> new ArrayList<>()).add((System.nanoTime() - startNanos) / 1e9);
        try (SipPhone phone = new SipPhone(PHONES, port, proxy);
                SipPhone carrier = new SipPhone(CARRIER, port, proxy);
                SipPhone second = new SipPhone(SECOND_CARRIER, port, proxy)) {
            // A failover between two carriers.
            String call = phone.invite("2125550102");
            String invite = carrier.expect(call, "INVITE");
            long startNanos = System.nanoTime();
            carrier.reply(invite, 100);
            Thread.sleep(1000);
            carrier.reply(invite, 503);
            ended.accept("0288 originating", startNanos);
            invite = second.expect(call, "INVITE");
            startNanos = System.nanoTime();
            second.reply(talk(call, phone, second, invite), 200);
            ended.accept("0222 originating", startNanos);

            // A redirect that names another carrier.
            call = phone.invite("8005550142");
            invite = carrier.expect(call, "INVITE");
            startNanos = System.nanoTime();
            carrier.reply(invite, 302, "sip:+18005550142;cic=+10333@" + CARRIER);
            ended.accept("0288 originating", startNanos);
            invite = carrier.expect(call, "INVITE sip:+18005550142;cic");
            startNanos = System.nanoTime();
            carrier.reply(talk(call, phone, carrier, invite), 200);
            ended.accept("0333 originating", startNanos);

            // A call that the phone forwards back out on the group that it came by.
            call = carrier.invite("6025550111");
            phone.reply(phone.expect(call, "INVITE"), 302, "sip:3035550142@example.net");
            invite = carrier.expect(call, "INVITE");
            startNanos = System.nanoTime();
            carrier.reply(talk(call, carrier, carrier, invite), 200);
            ended.accept("0288 originating", startNanos);
            ended.accept("0288 terminating", startNanos);

            // A BYE that gets no reply.
            call = phone.invite("2125550103");
            invite = carrier.expect(call, "INVITE");
            startNanos = System.nanoTime();
            talk(call, phone, carrier, invite);
            ended.accept("0288 originating", startNanos);
        }
    }

    /** Answers at once, and gives the BYE that the caller sends two seconds later. */
    private static String talk(String call, SipPhone caller, SipPhone callee, String invite)
            throws IOException, InterruptedException {
        callee.reply(invite, 200);
        String answer = caller.expect(call, "SIP/2.0 200");
        caller.inDialog(answer, "ACK");
        Thread.sleep(2000);
        caller.inDialog(answer, "BYE");
        return callee.expect(call, "BYE");
    }

    private void onEachFeed(Calls calls, Check check) throws IOException, InterruptedException {

        Stream.of("kamailio", "sipp", "dumpcap").forEach(Outside::tool);
        Path config = new Networks()
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff,address\nPHX,AZ,America/Phoenix,zayo-az," + PROXY + "\n")
                .with(
                        "trunk-groups.csv",
                        "end_office,trunk_group,routing,signaling,carrier,access,far_address\nPHX,101,direct,sip,0288,,"
                                + CARRIER + "\nPHX,102,direct,sip,0222,," + SECOND_CARRIER
                                + "\nPHX,phones,direct,sip,,no," + PHONES + " " + PROXY + "\n")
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
            calls.place();
            await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> check.run("HEP", hep.usage()));
            await().untilAsserted(() -> check.run("RADIUS", radius.usage()));

            assertThat(hep.balance("suspended") + radius.balance("suspended") + radius.balance("pending"))
                    .isZero();
            tap.destroy();
            tap.waitFor();
            check.run(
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
                        "SECOND_CARRIER",
                        "sip:" + SECOND_CARRIER + ":" + port,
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
                    .as(String.join(
                            "\n",
                            log("kamailio"),
                            log("callee" + CARRIER),
                            log("callee" + PHONES),
                            log("caller" + CARRIER),
                            log("caller" + PHONES)))
                    .isTrue();
        }
        await().until(() -> cdrs().size() == 2 * CALLS_EACH_WAY);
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
            double billed = sum(own, "seconds");
            assertThat(sum(own, "calls")).as("%s calls by %s", direction, feed).isEqualTo(CALLS_EACH_WAY);

            assertThat(billed)
                    .as("%s seconds by %s", direction, feed)
                    .isCloseTo(seconds, Offset.offset(CALLS_EACH_WAY * TOLERANCE_SECONDS_A_CALL));
            System.out.printf("%s, %s: %.3f s beside Kamailio's %.3f s%n", feed, direction, billed, seconds);
        }
    }
}
