package io.offhook.testing;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Builds captures of ANSI ISUP between PHX (5-1-1) and its carrier (7-1-1), sharing no code with the product. */
public final class Captures {
    public static final long START_MS = Instant.parse("2026-03-02T16:00:00Z").toEpochMilli();
    public static final String ACM = "06 1614 00";
    public static final String ANM = "09 00";
    public static final String REL = "0c 0200 028090";
    public static final String RLC = "10";

    public enum Framing {
        M3UA(1),
        M3UA_DRAFT_6(1),
        M2PA(1),
        M2UA(1),
        VLAN(1),
        IPV6(1),
        BUNDLED(1),
        COOKED(113),
        COOKED_2(276),
        MTP2_PSEUDO_HEADER(139),
        MTP2(140),
        MTP3(141);

        final int linkType;

        Framing(int linkType) {
            this.linkType = linkType;
        }
    }

    public record Packet(long timeMs, boolean fromOffice, byte[] bytes) {
        public Packet after(long ms) {
            return new Packet(timeMs + ms, fromOffice, bytes);
        }

        public Packet with(String hex) {
            return new Packet(timeMs, fromOffice, Samples.hex(hex));
        }

        public String hex() {
            return HexFormat.of().formatHex(bytes);
        }
    }

    private final Framing framing;
    private final List<Packet> packets = new ArrayList<>();

    private final int[] sent = new int[2];
    private int linkType;
    private int direction;

    public Captures(Framing framing) {
        this.framing = framing;
        this.linkType = framing.linkType;
    }

    /** Other packets, under a link type. */
    public static Captures of(int linkType, List<Packet> packets) {
        Captures capture = new Captures(Framing.M3UA);
        capture.linkType = linkType;
        capture.packets.addAll(packets);
        return capture;
    }

    public List<Packet> packets() {
        return packets;
    }

    /** An originating call of 61.25 s from its IAM, on circuit 7. */
    public static Captures oneCall(Framing framing) {
        return new Captures(framing)
                .office(
                        0,
                        7,
                        iam(
                                "03",
                                "2125550102",
                                "0a" + number("03", "6025550101"),
                                "eb" + number("03", "6025550100"),
                                "c403" + digits("602555"),
                                "c50322" + digits("0333"),
                                "ea013e"))
                .carrier(200, 7, ACM)
                .carrier(4000, 7, ANM)
                .office(61_250, 7, REL)
                .carrier(61_300, 7, RLC);
    }

    public static String iam(String calledNature, String called, String... optional) {
        String number = number(calledNature, called);
        return "01 00 6010 0a 03 06 %02x 038090a2".formatted(optional.length == 0 ? 0 : 5 + number.length() / 2)
                + number
                + String.join("", optional)
                + (optional.length == 0 ? "" : "00");
    }

    /** A number parameter, from its length on. */
    public static String number(String nature, String digits) {
        return digits.isEmpty()
                ? "01" + nature
                : "%02x%02x10"
                                .formatted(
                                        2 + (digits.length() + 1) / 2,
                                        Integer.parseInt(nature, 16) | digits.length() % 2 << 7)
                        + digits(digits);
    }

    public static String digits(String digits) {
        return (digits.length() % 2 == 0 ? digits : digits + "0").replaceAll("(.)(.)", "$2$1");
    }

    public Captures office(long afterMs, int circuit, String message) {
        return add(afterMs, true, circuit, message);
    }

    public Captures carrier(long afterMs, int circuit, String message) {
        return add(afterMs, false, circuit, message);
    }

    Captures add(long afterMs, boolean fromOffice, int circuit, String message) {
        direction = fromOffice ? 0 : 1;
        String isup = "%02x%02x".formatted(circuit & 0xFF, circuit >> 8) + message.replace(" ", "");
        String msu = "85" + (fromOffice ? "010107010105" : "010105010107") + "1f" + isup;
        String m3ua = sigtran(
                "0101",
                parameter("0006", "00000001")
                        + parameter(
                                "0210", (fromOffice ? "0005010100070101" : "0007010100050101") + "0502001f" + isup));
        String mtp2 = "80%02x%02x".formatted(0x80 | packets.size() % 128, Math.min(63, msu.length() / 2)) + msu;
        String ethernet = "020000000002020000000001";
        String packet = switch (framing) {
            case M3UA -> ethernet + "0800" + ipv4(data(3, m3ua));
            case M3UA_DRAFT_6 -> ethernet + "0800" + ipv4(data(3, sigtran("0101", parameter("0002", msu))));
            case M2PA -> ethernet + "0800" + ipv4(data(5, sigtran("0b01", "000000010000000200" + msu)));
            case M2UA ->
                ethernet + "0800"
                        + ipv4(data(2, sigtran("0601", parameter("0001", "00000001") + parameter("0300", msu))));
            case VLAN -> ethernet + "88a800648100000a0800" + ipv4(data(3, m3ua));
            case IPV6 -> ethernet + "86dd" + ipv6(data(3, m3ua));
            case BUNDLED ->
                ethernet + "0800"
                        + ipv4("03000010000000010000ffff00000000" + data(3, sigtran("0303", "")) + data(3, m3ua));
            case COOKED -> "0000000100060200000000010000" + "0800" + ipv4(data(3, m3ua));
            case COOKED_2 -> "0800" + "000000000001000100060200000000010000" + ipv4(data(3, m3ua));
            case MTP2_PSEUDO_HEADER -> "00000001" + mtp2;
            case MTP2 -> mtp2;
            case MTP3 -> msu;
        };
        packets.add(new Packet(START_MS + afterMs, fromOffice, Samples.hex(packet)));
        return this;
    }

    private static String parameter(String tag, String value) {
        return padded(tag + "%04x".formatted(4 + value.length() / 2) + value);
    }

    private static String sigtran(String kind, String body) {
        return "0100" + kind + "%08x".formatted(8 + body.length() / 2) + body;
    }

    private String data(int protocol, String payload) {
        return padded(
                "0003%04x%08x00010000%08x".formatted(16 + payload.length() / 2, 1000 + sent[direction]++, protocol)
                        + payload);
    }

    private String ipv4(String chunks) {
        return "4500%04x0000400040840000c0000201c0000202".formatted(32 + chunks.length() / 2) + sctp(chunks);
    }

    /** With a header of destination options before the SCTP. */
    private String ipv6(String chunks) {
        String address = "20010db8" + "0".repeat(23);
        return "60000000%04x3c40".formatted(20 + chunks.length() / 2) + address + "1" + address + "2"
                + "8400010400000000" + sctp(chunks);
    }

    private String sctp(String chunks) {
        return "0b590b597e57000%d00000000".formatted(direction) + chunks;
    }

    public static String padded(String hex) {
        return hex + "0".repeat(-hex.length() & 7);
    }

    /** Little-endian, in microseconds. */
    public byte[] pcap() {
        ByteBuffer out = ByteBuffer.allocate(24
                        + packets.stream()
                                .mapToInt(packet -> 16 + packet.bytes().length)
                                .sum())
                .order(ByteOrder.LITTLE_ENDIAN);
        out.putInt(0xA1B2C3D4)
                .putShort((short) 2)
                .putShort((short) 4)
                .putLong(0)
                .putInt(65_535)
                .putInt(linkType);
        for (Packet packet : packets) {
            out.putInt((int) (packet.timeMs() / 1000))
                    .putInt((int) (packet.timeMs() % 1000) * 1000 + 999)
                    .putInt(packet.bytes().length)
                    .putInt(packet.bytes().length)
                    .put(packet.bytes());
        }
        return out.array();
    }

    /** Big-endian, in nanoseconds, with a block that is no packet. */
    public byte[] pcapng() {
        StringBuilder hex = new StringBuilder(block(0x0A0D0D0A, "1a2b3c4d00010000ffffffffffffffff"));
        hex.append(block(1, "%04x00000000ffff".formatted(linkType) + "0009000109000000" + "00000000"))
                .append(block(4, "00000000"));
        for (Packet packet : packets) {
            hex.append(block(
                    6,
                    "00000000%016x%08x%08x"
                                    .formatted(
                                            packet.timeMs() * 1_000_000, packet.bytes().length, packet.bytes().length)
                            + padded(HexFormat.of().formatHex(packet.bytes()))));
        }
        return Samples.hex(hex.toString());
    }

    public static String block(int type, String body) {
        return "%08x%08x%s%08x".formatted(type, 12 + body.length() / 2, body, 12 + body.length() / 2);
    }
}
