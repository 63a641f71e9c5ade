package io.offhook.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.cli.generate.Pcap;
import io.offhook.model.network.Endpoint;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.Deflater;

/** SIP between PHX and its carriers, built message by message. */
public final class SipCalls {
    public static final String OFFICE = "192.0.2.1";
    public static final String CARRIER = "198.51.100.1";
    public static final long START_MS = Instant.parse("2026-03-02T16:00:00Z").toEpochMilli();

    public record Message(long timeMs, Endpoint sender, Endpoint receiver, String text) {
        public byte[] bytes() {
            return text.getBytes(ISO_8859_1);
        }
    }

    private final List<Message> messages = new ArrayList<>();

    private SipCalls() {}

    public static SipCalls of(List<Message> messages) {
        SipCalls calls = new SipCalls();
        calls.messages.addAll(messages);
        return calls;
    }

    public List<Message> messages() {
        return messages;
    }

    /** Trunk group 1 is carrier 0288's. Groups 2 and 3 share an address, and 9 is everything local. */
    public static Networks network() {
        return new Networks()
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff,point_code,address\nPHX,AZ,America/Phoenix,zayo-az,5-1-1,"
                                + OFFICE + "\n")
                .with("trunk-groups.csv", """
            end_office,trunk_group,routing,signaling,carrier,access,far_address,far_point_code
            PHX,1,direct,sip,0288,,198.51.100.0/28,
            PHX,2,direct,sip,0222,,198.51.100.77:5060,
            PHX,3,tandem,sip,0333,,198.51.100.77:5060,
            PHX,4,direct,ss7,0444,,,7-1-1
            PHX,9,direct,sip,,no,10.0.0.0/8 198.51.100.9,
            """);
    }

    /**
     * Words such as {@code <200/1/b@5}: from the office ({@code >}) or the carrier, a method or status, its transaction,
     * the callee's tag, and the second. A response is to an INVITE unless it says otherwise, as in {@code 200-BYE}.
     */
    public static SipCalls of(String script) {
        SipCalls calls = new SipCalls();
        for (String word : script.split(" +")) {
            String[] parts = word.substring(1).split("[/@]", -1);
            String[] name = parts[0].split("-", 2);
            boolean response = name[0].matches("\\d+");
            // The sides stand in From and To as they did in the request.
            boolean swapped = response
                    ? name.length > 1 && word.charAt(0) == script.charAt(0)
                    : word.charAt(0) != script.charAt(0);
            String caller = "<sip:+16025550101@example.com>;tag=a";
            String callee = "<sip:+12125550102@example.net>" + (parts[2].isEmpty() ? "" : ";tag=" + parts[2]);
            Endpoint office = Endpoint.parse(OFFICE, 5060);
            Endpoint carrier = Endpoint.parse(CARRIER, 5060);
            calls.messages.add(new Message(
                    START_MS + Math.round(Double.parseDouble(parts[3]) * 1000),
                    word.charAt(0) == '>' ? office : carrier,
                    word.charAt(0) == '>' ? carrier : office,
                    String.join(
                            "\r\n",
                            response
                                    ? "SIP/2.0 " + name[0] + " Reason"
                                    : name[0] + " sip:+12125550102@example.net SIP/2.0",
                            "Via: SIP/2.0/UDP example.com;branch=z9hG4bK" + parts[1],
                            "From: " + (swapped ? callee : caller),
                            "To: " + (swapped ? caller : callee),
                            "Call-ID: one@example.com",
                            "CSeq: 7 " + (!response ? name[0] : name.length > 1 ? name[1] : "INVITE"),
                            "Content-Length: 0",
                            "",
                            "")));
        }
        return calls;
    }

    public SipCalls replacing(String text, String replacement) {
        messages.replaceAll(
                each -> new Message(each.timeMs, each.sender, each.receiver, each.text.replace(text, replacement)));
        return this;
    }

    public SipCalls with(String farAddress) {
        UnaryOperator<Endpoint> moved = end -> end.host().equals(OFFICE) ? end : Endpoint.parse(farAddress, 5060);
        messages.replaceAll(
                each -> new Message(each.timeMs, moved.apply(each.sender), moved.apply(each.receiver), each.text));
        return this;
    }

    public SipCalls startingAt(long timeMs) {
        messages.replaceAll(
                each -> new Message(each.timeMs - START_MS + timeMs, each.sender, each.receiver, each.text));
        return this;
    }

    public byte[] udp() {
        return Samples.join(Stream.concat(
                        Stream.of(Pcap.header()),
                        messages.stream()
                                .map(each -> Pcap.datagram(
                                        each.timeMs, each.sender, each.receiver, each.bytes(), 0, each.bytes().length)))
                .toArray(byte[][]::new));
    }

    /** Each message is cut into segments. All but its first come in a seeded order, and one comes twice. */
    public byte[] tcp(long seed) {
        Random random = new Random(seed);
        Map<List<Endpoint>, Integer> next = new HashMap<>();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(Pcap.header());
        for (Message message : messages) {
            byte[] bytes = (message.text + "\r\n\r\n").getBytes(ISO_8859_1);
            int sequence = next.merge(List.of(message.sender, message.receiver), bytes.length, Integer::sum)
                    - bytes.length
                    - 300;
            List<byte[]> packets = new ArrayList<>();
            for (int at = 0, length; at < bytes.length; at += length) {
                length = Math.min(bytes.length - at, 20 + random.nextInt(100));
                // The 12 bytes that TCP has beyond UDP's header go where the datagram's data would.
                byte[] rest = ByteBuffer.allocate(12 + length)
                        .putInt(0)
                        .putInt(0x5018FFFF)
                        .putInt(0)
                        .put(bytes, at, length)
                        .array();
                packets.add(ByteBuffer.wrap(
                                Pcap.datagram(message.timeMs, message.sender, message.receiver, rest, 0, rest.length))
                        .put(16 + 9, (byte) 6)
                        .putInt(16 + 24, sequence + at)
                        .array());
            }
            packets.add(packets.get(packets.size() / 2));
            Collections.shuffle(packets.subList(1, packets.size()), random);
            packets.forEach(out::writeBytes);
        }
        return out.toByteArray();
    }

    public List<byte[]> hep() {
        return messages.stream()
                .map(each -> hep(each.timeMs, each.sender, each.receiver, 1, each.bytes()))
                .toList();
    }

    /** A capture of an agent that passes on each direction as a stream, cut at seeded places, and compresses some of the frames. */
    public byte[] capturedHep(long seed) {
        Random random = new Random(seed);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(Pcap.header());
        for (Message message : messages) {
            byte[] bytes = message.bytes();
            for (int at = 0, length; at < bytes.length; at += length) {
                length = Math.min(bytes.length - at, 1 + random.nextInt(random.nextBoolean() ? 8 : 400));
                byte[] part = Arrays.copyOfRange(bytes, at, at + length);
                boolean compressed = random.nextInt(4) == 0;
                byte[] frame = hep(
                        message.timeMs,
                        message.sender,
                        message.receiver,
                        1,
                        compressed ? 16 : 15,
                        compressed ? deflated(part) : part);
                out.writeBytes(Pcap.datagram(
                        message.timeMs + 700,
                        Endpoint.parse("203.0.113.5", 40_000),
                        Endpoint.parse("203.0.113.6", 9060),
                        frame,
                        0,
                        frame.length));
            }
        }
        return out.toByteArray();
    }

    private static byte[] deflated(byte[] bytes) {
        Deflater deflater = new Deflater();
        deflater.setInput(bytes);
        deflater.finish();
        byte[] packed = new byte[bytes.length + 64];
        int length = deflater.deflate(packed);
        deflater.end();
        return Arrays.copyOf(packed, length);
    }

    public static byte[] hep(long timeMs, Endpoint sender, Endpoint receiver, int type, byte[] payload) {
        return hep(timeMs, sender, receiver, type, 15, payload);
    }

    /** @param payloadChunk 15, or 16 for a payload that is compressed */
    public static byte[] hep(
            long timeMs, Endpoint sender, Endpoint receiver, int type, int payloadChunk, byte[] payload) {
        ByteBuffer out = ByteBuffer.allocate(200 + payload.length).put("HEP3..".getBytes(UTF_8));
        BiConsumer<Integer, byte[]> chunk = (id, value) ->
                out.putInt(id).putShort((short) (6 + value.length)).put(value);
        chunk.accept(3, sender.address());
        chunk.accept(4, receiver.address());
        chunk.accept(7, ByteBuffer.allocate(2).putShort((short) sender.port()).array());
        chunk.accept(8, ByteBuffer.allocate(2).putShort((short) receiver.port()).array());
        chunk.accept(9, ByteBuffer.allocate(4).putInt((int) (timeMs / 1000)).array());
        chunk.accept(
                10, ByteBuffer.allocate(4).putInt((int) (timeMs % 1000) * 1000).array());
        chunk.accept(11, new byte[] {(byte) type});
        chunk.accept(14, "the agent's key".getBytes(UTF_8));
        chunk.accept(payloadChunk, payload);
        return Arrays.copyOf(out.putShort(4, (short) out.position()).array(), out.position());
    }
}
