package io.offhook.input.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.text.Labels;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.XZInputStream;

/** The ways of packing that need a turn of the {@link UnpackingBudget}. Gzip needs none. */
public enum Packing {
    ZIP,
    TAR,
    BZIP2,
    XZ;

    public static final int BYTES_TO_RECOGNISE = 512;

    private static final int XZ_START_BYTES = 16 * 1024;

    public static Optional<Packing> of(byte[] bytes) {
        String start = new String(bytes, 0, Math.min(bytes.length, BYTES_TO_RECOGNISE), ISO_8859_1);
        if (start.startsWith("PK\3\4") || start.startsWith("PK\5\6")) {
            return Optional.of(ZIP);
        }
        if (start.startsWith("BZh") && start.startsWith("1AY&SY", 4)) {
            return Optional.of(BZIP2);
        }
        return XZCompressorInputStream.matches(bytes, bytes.length)
                ? Optional.of(XZ)
                : start.startsWith("ustar", 257) && start.indexOf(0) >= 0 ? Optional.of(TAR) : Optional.empty();
    }

    public static InputStream bzip2(InputStream packed) throws IOException {
        return new BZip2CompressorInputStream(new BufferedInputStream(packed), true);
    }

    /** The library tells what a file needs only by refusing it, so its start is first tried with no memory at all. */
    public static InputStream xz(InputStream packed, Unpacking unpacking) throws IOException {
        InputStream buffered = new BufferedInputStream(packed);
        buffered.mark(XZ_START_BYTES);
        byte[] start = buffered.readNBytes(XZ_START_BYTES);
        buffered.reset();
        int mostKibibytes = (int) Math.min(Integer.MAX_VALUE, unpacking.freeBytes() >> 10);
        try {
            new XZInputStream(new ByteArrayInputStream(start), 0).read();
        } catch (MemoryLimitException refused) {
            unpacking.hold(1024L * refused.getMemoryNeeded(), "pack it at a lower level");
        }
        return new XZInputStream(buffered, mostKibibytes);
    }

    public static Members tar(InputStream packed) {
        return new TarMembers(new BufferedInputStream(packed));
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
