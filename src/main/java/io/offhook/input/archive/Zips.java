package io.offhook.input.archive;

import static java.util.Comparator.comparing;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.IOUtils;

/** Opens zip files. Their members are read by name, unless they are very many or several archives are joined. */
final class Zips {
    /** Some 10,000 members. */
    private static final long LARGEST_SORTED_DIRECTORY = 1 << 20;

    /** How much larger a directory is as the library's objects. */
    private static final int DIRECTORY_GROWTH = 16;

    private Zips() {}

    static Members of(SeekableByteChannel packed, Unpacking unpacking) throws IOException {
        Deque<ZipExtent> archives = ZipExtent.allIn(packed);
        unpacking.expectMembers(archives.stream().mapToLong(ZipExtent::members).sum());
        long directoryBytes = archives.getFirst().directoryBytes();
        if (archives.size() > 1 || directoryBytes > LARGEST_SORTED_DIRECTORY) {
            return new LongZip(packed, archives);
        }
        unpacking.hold(DIRECTORY_GROWTH * directoryBytes, "unpack it first");
        ZipFile zip = ZipFile.builder().setSeekableByteChannel(packed).get();
        return zip.getEntry("xl/workbook.xml") == null ? byName(zip) : new Sheets(zip, packed, unpacking);
    }

    /** So that a series of files is read in its order. */
    private static Members byName(ZipFile zip) {
        Deque<ZipArchiveEntry> left = Collections.list(zip.getEntries()).stream()
                .sorted(comparing(ZipArchiveEntry::getName))
                .collect(Collectors.toCollection(ArrayDeque::new));
        return () -> {
            ZipArchiveEntry entry = left.poll();
            return entry == null
                    ? null
                    : new Members.Member(
                            entry.getName(), checked(entry.getName(), zip.getInputStream(entry), entry.getCrc()));
        };
    }

    /** The library leaves the checksum to its caller. */
    static InputStream checked(String name, InputStream content, long checksum) {
        return new CheckedInputStream(content, new CRC32()) {
            @Override
            public int read(byte[] into, int from, int length) throws IOException {
                int count = super.read(into, from, length);
                if (count < 0) {
                    close();
                    if (getChecksum().getValue() != checksum) {
                        throw new IOException("the checksum of " + name + " is wrong");
                    }
                }
                return count;
            }
        };
    }

    static ByteBuffer read(SeekableByteChannel packed, long at, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        IOUtils.readFully(packed.position(at), bytes);
        return bytes.flip();
    }
}
