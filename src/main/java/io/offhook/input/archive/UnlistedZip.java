package io.offhook.input.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.text.PastLimit;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** A zip whose directory would not fit the heap, read from member to member without it. */
final class UnlistedZip implements Members {
    /** How much larger a stored member is while the library gathers it. */
    private static final int STORED_GROWTH = 4;

    private final ZipArchiveInputStream zip;
    private final Unpacking unpacking;
    private long membersLeft;
    private long bytesInOneRead;
    private boolean started;
    private boolean inMember;
    private @Nullable ZipArchiveEntry following;
    private InputStream content = InputStream.nullInputStream();

    UnlistedZip(InputStream packed, long members, Unpacking unpacking) {
        this.membersLeft = members;
        this.unpacking = unpacking;
        InputStream watched = new ProxyInputStream(new BufferedInputStream(packed)) {
            @Override
            protected void afterRead(int count) {
                onRead(count);
            }
        };
        this.zip = new ZipArchiveInputStream(watched, UTF_8.name(), true, true);
    }

    /** The library holds a stored member whole if its size stands only behind it. */
    private void onRead(int count) {
        bytesInOneRead += inMember ? count : 0;
        if (STORED_GROWTH * bytesInOneRead > unpacking.freeBytes()) {
            throw new PastLimit("it holds very many files, and a large one whose size is not given: unpack it first");
        }
    }

    @Override
    public @Nullable Member next() throws IOException {
        if (started) {
            IOUtils.consume(content);
        } else {
            started = true;
            moveOn();
        }
        ZipArchiveEntry entry = following;
        if (entry == null) {
            return null;
        }
        content = new Content();
        return Zips.checked(entry, content);
    }

    private void moveOn() throws IOException {
        bytesInOneRead = 0;
        inMember = false;
        following = zip.getNextEntry();
        inMember = true;
        if (following == null && membersLeft > 0) {
            throw new IOException("its list of members is damaged");
        }
        membersLeft--;
    }

    /** It moves on at its end, since the library reads a checksum that follows a member only then. */
    private final class Content extends PieceStream {
        private boolean ended;

        @Override
        protected int readPiece(byte[] into, int from, int most) throws IOException {
            while (!ended) {
                bytesInOneRead = 0;
                int count = zip.read(into, from, most);
                if (count > 0) {
                    return count;
                } else if (count < 0) {
                    ended = true;
                    moveOn();
                }
            }
            return -1;
        }
    }
}
