package io.offhook.input.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Comparator.comparing;

import io.offhook.text.Labels;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.jspecify.annotations.Nullable;

/** The ways in which files of records are packed, besides gzip. */
public enum Packing {
    ZIP,
    TAR,
    BZIP2,
    XZ;

    public static final int BYTES_TO_RECOGNISE = 512;

    private static final int MOST_XZ_KIBIBYTES = 128 * 1024;

    /** @param name empty for the content of a file that is only compressed */
    public record Member(String name, InputStream content) {}

    /** Gives the members in turn, and then null. */
    public interface Members {
        @Nullable
        Member next() throws IOException;
    }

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

    public Members open(SeekableByteChannel packed) throws IOException {
        InputStream in = new BufferedInputStream(Channels.newInputStream(packed), 1 << 16);
        return switch (this) {
            case ZIP -> zip(packed);
            case TAR -> tar(new TarArchiveInputStream(in));
            case BZIP2 -> only(new BZip2CompressorInputStream(in, true));
            case XZ ->
                only(XZCompressorInputStream.builder()
                        .setInputStream(in)
                        .setDecompressConcatenated(true)
                        .setMemoryLimitKiB(MOST_XZ_KIBIBYTES)
                        .get());
        };
    }

    private static Members only(InputStream content) {
        Deque<Member> left = new ArrayDeque<>(List.of(new Member("", content)));
        return left::poll;
    }

    private static Members tar(TarArchiveInputStream tar) {
        return () -> {
            TarArchiveEntry entry = tar.getNextEntry();
            while (entry != null && entry.isDirectory()) {
                entry = tar.getNextEntry();
            }
            return entry == null ? null : new Member(entry.getName(), tar);
        };
    }

    /** By name, so that a series of files is read in its order. */
    private static Members zip(SeekableByteChannel packed) throws IOException {
        ZipFile zip = ZipFile.builder().setSeekableByteChannel(packed).get();
        if (zip.getEntry("xl/workbook.xml") != null) {
            return Sheets.of(zip, packed);
        }
        Deque<ZipArchiveEntry> left = Collections.list(zip.getEntries()).stream()
                .filter(entry -> !entry.isDirectory())
                .sorted(comparing(ZipArchiveEntry::getName))
                .collect(Collectors.toCollection(ArrayDeque::new));
        return () -> {
            ZipArchiveEntry entry = left.poll();
            return entry == null ? null : new Member(entry.getName(), checked(zip, entry));
        };
    }

    /** The library leaves the checksum to its caller. */
    private static InputStream checked(ZipFile zip, ZipArchiveEntry entry) throws IOException {
        return new CheckedInputStream(zip.getInputStream(entry), new CRC32()) {
            @Override
            public int read(byte[] into, int from, int length) throws IOException {
                int count = super.read(into, from, length);
                if (count < 0 && getChecksum().getValue() != entry.getCrc()) {
                    throw new IOException("the checksum of " + entry.getName() + " is wrong");
                }
                return count;
            }
        };
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
