package io.offhook.input.capture;

import io.offhook.input.frame.Octets;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;

/** One interface of a capture: its link type, its clock, and what it says of check sequences and lost packets. */
final class CaptureInterface {
    private static final int PCAP_HAS_CHECK = 1 << 26;
    private static final int OPTION_TIME_RESOLUTION = 9;
    private static final int OPTION_CHECK_LENGTH = 13;
    private static final int OPTION_TIME_OFFSET = 14;
    private static final int OPTION_DROPPED_BY_INTERFACE = 5;
    private static final int OPTION_DROPPED_BY_SYSTEM = 7;

    final int linkType;
    final int checkBytes;

    private final long ticksPerSecond;
    private final long offsetSeconds;
    private long dropped;

    private CaptureInterface(int linkType, int checkBytes, long ticksPerSecond, long offsetSeconds) {
        this.linkType = linkType;
        this.checkBytes = checkBytes;
        this.ticksPerSecond = ticksPerSecond;
        this.offsetSeconds = offsetSeconds;
    }

    /** The top four bits of a pcap file's link type give the check sequence's length in pairs of bytes. */
    static CaptureInterface ofPcap(int linkField, boolean nanoseconds) {
        return new CaptureInterface(
                linkField & 0xFFFF,
                (linkField & PCAP_HAS_CHECK) == 0 ? 0 : (linkField >>> 28) * 2,
                nanoseconds ? 1_000_000_000 : 1_000_000,
                0);
    }

    /** Empty if its time resolution is impossible. */
    static Optional<CaptureInterface> ofBlock(ByteBuffer in, int at, int end) {
        // The top bit of the resolution chooses a power of two over a power of ten.
        long resolution = option(in, at + 16, end, OPTION_TIME_RESOLUTION, 6);
        BigInteger ticks = BigInteger.valueOf((resolution & 0x80) == 0 ? 10 : 2).pow((int) resolution & 0x7F);
        // Writers differ on whether this length is in bits or in bytes.
        int check = (int) option(in, at + 16, end, OPTION_CHECK_LENGTH, 0) & 0xFF;
        return ticks.bitLength() > 50
                ? Optional.empty()
                : Optional.of(new CaptureInterface(
                        Short.toUnsignedInt(in.getShort(at + 8)),
                        check < Byte.SIZE ? check : check / Byte.SIZE,
                        ticks.longValue(),
                        option(in, at + 16, end, OPTION_TIME_OFFSET, 0)));
    }

    /** The value of a pcapng option that is a number of 1, 4 or 8 bytes. */
    static long option(ByteBuffer in, int start, int end, int code, long ifAbsent) {
        for (int at = start; at + 4 <= end; ) {
            int length = Short.toUnsignedInt(in.getShort(at + 2));
            if (Short.toUnsignedInt(in.getShort(at)) == code && length > 0 && at + 4 + length <= end) {
                return length >= 8
                        ? in.getLong(at + 4)
                        : length >= 4 ? Integer.toUnsignedLong(in.getInt(at + 4)) : in.get(at + 4) & 0xFF;
            }
            at += 4 + Octets.padded(length);
        }
        return ifAbsent;
    }

    long timeMs(long seconds, long ticks) {
        return seconds * 1000 + (ticksPerSecond == 1_000_000 ? ticks / 1000 : ticks * 1000 / ticksPerSecond);
    }

    long timeMs(long ticks) {
        return timeMs(ticks / ticksPerSecond + offsetSeconds, ticks % ticksPerSecond);
    }

    /** Reads a statistics block's running counts, and gives how many more packets have been lost. */
    long moreDropped(ByteBuffer in, int options, int end) {
        long total = option(in, options, end, OPTION_DROPPED_BY_INTERFACE, 0)
                + option(in, options, end, OPTION_DROPPED_BY_SYSTEM, 0);
        long more = Math.max(0, total - dropped);
        dropped += more;
        return more;
    }

    /** A packet's own count of those lost before it is in the running counts too. */
    void addDropped(long packets) {
        dropped += packets;
    }
}
