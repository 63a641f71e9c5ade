package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.Commands;
import io.offhook.model.network.Endpoint;
import io.offhook.testing.Broker;
import io.offhook.testing.Jar;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import io.offhook.testing.SipCalls;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** HEP and RADIUS on real sockets, across kills. */
class SwitchFeedsIT {
    private static final String SECRET = "a-test-secret";
    private static final String CALL = """
        Acct-Session-Id = "1"
        Calling-Station-Id = "2125550102"
        Called-Station-Id = "6025550101"
        h323-call-origin = "h323-call-origin=answer"
        Cisco-AVPair = "release-source=1"
        Cisco-AVPair += "in-trunkgroup-label=1"
        h323-setup-time = "h323-setup-time=09:00:00.000 MST Mon Mar 2 2026"
        """;
    private static final String ANSWERED =
            "h323-connect-time = \"h323-connect-time=09:00:08.000 MST Mon Mar 2 2026\"\n";
    private static final String STOP = CALL + ANSWERED
            + "Acct-Status-Type = Stop\nh323-disconnect-time = \"h323-disconnect-time=09:12:30.500 MST Mon Mar 2 2026\"\nProxy-State = 0x0102\n";

    @TempDir
    Path folder;

    private ServerProcess start(Object... more) throws IOException {
        return ServerProcess.start(
                SipCalls.network()
                        .with("offhook.yaml", "reorder_window_seconds: 1\n")
                        .writeTo(folder.resolve("config")),
                folder.resolve("data"),
                Stream.concat(
                                Stream.of(
                                        "--hep-port",
                                        0,
                                        "--radius-port",
                                        0,
                                        "--radius-clients",
                                        Files.writeString(
                                                folder.resolve("clients"), "127.0.0.1 " + SECRET + " cisco PHX\n")),
                                Stream.of(more))
                        .toArray());
    }

    private static Jar.Result radclient(ServerProcess server, String secret, int seconds, String request) {
        return Jar.exec(
                List.of(
                        Outside.tool("radclient"),
                        "-x",
                        "-r",
                        "1",
                        "-t",
                        Integer.toString(seconds),
                        "127.0.0.1:" + server.port("RADIUS"),
                        "acct",
                        secret),
                request.getBytes(UTF_8));
    }

    @Test
    void shouldBillAStartAnInterimAndAStopOnceAcrossAKill() throws IOException {
        try (ServerProcess server = start()) {
            assertThat(radclient(server, SECRET, 10, CALL + "Acct-Status-Type = Start\n")
                            .status())
                    .isZero();
            assertThat(radclient(server, SECRET, 10, CALL + ANSWERED + "Acct-Status-Type = Interim-Update\n")
                            .status())
                    .isZero();
            assertThat(radclient(server, "another-secret", 1, STOP).status()).isNotZero();
            assertThat(server.metric("offhook_refused_streams_total{feed=\"radius\"}"))
                    .isEqualTo(1);
            assertThat(radclient(server, SECRET, 10, STOP).out())
                    .containsPattern("(?s)Accounting-Response.*Proxy-State = 0x0102");
            server.kill();
        }
        try (ServerProcess server = start()) {
            assertThat(server.usage()).hasLineCount(2).contains(",terminating,standard,adequate,1,742.5,");
            assertThat(radclient(server, SECRET, 10, STOP + "Acct-Delay-Time = 30\n")
                            .status())
                    .isZero();
            assertThat(List.of(server.balance("mediated"), server.balance("duplicate")))
                    .containsExactly(3L, 1L);
            assertThat(server.log()).doesNotContain(SECRET);
            server.terminate();
        }
        assertThat(Jar.exec("grep", "-r", SECRET, folder.resolve("data")).status())
                .isEqualTo(1);
        try (ServerProcess other = ServerProcess.start(folder.resolve("config"), folder.resolve("other"))) {
            Jar.Result replay = Commands.run("replay", folder.resolve("data"), "--to", other.url(), "--no-check");
            assertThat(other.usage()).as(replay.toString()).contains(",1,742.5,");
        }
    }

    @Test
    void shouldTakeSipAndIsupByHepAndSuspendACallThatWasOpenWhileNobodyListened() throws IOException {
        List<byte[]> across = SipCalls.of("<INVITE/1/@0 >200/1/b@0.1")
                .replacing("one@", "two@")
                .startingAt(System.currentTimeMillis())
                .hep();
        try (ServerProcess server = start()) {
            overUdp(server, across);
            overUdp(server, List.of("not HEP".getBytes(UTF_8)));
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port("HEP"))) {
                socket.getOutputStream()
                        .write(Samples.join(SipCalls.of("<INVITE/1/@0 >200/1/b@5 <BYE/2/b@65")
                                .hep()
                                .toArray(byte[][]::new)));
            }
            overUdp(
                    server,
                    List.of(
                            isup(0, "00050101 00070101", "01 0060000a 030600 038090a2 0703101252551020"),
                            isup(30, "00070101 00050101", "0c 0200028090")));
            await().untilAsserted(() -> assertThat(server.usage())
                    .contains("0288,PHX,1,terminating,standard,adequate,1,60,")
                    .containsPattern("0444,PHX,4,originating,standard,\\w+,1,30,"));
            assertThat(server.metric("offhook_refused_streams_total{feed=\"hep\"}"))
                    .isEqualTo(1);
            server.kill();
        }
        try (ServerProcess server = start()) {
            overUdp(
                    server,
                    SipCalls.of("<BYE/2/b@0")
                            .replacing("one@", "two@")
                            .startingAt(System.currentTimeMillis())
                            .hep());
            await().untilAsserted(
                            () -> assertThat(server.get("/v1/suspense")).contains("capture-gap", "was not listening"));
            assertThat(Jar.exec("grep", "-r", "agent's key", folder.resolve("data"))
                            .status())
                    .isEqualTo(1);
        }
    }

    @Test
    void shouldAnswerAStatusRequestOnlyIfItIsSigned() throws IOException {
        try (ServerProcess server = start()) {
            BiFunction<String, Integer, Jar.Result> status = (secret, seconds) -> Jar.exec(
                    List.of(
                            Outside.tool("radclient"),
                            "-x",
                            "-r",
                            "1",
                            "-t",
                            seconds.toString(),
                            "127.0.0.1:" + server.port("RADIUS"),
                            "status",
                            secret),
                    "Message-Authenticator = 0x00\nResponse-Packet-Type = Accounting-Response\n".getBytes(UTF_8));

            assertThat(status.apply(SECRET, 10).out()).contains("Received Accounting-Response");
            assertThat(status.apply("another-secret", 1).out()).doesNotContain("Received");
            assertThat(server.balance("read")).isZero();
        }
    }

    @Test
    void shouldShowAGapForDatagramsThatTheKernelDroppedWhileTheServerStoodStill() throws IOException {
        try (ServerProcess server = start()) {
            overUdp(
                    server,
                    SipCalls.of("<INVITE/1/@0 >200/1/b@0.1")
                            .startingAt(System.currentTimeMillis())
                            .hep());
            await().until(() -> server.balance("read") == 2);

            Jar.exec("kill", "-STOP", server.process().pid());
            Endpoint anywhere = Endpoint.parse(SipCalls.OFFICE, 5060);
            overUdp(server, Collections.nCopies(1000, SipCalls.hep(0, anywhere, anywhere, 100, new byte[60_000])));
            Jar.exec("kill", "-CONT", server.process().pid());
            await().until(() -> server.metric("offhook_dropped_datagrams_total{feed=\"hep\"}") > 0);
            overUdp(
                    server,
                    SipCalls.of("<BYE/2/b@0")
                            .startingAt(System.currentTimeMillis())
                            .hep());

            await().untilAsserted(() -> assertThat(server.get("/v1/suspense")).contains("capture-gap"));
            assertThat(server.get("/v1/notices")).contains("could not keep up");
        }
    }

    @Test
    void shouldDropNothingFromAHepConnectionHoweverFastItSendsBesideAnUpload() throws IOException {
        int calls = 40_000;
        try (ServerProcess server = start();
                Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port("HEP"))) {
            CompletableFuture<Long> upload =
                    CompletableFuture.supplyAsync(() -> server.send("end_office,trunk_group,direction,seized,released\n"
                            + "PHX,9,originating,2026-03-02T09:00:00,2026-03-02T09:01:00\n".repeat(1_000_000)));
            OutputStream out = new BufferedOutputStream(socket.getOutputStream());
            for (int call = 0; call < calls; call++) {
                for (byte[] frame : SipCalls.of("<INVITE/1/@0 >200/1/b@5 <BYE/2/b@65")
                        .replacing("one@", call + "@")
                        .hep()) {
                    out.write(frame);
                }
            }
            out.flush();

            assertThat(upload.join()).isEqualTo(1_000_000);
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(server.usage()).contains("," + calls + "," + calls * 60 + ","));
        }
    }

    @Test
    void shouldWorkInACluster() throws IOException {
        try (Broker broker = new Broker(folder.resolve("broker"));
                ServerProcess server =
                        start("--kafka", broker.address(), "--cluster", "switch-feeds", "--partitions", 2)) {
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> server.request("GET", "/health/ready").status() == 200);
            assertThat(radclient(server, SECRET, 30, STOP).status()).isZero();
            overUdp(server, SipCalls.of(">INVITE/1/@0 <200/1/b@5 >BYE/2/b@65").hep());
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(server.usage()).contains(",1,742.5,", ",1,65,"));
        }
    }

    @Test
    void shouldNeedAListOfSendersBeyondLoopback() throws IOException {
        Path tokens = Files.writeString(
                folder.resolve("tokens"), "send aaaaaaaaaaaaaaaa\nread bbbbbbbbbbbbbbbb\nadmin cccccccccccccccc\n");
        assertThat(Commands.run(
                                "serve",
                                "--config",
                                Networks.EXAMPLE,
                                "--data",
                                folder.resolve("data"),
                                "--listen",
                                "192.0.2.1",
                                "--tokens",
                                tokens,
                                "--hep-port",
                                0)
                        .err())
                .contains("needs --hep-senders");
    }

    /** A message on circuit 1, in M3UA. */
    private static byte[] isup(int second, String pointCodes, String message) {
        byte[] data = Samples.hex(pointCodes + "05020001 0100" + message);
        byte[] m3ua = ByteBuffer.allocate(12 + data.length)
                .putInt(0x01000101)
                .putInt(12 + data.length)
                .putShort((short) 0x0210)
                .putShort((short) (4 + data.length))
                .put(data)
                .array();
        return SipCalls.hep(
                SipCalls.START_MS + 1000L * second,
                Endpoint.parse(SipCalls.OFFICE, 2905),
                Endpoint.parse(SipCalls.CARRIER, 2905),
                9,
                m3ua);
    }

    private static void overUdp(ServerProcess server, List<byte[]> frames) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            for (byte[] frame : frames) {
                socket.send(
                        new DatagramPacket(frame, frame.length, InetAddress.getLoopbackAddress(), server.port("HEP")));
            }
        }
    }
}
