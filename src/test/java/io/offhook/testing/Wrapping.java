package io.offhook.testing;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** What a mirror port or a path can do to an Ethernet frame that holds IPv4, SCTP and one DATA chunk. */
public enum Wrapping {
    GRE(1, frame -> List.of(ip(47, "20000800" + "00000007" + datagram(frame)))),
    GRE_BRIDGED(1, frame -> List.of(ip(47, "00006558" + frame))),
    ERSPAN_1(1, frame -> List.of(ip(47, "000088be" + frame))),
    ERSPAN_2(1, frame -> List.of(ip(47, "100088be00000001" + "1000000100000000" + frame))),
    ERSPAN_3(1, frame -> List.of(ip(47, "100022eb00000001" + "200000010000000000000000" + frame))),
    VXLAN(1, frame -> List.of(udp(4789, "0800000000000100" + frame))),
    MPLS(1, frame -> List.of(Wrapping.ADDRESSES + "8847" + "00064040" + "00065140" + datagram(frame))),
    PSEUDOWIRE(1, frame -> List.of(Wrapping.ADDRESSES + "8847" + "00066140" + "00000000" + frame)),
    IP_IN_IP(1, frame -> List.of(ip(4, datagram(frame)))),
    AH(1, frame -> List.of(ip(51, "84040000" + "0000010000000001" + "00".repeat(12) + sctp(frame)))),
    SCTP_OVER_UDP(1, frame -> List.of(udp(9899, sctp(frame)))),
    NESTED(
            1,
            frame -> Stream.of(frame)
                    .flatMap(inner -> Stream.of(udp(9899, sctp(inner))))
                    .map(inner -> udp(4789, "0800000000000100" + inner))
                    .map(inner -> ip(47, "000088be" + inner))
                    .toList()),
    I_DATA(1, frame -> List.of(chunk(frame, "4003", 0, "00010000" + tsn(frame, 0) + "00000003", message(frame)))),
    SCTP_FRAGMENTS(
            1,
            frame -> List.of(
                    chunk(
                            frame,
                            "0002",
                            0,
                            "0001" + tsn(frame, 0).substring(4) + "00000003",
                            message(frame).substring(0, 40)),
                    chunk(
                            frame,
                            "0001",
                            1,
                            "0001" + tsn(frame, 0).substring(4) + "00000003",
                            message(frame).substring(40)))),
    I_DATA_FRAGMENTS(
            1,
            frame -> List.of(
                    chunk(
                            frame,
                            "4002",
                            0,
                            "00010000" + tsn(frame, 0) + "00000003",
                            message(frame).substring(0, 40)),
                    chunk(
                            frame,
                            "4001",
                            1,
                            "00010000" + tsn(frame, 0) + "00000001",
                            message(frame).substring(40)))),
    IP_FRAGMENTS_BACKWARDS(
            1,
            frame -> List.of(
                    ip(132, fragmentId(frame) + "0004", sctp(frame).substring(64)),
                    ip(132, fragmentId(frame) + "2000", sctp(frame).substring(0, 64)))),
    IPV6_FRAGMENTS(
            1,
            frame -> List.of(
                    ipv6("84000001" + "0000" + fragmentId(frame) + sctp(frame).substring(0, 64)),
                    ipv6("84000020" + "0000" + fragmentId(frame) + sctp(frame).substring(64)))),
    RAW_SCTP(248, frame -> List.of(sctp(frame))),
    EXPORTED_PDU(252, frame -> List.of("000c0004" + "6d337561" + "00000000" + message(frame))),
    /** Its own time stamp is left blank: the capture's counts. */
    ERF(
            197,
            frame -> List.of("0".repeat(16)
                    + "0204%04x0000%04x0000".formatted(18 + frame.length() / 2, frame.length() / 2)
                    + frame));

    private static final String ADDRESSES = "020000000002020000000001";

    private final int linkType;

    @SuppressWarnings("ImmutableEnumChecker") // The functions keep no state.
    private final Function<String, List<String>> wrap;

    Wrapping(int linkType, Function<String, List<String>> wrap) {
        this.linkType = linkType;
        this.wrap = wrap;
    }

    public Captures of(Captures plain) {
        return Captures.of(
                linkType,
                plain.packets().stream()
                        .flatMap(packet -> wrap.apply(packet.hex()).stream().map(packet::with))
                        .toList());
    }

    public static String udp(int port, String payload) {
        return ip(17, "c000%04x%04x0000".formatted(port, 8 + payload.length() / 2) + payload);
    }

    public static String ip(int protocol, String payload) {
        return ip(protocol, "00004000", payload);
    }

    private static String ip(int protocol, String idAndOffset, String payload) {
        return ADDRESSES + "0800"
                + "4500%04x%s40%02x0000c0000203c0000204".formatted(20 + payload.length() / 2, idAndOffset, protocol)
                + payload;
    }

    private static String ipv6(String fragment) {
        String address = "20010db8" + "0".repeat(23);
        return ADDRESSES + "86dd" + "60000000%04x2c40".formatted(fragment.length() / 2) + address + "1" + address + "2"
                + fragment;
    }

    private static String datagram(String frame) {
        return frame.substring(28);
    }

    private static String sctp(String frame) {
        return datagram(frame).substring(40);
    }

    private static String message(String frame) {
        return sctp(frame).substring(56);
    }

    /** Each message has two numbers, so that its two fragments follow each other. */
    private static String tsn(String frame, int part) {
        return "%08x".formatted(2 * Long.parseLong(sctp(frame).substring(32, 40), 16) + part);
    }

    private static String fragmentId(String frame) {
        return sctp(frame).charAt(15) + sctp(frame).substring(37, 40);
    }

    private static String chunk(String frame, String typeAndFlags, int part, String header, String payload) {
        return ip(
                132,
                sctp(frame).substring(0, 24)
                        + Captures.padded(typeAndFlags
                                + "%04x".formatted(8 + (header.length() + payload.length()) / 2)
                                + tsn(frame, part)
                                + header
                                + payload));
    }
}
