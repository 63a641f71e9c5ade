package io.offhook.input.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.text.Labels;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.XZInputStream;

/** The ways in which files of records are packed, besides gzip. */
public enum Packing {
    ZIP,
    TAR,
    BZIP2,
    XZ;

    public static final int BYTES_TO_RECOGNISE = 512;

    public static Optional<Packing> of(byte[] bytes, int size) {
        String start = new String(bytes, 0, Math.min(size, BYTES_TO_RECOGNISE), ISO_8859_1);
        if (start.startsWith("PK\3\4") || start.startsWith("PK\5\6")) {
            return Optional.of(ZIP);
        }
        if (start.startsWith("BZh") && start.startsWith("1AY&SY", 4)) {
            return Optional.of(BZIP2);
        }
        return XZCompressorInputStream.matches(bytes, size)
                ? Optional.of(XZ)
                : start.startsWith("ustar", 257) && start.indexOf(0) >= 0 ? Optional.of(TAR) : Optional.empty();
    }

    /** Whether the file itself says how much memory it needs, so that it must have the large turn. */
    public boolean needsLargeTurn() {
        return this == ZIP || this == XZ;
    }

    public Members open(SeekableByteChannel packed, Unpacking unpacking) throws IOException {
        return switch (this) {
            case ZIP -> Zips.of(packed, unpacking);
            case TAR -> new TarMembers(fromStart(packed));
            case BZIP2 -> only(new BZip2CompressorInputStream(fromStart(packed), true));
            case XZ -> only(xz(packed, unpacking));
        };
    }

    private static InputStream fromStart(SeekableByteChannel packed) throws IOException {
        return new BufferedInputStream(Channels.newInputStream(packed.position(0)), 1 << 13);
    }

    /** The library tells what a file needs only by refusing it, so it is first tried with no memory at all. */
    private static InputStream xz(SeekableByteChannel packed, Unpacking unpacking) throws IOException {
        int mostKibibytes = (int) Math.min(Integer.MAX_VALUE, unpacking.freeBytes() >> 10);
        try {
            new XZInputStream(fromStart(packed), 0).read();
        } catch (MemoryLimitException refused) {
            unpacking.hold(1024L * refused.getMemoryNeeded(), "pack it at a lower level");
        }
        return new XZInputStream(fromStart(packed), mostKibibytes);
    }

    private static Members only(InputStream content) {
        Deque<Members.Member> left = new ArrayDeque<>(List.of(new Members.Member("", content)));
        return left::poll;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
