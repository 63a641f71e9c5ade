package io.offhook.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A SIP user agent on a real socket, which a test takes through a call one message at a time. */
public final class SipPhone implements AutoCloseable {
    private static final AtomicInteger NUMBERS = new AtomicInteger();

    private final DatagramSocket socket;
    private final InetSocketAddress proxy;
    private final String address;

    public SipPhone(String host, int port, InetSocketAddress proxy) throws IOException {
        this.socket = new DatagramSocket(new InetSocketAddress(host, port));
        this.proxy = proxy;
        this.address = host + ":" + port;
        socket.setSoTimeout(20_000);
    }

    /** Starts a call, and gives its Call-ID. */
    public String invite(String number) throws IOException {
        String call = "call-" + NUMBERS.incrementAndGet();
        request(
                "INVITE sip:" + number + "@" + proxy.getHostString() + ":" + proxy.getPort(),
                "1 INVITE",
                List.of(
                        "From: <sip:6025550101@" + address + ">;tag=caller",
                        "To: <sip:" + number + "@example.net>",
                        "Call-ID: " + call));
        return call;
    }

    /** Waits for a message of a call that starts so, and passes over any others. */
    public String expect(String call, String start) throws IOException {
        while (true) {
            DatagramPacket packet = new DatagramPacket(new byte[8192], 8192);
            socket.receive(packet);
            String message = new String(packet.getData(), 0, packet.getLength(), ISO_8859_1);
            if (message.startsWith(start) && message.contains("Call-ID: " + call + "\r")) {
                return message;
            }
        }
    }

    public void reply(String request, int status) throws IOException {
        reply(request, status, "sip:callee@" + address);
    }

    public void reply(String request, int status, String contact) throws IOException {
        List<String> lines = new ArrayList<>(List.of("SIP/2.0 " + status + " Status", "Contact: <" + contact + ">"));
        headers(request, "Via|Record-Route|From|To|Call-ID|CSeq")
                .forEach(line -> lines.add(
                        line.startsWith("To:") && !line.contains("tag=") ? line + ";tag=callee" + status : line));
        send(lines);
    }

    /** Sends a request, as the caller, within the dialog that an answer made. */
    public void inDialog(String answer, String method) throws IOException {
        List<String> lines = new ArrayList<>(headers(answer, "From|To|Call-ID"));
        headers(answer, "Record-Route").forEach(line -> lines.add(0, line.replace("Record-Route", "Route")));
        String contact = headers(answer, "Contact").get(0).replaceAll(".*<|>.*", "");
        request(method + " " + contact, (method.equals("ACK") ? "1 " : "2 ") + method, lines);
    }

    private void request(String start, String sequence, List<String> headers) throws IOException {
        List<String> lines = new ArrayList<>(List.of(
                start + " SIP/2.0",
                "Via: SIP/2.0/UDP " + address + ";branch=z9hG4bK" + NUMBERS.incrementAndGet(),
                "Max-Forwards: 70",
                "CSeq: " + sequence,
                "Contact: <sip:caller@" + address + ">"));
        lines.addAll(headers);
        send(lines);
    }

    private static List<String> headers(String message, String names) {
        return message.lines()
                .filter(line -> line.matches("(" + names + "):.*"))
                .toList();
    }

    private void send(List<String> lines) throws IOException {
        byte[] bytes = (String.join("\r\n", lines) + "\r\nContent-Length: 0\r\n\r\n").getBytes(ISO_8859_1);
        socket.send(new DatagramPacket(bytes, bytes.length, proxy));
    }

    @Override
    public void close() {
        socket.close();
    }
}
