package io.offhook.input.archive;

import io.offhook.text.Mistake;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a gzip file to its last byte. Left to itself, the JDK stops without a word at whatever follows a member and is not
 * a whole header: padding with more members behind it, or a member that is cut short. Commons Compress would notice, but
 * keeps what it has inflated until more comes, so a live sender would get no acknowledgement.
 */
public final class GzipMembers extends PieceStream {
    private static final int TRAILER_BYTES = 8;
    private static final int LONGEST_HEADER = 4096;

    private final String source;
    private final InputStream packed;
    private final int bytesAtATime;
    private @Nullable Run run;

    public GzipMembers(String source, InputStream packed, int bytesAtATime) {
        this.source = source;
        this.bytesAtATime = bytesAtATime;
        this.packed = new BufferedInputStream(packed, TRAILER_BYTES + LONGEST_HEADER + bytesAtATime);
    }

    public static boolean isGzip(byte[] start) {
        return start.length >= 2 && start[0] == 0x1F && start[1] == (byte) 0x8B;
    }

    /** As many members as the JDK reads in a row. */
    private static final class Run extends GZIPInputStream {
        private boolean reading;

        Run(InputStream packed, int bytesAtATime) throws IOException {
            super(packed, bytesAtATime);
        }

        /** The JDK calls this again for each member, so thousands of empty ones would overflow the stack. */
        @Override
        public int read(byte[] into, int from, int most) throws IOException {
            if (reading) {
                return 0;
            }
            reading = true;
            int count = super.read(into, from, most);
            reading = false;
            return count;
        }

        @Override
        protected void fill() throws IOException {
            in.mark(buf.length + TRAILER_BYTES + LONGEST_HEADER);
            super.fill();
        }

        /** Gives back what was read beyond the last whole member. */
        void stepBack() throws IOException {
            in.reset();
            in.skipNBytes(len - inf.getRemaining() + TRAILER_BYTES);
        }

        @Override
        public void close() {
            inf.end();
        }
    }

    @Override
    protected int readPiece(byte[] into, int from, int most) {
        try {
            int count = 0;
            while (count == 0) {
                count = run == null ? startRun() : readRun(run, into, from, most);
            }
            return count;
        } catch (IOException failed) {
            throw new Mistake(source + ": the gzip data is damaged " + describe(failed));
        }
    }

    /** Tape tools pad a member with zeros. */
    private int startRun() throws IOException {
        int next = 0;
        while (next == 0) {
            packed.mark(1);
            next = packed.read();
        }
        if (next < 0) {
            return -1;
        }
        packed.reset();
        run = new Run(packed, bytesAtATime);
        return 0;
    }

    private int readRun(Run current, byte[] into, int from, int most) throws IOException {
        int count = current.read(into, from, most);
        if (count < 0) {
            run = null;
            try (current) {
                current.stepBack();
            }
        }
        return Math.max(0, count);
    }

    private String describe(IOException failed) {
        if (failed instanceof EOFException || run == null) {
            return (failed instanceof EOFException ? "(it is cut short)" : "(a header is missing)") + "; copy it again";
        }
        // Damage in the middle shows only later, so what has been read from it may be wrong.
        return (String.valueOf(failed.getMessage()).contains("trailer")
                        ? "(its checksum is wrong)"
                        : "(its data is corrupt)")
                + "; withdraw any records that were taken from it, and copy it again";
    }

    @Override
    public void close() {
        if (run != null) {
            run.close();
        }
    }
}
