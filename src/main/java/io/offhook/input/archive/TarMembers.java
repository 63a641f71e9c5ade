package io.offhook.input.archive;

import io.offhook.text.PastLimit;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reads a tar file to its last byte. Left to itself, the library stops without a word at the first end mark, although another
 * archive may follow, and also at a header that is cut short.
 */
final class TarMembers extends TarArchiveInputStream implements Members {
    private static final int SIZE_OFFSET = 124;
    private static final int TYPE_OFFSET = 156;

    /** The types of the entries that describe the next one, with a long name for instance. The library holds them whole. */
    private static final String DESCRIBING_TYPES = "KLXgx";

    private static final int LONGEST_DESCRIPTION = 1 << 20;

    private boolean endMarked;

    TarMembers(InputStream packed) {
        super(packed);
    }

    @Override
    public @Nullable Member next() throws IOException {
        TarArchiveEntry entry = getNextEntry();
        if (entry != null && !entry.isCheckSumOK()) {
            throw new IOException("a member's header is damaged");
        }
        return entry == null ? null : new Member(entry.isDirectory() ? "/" : entry.getName(), this);
    }

    @Override
    public String doubt() {
        return endMarked ? "" : "it has no end mark, so it may have been cut short between two files";
    }

    @Override
    protected byte @Nullable [] readRecord() throws IOException {
        byte[] header = in.readNBytes(getRecordSize());
        endMarked = false;
        while (header.length > 0 && Arrays.equals(header, new byte[header.length])) {
            endMarked = true;
            header = in.readNBytes(getRecordSize());
        }
        if (header.length == 0) {
            return null;
        }
        if (header.length < getRecordSize()) {
            throw new IOException("it is cut short in a member's header");
        }
        if (DESCRIBING_TYPES.indexOf(header[TYPE_OFFSET]) >= 0
                && TarUtils.parseOctalOrBinary(header, SIZE_OFFSET, TarConstants.SIZELEN) > LONGEST_DESCRIPTION) {
            throw new PastLimit("a member's name and attributes are longer than " + LONGEST_DESCRIPTION + " bytes");
        }
        return header;
    }
}
