package io.offhook.format.isup;

import io.offhook.format.frame.BinaryFramer;
import io.offhook.format.frame.Output;
import io.offhook.record.Buffers;
import io.offhook.record.Format;
import io.offhook.text.Mistake;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Reads pcap and pcapng, and keeps of each packet only its ISUP messages. */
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
    private static final int OPTION_TIME_RESOLUTION = 9;
    private static final int OPTION_TIME_OFFSET = 14;
    private static final int MOST_INTERFACES = 1 << 16;
    private static final int LARGEST_UNIT = Buffers.SIZE - 1;
    private static final int NEED_MORE = 0;

    private record Interface(int linkType, long ticksPerSecond, long offsetSeconds) {}

    private final Packets packets = new Packets(this);
    private final List<Interface> interfaces = new ArrayList<>();
    private ByteOrder order = ByteOrder.BIG_ENDIAN;
    private byte[] window = new byte[0];
    private boolean started;
    private boolean blocks;
    private long packet;
    private long skipping;

    public CaptureFramer(String source, Output output) {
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
            damaged(packet + 1, "the capture ends in the middle of this packet", bytes, at, size);
            return size;
        }
        return at;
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
        int linkType = in.getInt(at + 20) & 0xFFFF;
        if (!Packets.reads(linkType)) {
            throw new Mistake(source + ": " + Packets.unknown(linkType));
        }
        interfaces.clear();
        interfaces.add(new Interface(linkType, in.getInt(at) == PCAP_NANOSECONDS ? 1_000_000_000 : 1_000_000, 0));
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
        Interface link = interfaces.get(0);
        long timeMs = unsigned(in, at) * 1000 + unsigned(in, at + 4) / (link.ticksPerSecond() / 1000);
        packets.read(++packet, timeMs, link.linkType(), window, at + PACKET_HEADER_BYTES, at + (int) length);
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
        if (!timed && type != INTERFACE_BLOCK && type != SIMPLE_PACKET_BLOCK) {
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
            timedPacket(in, at, end, link);
        } else if (type == INTERFACE_BLOCK) {
            addInterface(in, at, end);
        } else {
            damaged(++packet, "a simple packet block has no time", window, at, end);
        }
        return length;
    }

    private void timedPacket(ByteBuffer in, int at, int end, long interfaceId) {
        long captured = unsigned(in, at + 20);
        int data = at + PACKET_DATA_OFFSET;
        if (interfaceId >= interfaces.size() || captured > end - data) {
            damaged(++packet, "the packet's block is damaged", window, at, end);
            return;
        }
        Interface link = interfaces.get((int) interfaceId);
        long ticks = unsigned(in, at + 12) << 32 | unsigned(in, at + 16);
        long timeMs = (ticks / link.ticksPerSecond() + link.offsetSeconds()) * 1000
                + ticks % link.ticksPerSecond() * 1000 / link.ticksPerSecond();
        packets.read(++packet, timeMs, link.linkType(), window, data, data + (int) captured);
    }

    private void addInterface(ByteBuffer in, int at, int end) {
        long ticksPerSecond = 1_000_000;
        long offsetSeconds = 0;
        for (int option = at + 16; option + 4 <= end; ) {
            int code = Short.toUnsignedInt(in.getShort(option));
            int length = Short.toUnsignedInt(in.getShort(option + 2));
            if (code == OPTION_TIME_RESOLUTION && option + 5 <= end) {
                ticksPerSecond = ticksPerSecond(in.get(option + 4));
            } else if (code == OPTION_TIME_OFFSET && option + 12 <= end) {
                offsetSeconds = in.getLong(option + 4);
            }
            option += 4 + Packets.padded(length);
        }
        if (interfaces.size() == MOST_INTERFACES) {
            throw damagedCapture("it has too many interfaces");
        }
        interfaces.add(new Interface(Short.toUnsignedInt(in.getShort(at + 8)), ticksPerSecond, offsetSeconds));
    }

    /** The top bit chooses a power of two over a power of ten. */
    private long ticksPerSecond(byte resolution) {
        BigInteger ticks = BigInteger.valueOf(resolution < 0 ? 2 : 10).pow(resolution & 0x7F);
        if (ticks.bitLength() > 50) {
            throw damagedCapture("an interface has an impossible time resolution");
        }
        return ticks.longValue();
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
                source + ", packet " + (packet + 1) + ": the capture is damaged (" + how + "); copy it again");
    }

    private static long unsigned(ByteBuffer in, int at) {
        return Integer.toUnsignedLong(in.getInt(at));
    }

    private static ByteOrder opposite(ByteOrder order) {
        return order == ByteOrder.BIG_ENDIAN ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    }
}
