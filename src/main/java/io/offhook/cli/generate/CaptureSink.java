package io.offhook.cli.generate;

import static java.util.Objects.requireNonNull;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.TrunkGroup;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** Writes events as ANSI ISUP over M3UA in a pcap file. */
final class CaptureSink implements Generator.Sink {
    private static final byte[] IAM_FIXED = HexFormat.of().parseHex("0060000a" + "03060d" + "038090a2");
    private static final byte[] IAM_TRANSLATED = HexFormat.of().parseHex("0060100a" + "03060d" + "038090a2");

    private final OutputStream out;
    private final Pcap pcap = new Pcap();
    private final ByteBuffer message = ByteBuffer.allocate(256);

    CaptureSink(OutputStream out) throws IOException {
        this.out = new BufferedOutputStream(out, 1 << 16);
        this.out.write(Pcap.header());
    }

    @Override
    public void write(Generator.Item item) throws IOException {
        TrunkGroup group = item.call().group();
        int office = group.office().pointCode() & 0xFFFFFF;
        int far = group.farPointCode() & 0xFFFFFF;
        int circuit = item.call().circuit();
        message.clear().putInt(item.fromOffice() ? office : far).putInt(item.fromOffice() ? far : office);
        message.put((byte) 5)
                .put((byte) 2)
                .put((byte) 0)
                .put((byte) (circuit & 0x1F))
                .put((byte) circuit)
                .put((byte) (circuit >> 8));
        switch (requireNonNull(item.signal())) {
            case IAM -> iam(item.call());
            case EXM -> hex("ed00");
            case ACM -> hex("06161400");
            case ANM -> hex("0900");
            case SUS -> hex("0d0100");
            case REL -> hex("0c0200028090");
            default -> hex("10");
        }
        out.write(pcap.packet(
                item.timeMs(),
                (int) Hashing.high(0, message.getLong(0)),
                true,
                message.array(),
                0,
                message.position()));
    }

    private void iam(MadeUpCall call) {
        message.put((byte) 1).put(call.calledLrn() == 0 ? IAM_FIXED : IAM_TRANSLATED);
        number(0x10, call.calledLrn() == 0 ? call.called() : call.calledLrn());
        if (call.calledLrn() != 0) {
            // The dialed number moves to a generic address of the type "ported number".
            hex("c008c00310");
            digits(Long.toString(call.called()));
        }
        if (call.jip() != 0) {
            hex("c403");
            digits(Long.toString(call.jip()));
        }
        if (call.redirecting() != 0) {
            message.put((byte) 0x0B);
            number(0x10, call.redirecting());
        }
        if (call.calling() != 0) {
            message.put((byte) 0x0A);
            number(0x13, call.calling());
        }
        if (call.originating() && call.carrier() != Carrier.NONE) {
            hex("c50322");
            digits("%04d".formatted(call.carrier()));
        }
        hex("ea010000");
    }

    private void number(int plan, long tenDigits) {
        message.put((byte) 7).put((byte) 3).put((byte) plan);
        digits(Long.toString(tenDigits));
    }

    private void digits(String even) {
        for (int i = 0; i < even.length(); i += 2) {
            message.put((byte) ((even.charAt(i + 1) - '0') << 4 | (even.charAt(i) - '0')));
        }
    }

    private void hex(String bytes) {
        message.put(HexFormat.of().parseHex(bytes));
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }
}
