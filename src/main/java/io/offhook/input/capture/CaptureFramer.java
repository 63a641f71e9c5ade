package io.offhook.input.capture;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Format;
import io.offhook.input.frame.BinaryFramer;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Octets;
import io.offhook.input.tap.PassedOver;
import io.offhook.input.tap.TapReport;
import io.offhook.text.Mistake;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads pcap and pcapng, and keeps of each packet only its ISUP and SIP messages. */
public final class CaptureFramer extends BinaryFramer {
    private static final int PCAP_MICROSECONDS = 0xA1B2C3D4;
    private static final int PCAP_NANOSECONDS = 0xA1B23C4D;
    private static final int PCAP_HEADER_BYTES = 24;
    private static final int PACKET_HEADER_BYTES = 16;
    private static final int SECTION_BLOCK = 0x0A0D0D0A;
    private static final int SECTION_BYTE_ORDER = 0x1A2B3C4D;
    private static final int INTERFACE_BLOCK = 1;
    private static final int OBSOLETE_PACKET_BLOCK = 2;
    private static final int SIMPLE_PACKET_BLOCK = 3;
    private static final int ENHANCED_PACKET_BLOCK = 6;
    private static final int SHORTEST_BLOCK = 12;
    private static final int PACKET_DATA_OFFSET = 28;
    private static final int STATISTICS_BLOCK = 5;
    private static final int OPTION_FLAGS = 2;
    private static final int OPTION_DROPPED = 4;
    private static final long FLAG_FAILED_CHECK = 1 << 24;

    /** A report with no message beside it is made no more often than this, by the capture's clock. */
    private static final long IDLE_REPORT_MS = 1000;

    private static final int MOST_INTERFACES = 1 << 16;
    private static final int LARGEST_UNIT = Buffers.SIZE - 1;
    private static final int NEED_MORE = 0;

    private final Packet packet = new Packet(this);
    private final LinkLayers layers = new LinkLayers(packet);
    private final List<CaptureInterface> interfaces = new ArrayList<>();
    private ByteOrder order = ByteOrder.BIG_ENDIAN;
    private byte[] window = new byte[0];
    private boolean started;
    private boolean blocks;
    private long reportedMs;
    private boolean ended;
    private long skipping;

    public CaptureFramer(String source, ChunkSink output) {
        super(source, output, Format.PCAP);
    }

    public static boolean isCapture(byte[] bytes, int size) {
        int magic = size < 4 ? 0 : ByteBuffer.wrap(bytes).getInt();
        return magic == SECTION_BLOCK || isPcap(magic) || isPcap(Integer.reverseBytes(magic));
    }

    private static boolean isPcap(int magic) {
        return magic == PCAP_MICROSECONDS || magic == PCAP_NANOSECONDS;
    }

    @Override
    protected int gather(byte[] bytes, int size, boolean last) {
        window = bytes;
        ByteBuffer in = ByteBuffer.wrap(bytes, 0, size);
        int at = 0;
        while (at < size) {
            long length = skipping > 0 ? skipping : next(in.order(order), at, size - at);
            if (length == NEED_MORE) {
                break;
            }
            skipping = Math.max(0, length - (size - at));
            at += (int) (length - skipping);
        }
        if (last && at < size) {
            if (!started) {
                throw new Mistake(source + ": the capture ends inside its header; copy it again");
            }
            damaged(packet.number + 1, "the capture ends in the middle of this packet", bytes, at, size);
        }
        if (last) {
            layers.finish();
            ended = true;
        }
        return last ? size : at;
    }

    @Override
    protected void closeChunk(boolean hasRecords) {
        if (hasRecords
                || ended
                || packet.tap.hasMuchToReport()
                || Math.abs(packet.timeMs - reportedMs) >= IDLE_REPORT_MS) {
            reportedMs = packet.timeMs;
            packet.tap
                    .report()
                    .map(TapReport::toBytes)
                    .ifPresent(report -> CapturedMessage.open(
                                    append(packet.number, CapturedMessage.PREFIX_BYTES + report.length),
                                    packet.timeMs,
                                    CapturedMessage.TAP_REPORT,
                                    0)
                            .put(report));
        }
    }

    @Override
    public Map<PassedOver, Long> passedOver() {
        return packet.tap.passedOver();
    }

    /** Reads one header, packet or block, and returns its length. */
    private long next(ByteBuffer in, int at, int available) {
        if (available < SHORTEST_BLOCK) {
            return NEED_MORE;
        }
        int magic = in.getInt(at);
        if (magic == SECTION_BLOCK && (blocks || !started)) {
            return section(in, at);
        }
        if (!blocks && (isPcap(magic) || isPcap(Integer.reverseBytes(magic)))) {
            return available < PCAP_HEADER_BYTES ? NEED_MORE : pcapHeader(in, at);
        }
        if (!started) {
            throw new Mistake(source + ": this is not a pcap or pcapng capture");
        }
        return blocks ? block(in, at, available) : pcapPacket(in, at, available);
    }

    private int pcapHeader(ByteBuffer in, int at) {
        order = isPcap(in.getInt(at)) ? order : opposite(order);
        in.order(order);
        CaptureInterface only = CaptureInterface.ofPcap(in.getInt(at + 20), in.getInt(at) == PCAP_NANOSECONDS);
        if (!LinkLayers.reads(only.linkType)) {
            throw new Mistake(source + ": " + LinkLayers.unknown(only.linkType));
        }
        interfaces.clear();
        interfaces.add(only);
        started = true;
        return PCAP_HEADER_BYTES;
    }

    private long pcapPacket(ByteBuffer in, int at, int available) {
        long length = PACKET_HEADER_BYTES + unsigned(in, at + 8);
        if (length > LARGEST_UNIT) {
            throw damagedCapture("a packet claims " + length + " bytes");
        }
        if (available < length) {
            return NEED_MORE;
        }
        CaptureInterface only = interfaces.get(0);
        count(0, 0, only.timeMs(unsigned(in, at), unsigned(in, at + 4)));
        boolean whole = in.getInt(at + 8) == in.getInt(at + 12);
        layers.read(only.linkType, whole ? only.checkBytes : 0, window, at + PACKET_HEADER_BYTES, at + (int) length);
        return length;
    }

    private long section(ByteBuffer in, int at) {
        order = in.getInt(at + 8) == SECTION_BYTE_ORDER ? order : opposite(order);
        if (in.order(order).getInt(at + 8) != SECTION_BYTE_ORDER) {
            throw damagedCapture("a section has no byte-order mark");
        }
        interfaces.clear();
        started = true;
        blocks = true;
        return blockLength(in, at);
    }

    private long block(ByteBuffer in, int at, int available) {
        int type = in.getInt(at);
        long length = blockLength(in, at);
        boolean timed = type == ENHANCED_PACKET_BLOCK || type == OBSOLETE_PACKET_BLOCK;
        if (!timed && type != INTERFACE_BLOCK && type != SIMPLE_PACKET_BLOCK && type != STATISTICS_BLOCK) {
            return length;
        }
        if (length > LARGEST_UNIT || length < (timed ? PACKET_DATA_OFFSET + 4 : type == INTERFACE_BLOCK ? 20 : 16)) {
            throw damagedCapture("a block claims " + length + " bytes");
        }
        if (available < length) {
            return NEED_MORE;
        }
        int end = at + (int) length - 4;
        if (timed) {
            long link = type == ENHANCED_PACKET_BLOCK ? unsigned(in, at + 8) : Short.toUnsignedInt(in.getShort(at + 8));
            timedPacket(in, at, end, link, type == ENHANCED_PACKET_BLOCK);
        } else if (type == INTERFACE_BLOCK) {
            addInterface(in, at, end);
        } else if (type == STATISTICS_BLOCK) {
            statistics(in, at, end);
        } else {
            damaged(++packet.number, "a simple packet block has no time", window, at, end);
        }
        return length;
    }

    private void timedPacket(ByteBuffer in, int at, int end, long interfaceId, boolean enhanced) {
        long captured = unsigned(in, at + 20);
        int data = at + PACKET_DATA_OFFSET;
        if (interfaceId >= interfaces.size() || captured > end - data) {
            damaged(++packet.number, "the packet's block is damaged", window, at, end);
            return;
        }
        CaptureInterface port = interfaces.get((int) interfaceId);
        int options = data + Octets.padded((int) captured);
        long flags = CaptureInterface.option(in, options, end, OPTION_FLAGS, 0);
        // In the obsolete block, all ones means unknown.
        long dropped = enhanced ? CaptureInterface.option(in, options, end, OPTION_DROPPED, 0) : in.getShort(at + 10);
        count((int) interfaceId, (int) flags & 3, port.timeMs(unsigned(in, at + 12) << 32 | unsigned(in, at + 16)));
        if (dropped > 0) {
            port.addDropped(dropped);
            packet.tap.onDropped(packet.port, dropped);
        }
        int checkBytes = (flags >>> 5 & 0xF) > 0 ? (int) flags >>> 5 & 0xF : port.checkBytes;
        if ((flags & FLAG_FAILED_CHECK) != 0) {
            packet.tap.count(PassedOver.BAD_CHECK_SEQUENCE, 1);
        } else {
            layers.read(
                    port.linkType,
                    captured == unsigned(in, at + 24) ? checkBytes : 0,
                    window,
                    data,
                    data + (int) captured);
        }
    }

    private void count(int port, int direction, long timeMs) {
        packet.number++;
        packet.port = port;
        packet.channel = direction;
        packet.timeMs = timeMs;
    }

    private void statistics(ByteBuffer in, int at, int end) {
        long port = unsigned(in, at + 8);
        long dropped = port < interfaces.size() ? interfaces.get((int) port).moreDropped(in, at + 20, end) : 0;
        if (dropped > 0) {
            packet.tap.onDropped((int) port, dropped);
        }
    }

    private void addInterface(ByteBuffer in, int at, int end) {
        if (interfaces.size() == MOST_INTERFACES) {
            throw damagedCapture("it has too many interfaces");
        }
        interfaces.add(CaptureInterface.ofBlock(in, at, end)
                .orElseThrow(() -> damagedCapture("an interface has an impossible time resolution")));
    }

    private long blockLength(ByteBuffer in, int at) {
        long length = unsigned(in, at + 4);
        if (length < SHORTEST_BLOCK || length % 4 != 0) {
            throw damagedCapture("a block claims " + length + " bytes");
        }
        return length;
    }

    private Mistake damagedCapture(String how) {
        return new Mistake(
                source + ", packet " + (packet.number + 1) + ": the capture is damaged (" + how + "); copy it again");
    }

    private static long unsigned(ByteBuffer in, int at) {
        return Integer.toUnsignedLong(in.getInt(at));
    }

    private static ByteOrder opposite(ByteOrder order) {
        return order == ByteOrder.BIG_ENDIAN ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    }
}
