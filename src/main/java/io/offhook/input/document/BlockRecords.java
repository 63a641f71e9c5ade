package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.frame.Lines;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Blocks of {@code name = value} lines with blank lines between, as in FreeRADIUS's detail files. */
final class BlockRecords implements Records {
    private final InputStream in;
    private final Names names = new Names();
    private final FlatRecord record = new FlatRecord();
    private final BlockLine line = new BlockLine();
    private byte[] window = new byte[32 * 1024];
    private int unreadFrom;
    private int unreadTo;
    private long lineNumber;
    private boolean ended;

    BlockRecords(InputStream in) {
        this.in = in;
    }

    static boolean isPair(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        BlockLine line = new BlockLine();
        line.split(bytes, 0, bytes.length);
        return line.isPair();
    }

    @Override
    public @Nullable Found next() throws IOException {
        names.forgetIfMany();
        record.start();
        long first = 0;
        for (int room = MOST_CHARACTERS; !ended; room -= line.characters()) {
            readLine(room);
            if (!line.isBlank()) {
                first = first == 0 ? lineNumber : first;
                line.addTo(record, names);
            } else if (first != 0) {
                break;
            }
        }
        return first == 0 ? null : record.end(first, ended ? "no blank line ends it" : "");
    }

    private void readLine(int room) throws IOException {
        lineNumber++;
        int end = Lines.lineEnd(window, unreadFrom, unreadTo);
        while (end == Lines.INCOMPLETE && !ended && unreadTo - unreadFrom <= room) {
            int searched = unreadTo - unreadFrom;
            readMore();
            end = Lines.lineEnd(window, searched, unreadTo);
        }
        end = end == Lines.INCOMPLETE ? unreadTo : end;
        if (end - unreadFrom > room) {
            throw new IOException(
                    "the block at line " + lineNumber + " is longer than " + MOST_CHARACTERS + " characters");
        }
        line.split(window, unreadFrom, end);
        unreadFrom = end + 1;
    }

    /** Leaves the unread bytes at the start of the window. */
    private void readMore() throws IOException {
        if (unreadFrom > 0) {
            System.arraycopy(window, unreadFrom, window, 0, unreadTo - unreadFrom);
            unreadTo -= unreadFrom;
            unreadFrom = 0;
        } else if (unreadTo == window.length) {
            window = Arrays.copyOf(window, 2 * window.length);
        }
        int count = in.read(window, unreadTo, window.length - unreadTo);
        ended = count < 0;
        unreadTo += Math.max(0, count);
    }
}
