package io.offhook.cli.generate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.model.network.Addresses;
import io.offhook.model.network.Endpoint;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** Writes events as SIP over UDP in a pcap file, with the messages that go with them. */
final class SipSink implements Generator.Sink {
    private static final int PORT = 5060;
    private static final String SDP =
            "v=0\r\no=- 1 1 IN IP4 192.0.2.9\r\ns=-\r\nc=IN IP4 192.0.2.9\r\nt=0 0\r\nm=audio 40000 RTP/AVP 0\r\na=rtpmap:0 PCMU/8000\r\n";
    private final OutputStream out;

    SipSink(OutputStream out) throws IOException {
        this.out = new BufferedOutputStream(out, 1 << 16);
        this.out.write(Pcap.header());
    }

    @Override
    public void write(Generator.Item item) throws IOException {
        MadeUpCall call = item.call();
        boolean byCaller = call.releasedByOffice() == call.originating();
        boolean answered = call.answeredMs() != Times.NONE;
        switch (requireNonNull(item.signal())) {
            case IAM -> {
                send(item, item.fromOffice(), request("INVITE", call), "1 INVITE", false, SDP);
                send(item, !item.fromOffice(), "SIP/2.0 100 Trying", "1 INVITE", false, "");
            }
            case ACM -> send(item, item.fromOffice(), "SIP/2.0 180 Ringing", "1 INVITE", true, "");
            case ANM -> {
                send(item, item.fromOffice(), "SIP/2.0 200 OK", "1 INVITE", true, SDP);
                send(item, !item.fromOffice(), request("ACK", call), "1 ACK", true, "");
            }
            case REL -> {
                String method = answered ? "BYE" : byCaller ? "CANCEL" : "INVITE";
                send(
                        item,
                        item.fromOffice(),
                        answered || byCaller ? request(method, call) : "SIP/2.0 486 Busy Here",
                        (answered ? "2 " : "1 ") + method,
                        answered || !byCaller,
                        "");
            }
            case RLC ->
                send(
                        item,
                        item.fromOffice(),
                        answered
                                ? "SIP/2.0 200 OK"
                                : byCaller ? "SIP/2.0 487 Request Terminated" : request("ACK", call),
                        answered ? "2 BYE" : byCaller ? "1 INVITE" : "1 ACK",
                        true,
                        "");
            default -> {}
        }
    }

    private static String request(String method, MadeUpCall call) {
        String parameters = method.equals("INVITE") && call.originating()
                ? (call.carrier() == Carrier.NONE ? "" : ";cic=+1" + Carrier.label(call.carrier())) + trunkGroup(call)
                : "";
        String ported = call.calledLrn() == 0 ? "" : ";npdi;rn=+1" + call.calledLrn();
        return method + " sip:+1" + call.called() + ported + parameters + "@example.net;user=phone SIP/2.0";
    }

    private static String trunkGroup(MadeUpCall call) {
        return ";tgrp=" + call.group().name().replace(" ", "") + ";trunk-context=example.net";
    }

    private void send(
            Generator.Item item, boolean fromOffice, String firstLine, String sequence, boolean tagged, String body)
            throws IOException {
        MadeUpCall call = item.call();
        String caller = "<sip:" + (call.calling() == 0 ? "anonymous" : "+1" + call.calling())
                + (call.jip() == 0 ? "" : ";rn=+1" + call.lrn()) + "@example.com;user=phone;isup-oli=00>;tag=a"
                + call.id();
        String callee = "<sip:+1" + call.called() + "@example.net;user=phone>" + (tagged ? ";tag=b" + call.id() : "");
        boolean swapped = sequence.endsWith("BYE") && call.releasedByOffice() != call.originating();
        byte[] message = (firstLine + "\r\nVia: SIP/2.0/UDP example.com;branch=z9hG4bK" + call.id() + "-"
                        + sequence.charAt(0) + "\r\nMax-Forwards: 70\r\nFrom: " + (swapped ? callee : caller)
                        + "\r\nTo: " + (swapped ? caller : callee) + "\r\nCall-ID: " + call.id() + "-" + call.seizedMs()
                        + "@example.com\r\nCSeq: " + sequence + "\r\nContact: <sip:switch"
                        + (firstLine.startsWith("INVITE") && !call.originating() ? trunkGroup(call) : "")
                        + "@example.com>\r\n"
                        + (firstLine.startsWith("INVITE") && call.redirecting() != 0
                                ? "Diversion: <sip:+1" + call.redirecting()
                                        + "@example.com;user=phone>;reason=unconditional\r\n"
                                : "")
                        + (body.isEmpty() ? "" : "Content-Type: application/sdp\r\n") + "Content-Length: "
                        + body.length() + "\r\n\r\n" + body)
                .getBytes(UTF_8);
        Endpoint office = first(call.group().office().addresses());
        Endpoint far = first(call.group().farAddresses());
        out.write(Pcap.datagram(
                item.timeMs(), fromOffice ? office : far, fromOffice ? far : office, message, 0, message.length));
    }

    private static Endpoint first(Addresses addresses) {
        Endpoint first = addresses.blocks().get(0).first();
        return new Endpoint(first.high(), first.low(), first.port() == 0 ? PORT : first.port());
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }
}
