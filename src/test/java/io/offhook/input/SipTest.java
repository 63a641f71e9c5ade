package io.offhook.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.cli.Commands;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Setup;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.stream.RecordStream;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.TrunkGroup;
import io.offhook.testing.Core;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.testing.SipCalls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SipTest {
    private static final String PLAIN =
            ">INVITE/1/@0 <100/1/@0.1 <180/1/b@1 <200/1/b@5 >ACK/2/b@5.1 >BYE/3/b@65 <200-BYE/3/b@65.1";

    private static Core mediate(SipCalls calls) {
        return new Core(SipCalls.network()).send(calls.udp()).finish();
    }

    /** Originating time runs from the INVITE on a direct trunk group, and terminating time from the 200. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        plain | >INVITE/1/@0 <180/1/b@1 <200/1/b@5 >BYE/2/b@65 | 1 65
        terminating, and the callee hangs up | <INVITE/1/@0 >180/1/b@1 >200/1/b@5 >BYE/2/b@65 | 1 60
        both hang up | <INVITE/1/@0 >200/1/b@5 >BYE/2/b@65 <BYE/3/b@65.2 | 1 60
        all sent again | <INVITE/1/@0 <INVITE/1/@0.5 >200/1/b@5 >200/1/b@12.5 <BYE/2/b@65 <BYE/2/b@81 | 1 60
        re-INVITEs, one refused | <INVITE/1/@0 >200/1/b@5 <INVITE/2/b@20 >200/2/b@20.1 <INVITE/3/b@40 >491/3/b@40.1 <BYE/4/b@65 | 1 60
        busy | >INVITE/1/@0 <486/1/b@2 <486/1/b@2.5 | 1 2
        the INVITE crosses its refusal | >INVITE/1/@0 <486/1/b@0.4 >INVITE/1/@0.5 | 1 0.4
        cancelled | >INVITE/1/@0 <180/1/b@1 >CANCEL/1/@20 <200-CANCEL/1/b@20.1 <487/1/b@20.2 | 1 20
        a challenge and its retry | >INVITE/1/@0 <407/1/x@0.1 >INVITE/2/@0.2 <180/2/b@1 <200/2/b@15 >BYE/3/b@65 | 1 65
        a challenge with no retry | >INVITE/1/@0 <407/1/x@0.1 | 1 0.1
        one fork fails | >INVITE/1/@0 >INVITE/2/@0 <486/1/x@1 <200/2/b@25 >BYE/3/b@65 | 1 65
        both forks fail | >INVITE/1/@0 >INVITE/2/@0 <486/1/x@1 <480/2/b@25 | 1 25
        the losing fork is cancelled | >INVITE/1/@0 >INVITE/2/@0 <200/2/b@5 >CANCEL/1/@5.1 <487/1/x@5.2 >BYE/3/b@65 | 1 65
        two forks answer | >INVITE/1/@0 <200/1/b@5 <200/1/c@5.1 >BYE/2/c@5.2 >BYE/3/b@65 | 1 65
        a 200 crosses the CANCEL | <INVITE/1/@0 >180/1/b@1 <CANCEL/1/@20 >200/1/b@20.1 <BYE/2/b@30.1 | 1 10
        an address never replies, and the next is busy | >INVITE/1/@0 >INVITE/2/@2 <486/2/b@4 | 1 4
        the INVITE comes again long after its refusal | >INVITE/1/@0 <486/1/b@0.4 >INVITE/1/@15.5 | 1 0.4
        an early dialog is hung up, and another answers | >INVITE/1/@0 <183/1/c@1 >BYE/2/c@2 <200-BYE/2/c@2.1 <200/1/b@5 >BYE/3/b@65 | 1 65
        a BYE with a wrong tag is refused | >INVITE/1/@0 <200/1/b@5 >BYE/2/c@20 <481-BYE/2/c@20.1 >BYE/3/b@65 | 1 65
        a reply is stamped before its BYE | >INVITE/1/@0 <200/1/b@5 <200-BYE/2/b@64.999 >BYE/2/b@65 | 1 65
        a reply is stamped before its request | <INVITE/1/@0.002 >200/1/b@0.001 <BYE/2/b@60.002 | 1 60
        """)
    void shouldMeasureOneCall(String name, String script, String usage) {
        Core core = mediate(SipCalls.of(script));
        assertThat(core.suspense()).isEmpty();
        assertThat(core.usage("calls,seconds")).containsExactly(usage);
        for (long seed = 0; seed < 3; seed++) {
            assertThat(new Core(SipCalls.network())
                            .send(SipCalls.of(script).tcp(seed))
                            .finish()
                            .usage("calls,seconds"))
                    .as("on TCP")
                    .containsExactly(usage);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        <INVITE/1/@0 >180/1/b@1 <BYE/2/b@65 | one-sided
        <INVITE/1/@0 >200/1/b@5 | no-release
        <INVITE/1/@0 >200/1/b@5 >200-BYE/2/b@65 >BYE/3/b@905 | no-release
        >200/1/b@5 <BYE/2/b@65 | no-setup
        """)
    void shouldSuspendACallWithAMessageMissing(String script, String reason) {
        Core core = mediate(SipCalls.of(script));
        assertThat(core.usage("calls")).isEmpty();
        assertThat(core.suspense("reason")).containsOnly(reason);
    }

    @Test
    void shouldReadCompactAndFoldedHeaders() {
        SipCalls calls = SipCalls.of(PLAIN)
                .replacing("Via:", "v:")
                .replacing("From: ", "F :\r\n ")
                .replacing("To:", "t:")
                .replacing("Call-ID:", "i:")
                .replacing("Content-Length:", "l:")
                .replacing("CSeq", "cseq");
        assertThat(mediate(calls).usage("calls,seconds,detail")).containsExactly("1 65 adequate");
    }

    @Test
    void shouldTakeWhatTheInviteSaysOfTheCall() {
        SipCalls calls = SipCalls.of(PLAIN)
                .replacing("INVITE sip:+12125550102@", "INVITE sip:+1-212-555-0102;npdi;rn=+15205550100;cic=+1-0555@")
                .replacing(
                        "Content-Length",
                        "P-Asserted-Identity: \"A\" <sip:+16025550111;rn=602555@example.com>, <tel:+16025550111>\r\nP-Charge-Info: <sip:+16025550100@example.com>\r\nContent-Length")
                .replacing(";tag=a", ";isup-oli=70;tag=a");
        List<String> read = new ArrayList<>();
        decode(
                calls.udp(),
                setup -> read.add(Stream.of(setup.calling, setup.chargeNumber, setup.jip, setup.called, setup.lrn)
                                .map(PhoneNumber::format)
                                .collect(joining(" "))
                        + " " + setup.carrier + " " + setup.lineInformation));
        assertThat(read).containsExactly("6025550111 6025550100 602555 2125550102 5205550100 555 70");
    }

    @Test
    void shouldTakeTheTelUriOfAnAssertedIdentityWhoseSipUriIsAName() {
        List<Long> callers = new ArrayList<>();
        decode(
                SipCalls.of(PLAIN)
                        .replacing(
                                "Content-Length",
                                "P-Asserted-Identity: <sip:desk@example.com>, <tel:+15205550111>\r\nContent-Length")
                        .udp(),
                setup -> callers.add(setup.calling));
        assertThat(callers).containsExactly(PhoneNumber.parse("5205550111"));
    }

    @Test
    void shouldBeInspectedWithTheAddressesThatTheConfigurationLacks(@TempDir Path folder) throws IOException {
        Path config = SipCalls.network().writeTo(folder.resolve("config"));
        Path capture = Files.write(
                folder.resolve("sip.pcap"),
                SipCalls.of(PLAIN).with("203.0.113.1").udp());
        assertThat(Commands.run("inspect", "--config", config, "--rows", capture)
                        .out()
                        .lines())
                .containsExactly(
                        "# Add to trunk-groups.csv, and replace each TODO", "PHX,TODO,TODO,sip,TODO,,203.0.113.1,");
        assertThat(Commands.run("inspect", "--config", config, capture).out())
                .contains("originating calling 6025550101");
        assertThat(Commands.run("inspect", capture).out()).contains("address 192.0.2.1", "to 203.0.113.1");
    }

    @Test
    void shouldTakeTheCarrierAndLineInformationFromAnIsupBody() {
        // An ANSI IAM with carrier 0555 and line information 70, as RFC 3204 carries it.
        String isup = new String(
                Samples.hex("01 0060000a 03060d 038090a2 0703101252551020 c503225055 ea0146 00"), ISO_8859_1);
        SipCalls calls = SipCalls.of(PLAIN)
                .replacing(
                        "Content-Length: 0\r\n\r\n",
                        "Content-Type: multipart/mixed;boundary=x\r\n\r\n--x\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n--x\r\nContent-Type: application/ISUP;version=ansi92\r\n\r\n"
                                + isup + "\r\n--x--\r\n");
        List<String> read = new ArrayList<>();
        decode(
                calls.udp(),
                setup -> read.add(
                        setup.carrier + " " + setup.lineInformation + " " + PhoneNumber.format(setup.calling)));
        assertThat(read).containsExactly("555 70 6025550101");
    }

    private static void decode(byte[] capture, Consumer<Setup> openings) {
        Decoders decoders = SipCalls.network().read().newDecoders();
        chunks(
                capture,
                chunk -> decoders.decode(chunk, new RecordSink() {
                    @Override
                    public void onEvent(TrunkGroup group, SupervisionEvent event) {
                        if (event.signal.opens()) {
                            openings.accept(event.setup);
                        }
                    }
                }));
    }

    private static RecordStream chunks(byte[] capture, ChunkSink sink) {
        return RecordStream.read(
                Source.file("test", ""), SipCalls.network().read().mappings(), sink, capture);
    }

    @Test
    void shouldKeepNeitherCredentialsNorSdpNorRegistrations() {
        SipCalls calls = SipCalls.of(PLAIN + " >REGISTER/8/@70 <200-REGISTER/8/b@70 >OPTIONS/9/@71")
                .replacing(
                        "Content-Length: 0\r\n\r\n",
                        "Proxy-Authorization: Digest response=\"hush\"\r\nContent-Type: application/sdp\r\n\r\na=crypto:hush\r\n");
        StringBuilder journaled = new StringBuilder();
        RecordStream stream = chunks(
                calls.udp(), chunk -> journaled.append(new String(chunk.bytes(), 0, chunk.length(), ISO_8859_1)));
        assertThat(journaled).contains("BYE").doesNotContain("hush", "REGISTER", "OPTIONS");
        assertThat(stream.passedOver())
                .containsOnly(entry(PassedOver.SIP_UPKEEP, 3L), entry(PassedOver.SIP_IN_CALL, 2L));
    }

    @Test
    void shouldFindTheTrunkGroupByItsClosestAddressAndThenByTgrp() {
        assertThat(mediate(SipCalls.of(PLAIN).with("198.51.100.9")).balance())
                .contains(entry("ignored", 5L), entry("read", 5L));
        assertThat(mediate(SipCalls.of(PLAIN).with("203.0.113.1")).suspense("reason"))
                .containsOnly("unknown-trunk-group");
        assertThat(mediate(SipCalls.of(PLAIN).with("198.51.100.77")).suspense("reason"))
                .contains("unknown-trunk-group");
        // Through a tandem, time starts at the 180.
        assertThat(mediate(SipCalls.of(PLAIN)
                                .with("198.51.100.77")
                                .replacing("0102@example.net SIP", "0102;tgrp=3@example.net SIP"))
                        .usage("trunk_group,carrier,seconds"))
                .containsExactly("3 0333 64");
    }

    @Test
    void shouldForgetAFinishedDialogAndStillKnowItsMessages() {
        Core core = new Core(SipCalls.network())
                .send(SipCalls.of(PLAIN).udp())
                .tick(10)
                .restart()
                .run(Duration.ofMinutes(12))
                .restart();
        List<String> kept = new ArrayList<>();
        core.books().store().forEach("circuit/", (key, value) -> kept.add(key));
        assertThat(kept).isEmpty();
        assertThat(core.send(SipCalls.of(PLAIN).udp()).finish().balance())
                .contains(entry("mediated", 4L), entry("duplicate", 5L));
    }

    @Test
    void shouldGiveTheSameUsageForTheSameCallsAsSipAndAsIsup() {
        Networks network = Networks.sip(3).replacing("trunk-groups.csv", "tandem", "direct");
        Configuration sip = network.read();
        Configuration isup =
                network.replacing("trunk-groups.csv", ",sip,", ",ss7,").read();
        Made asSip = Made.of(
                sip,
                TrafficFormat.SIP,
                Profile.days(sip.network(), 1, 3000, Made.MARCH, 2).flawless());
        Made asIsup = Made.of(
                isup,
                TrafficFormat.PCAP,
                Profile.days(isup.network(), 1, 3000, Made.MARCH, 2).flawless());
        assertThat(new Core(sip).send(asSip.bytes()).finish().usage())
                .hasLineCount(new Core(isup)
                                .send(asIsup.bytes())
                                .finish()
                                .usage("calls")
                                .size()
                        + 1)
                .isEqualTo(new Core(isup).send(asIsup.bytes()).finish().usage());
    }

    @Test
    void shouldComeToTheTotalsOfFlawedTraffic() {
        Configuration sip = Networks.sip(3).read();
        Made made = Made.of(sip, TrafficFormat.SIP, 2, 5000);
        assertThat(Made.totalsOf(new Core(sip).send(made.bytes()).finish().usage()))
                .isEqualTo(made.totals());
    }
}
