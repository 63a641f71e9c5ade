package io.offhook.input.archive;

import static java.util.Comparator.comparing;

import io.offhook.input.frame.Spill;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.SeekableByteChannel;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.BoundedSeekableByteChannelInputStream;
import org.jspecify.annotations.Nullable;

/** The members of a zip file, or of several that are joined. They are read by name, unless they are very many or joined. */
public final class Zips implements Members, AutoCloseable {
    /** Some 10,000 members. */
    private static final long LARGEST_SORTED_DIRECTORY = 1 << 20;

    /** How much larger a directory is as the library's objects. */
    private static final int DIRECTORY_GROWTH = 16;

    /** A longer directory may have this part of the free budget. The rest is for what its members need. */
    private static final int DIRECTORY_SHARE = 5;

    private final SeekableByteChannel packed;
    private final Unpacking unpacking;
    private final Deque<ZipEnd> left;
    private final boolean joined;
    private final long bytesHeldAround;
    private Members current = () -> null;
    private Spill cutOut = new Spill();

    public Zips(SeekableByteChannel packed, Unpacking unpacking) throws IOException {
        this.packed = packed;
        this.unpacking = unpacking;
        this.left = ZipEnd.allIn(packed);
        this.joined = left.size() > 1;
        this.bytesHeldAround = unpacking.heldBytes();
        unpacking.expectMembers(left.stream().mapToLong(ZipEnd::members).sum());
    }

    @Override
    public @Nullable Member next() throws IOException {
        Member member = current.next();
        while (member == null && !left.isEmpty()) {
            unpacking.backTo(bytesHeldAround);
            current = open(left.remove());
            member = current.next();
        }
        return member;
    }

    private Members open(ZipEnd archive) throws IOException {
        boolean few = archive.directoryBytes() <= LARGEST_SORTED_DIRECTORY;
        long listBytes = DIRECTORY_GROWTH * archive.directoryBytes();
        if (!few && listBytes > unpacking.freeBytes() / DIRECTORY_SHARE) {
            return new UnlistedZip(bytesOf(archive), archive.members(), unpacking);
        }
        unpacking.hold(listBytes, "unpack it first");
        ZipFile zip = ZipFile.builder()
                .setSeekableByteChannel(joined ? cutOut(archive) : packed)
                .get();
        List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
        if (few && !joined) {
            if (zip.getEntry("xl/workbook.xml") != null) {
                return new Sheets(zip, packed, unpacking);
            }
            // So that a series of files is read in its order.
            entries.sort(comparing(ZipArchiveEntry::getName));
        }
        return listed(zip, entries.iterator());
    }

    private InputStream bytesOf(ZipEnd archive) {
        return new BoundedSeekableByteChannelInputStream(archive.start(), archive.end() - archive.start(), packed);
    }

    /** The library reads an archive only as a whole file. */
    private SeekableByteChannel cutOut(ZipEnd archive) throws IOException {
        cutOut.close();
        cutOut = new Spill();
        cutOut.writeAll(bytesOf(archive));
        return cutOut.rewound();
    }

    private static Members listed(ZipFile zip, Iterator<ZipArchiveEntry> entries) {
        return () -> {
            ZipArchiveEntry entry = entries.hasNext() ? entries.next() : null;
            return entry == null ? null : checked(entry, zip.getInputStream(entry));
        };
    }

    /** The library leaves the checksum to its caller. */
    static Member checked(ZipArchiveEntry entry, InputStream content) {
        return new Member(entry.getName(), new CheckedInputStream(content, new CRC32()) {
            @Override
            public int read(byte[] into, int from, int length) throws IOException {
                int count = super.read(into, from, length);
                if (count < 0) {
                    close();
                    if (getChecksum().getValue() != entry.getCrc()) {
                        throw new IOException("the checksum of " + entry.getName() + " is wrong");
                    }
                }
                return count;
            }
        });
    }

    @Override
    public void close() {
        cutOut.close();
    }
}
