package io.offhook.input.baf;

import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.Format;
import io.offhook.input.frame.BinaryFramer;
import io.offhook.input.frame.ChunkSink;
import io.offhook.model.call.Times;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds BAF records, bare or inside AMADNS and DIRP files. A record starts with its length in two bytes, two zeros and
 * AA. Around records may stand a 28-byte AMADNS header, four-byte DIRP block words, and filler.
 */
public final class BafFramer extends BinaryFramer {
    public static final int BYTES_TO_RECOGNISE = 64;

    private static final int RECORD_PREFIX_BYTES = 8;
    private static final int LONGEST_RECORD = 4096;
    private static final int AMADNS_HEADER_BYTES = 28;
    private static final int BLOCK_WORD_BYTES = 4;
    private static final int FILE_START = 9013;
    private static final int FILE_END = 9014;
    private static final int FILE_SEQUENCE = 34;
    private static final int RECORD_COUNT = 36;
    private static final byte FILLER = (byte) 0xAA;

    private long offset;
    private long recordsInFile;
    private @Nullable FileNote openFile;

    public BafFramer(String source, ChunkSink output) {
        super(source, output, Format.BAF);
    }

    public static boolean isBaf(byte[] bytes, int size) {
        return IntStream.rangeClosed(0, BYTES_TO_RECOGNISE - RECORD_PREFIX_BYTES)
                .anyMatch(at -> recordLength(bytes, at, size) > 0);
    }

    @Override
    protected int gather(byte[] bytes, int size, boolean last) {
        PackedDecimals fields = new PackedDecimals(bytes, output.nowMs());
        int at = 0;
        int strayFrom = 0;
        while (at < size && (last || size - at >= BYTES_TO_RECOGNISE || recordLength(bytes, at, size) > 0)) {
            int length = recordLength(bytes, at, size);
            if (at + length > size && !last) {
                break;
            }
            int wrapper = length == 0 && strayFrom == at ? wrapperLength(bytes, at, size) : 0;
            if (length > 0) {
                refuseStray(bytes, strayFrom, at);
                if (at + length <= size) {
                    open(offset + at, length).put(bytes, at, length);
                    fields.turnTo(at, at + length);
                    count(fields);
                } else {
                    damaged(offset + at, "the file ends in the middle of this record", bytes, at, size);
                }
            }
            at = Math.min(size, at + Math.max(1, length + wrapper));
            strayFrom = length + wrapper > 0 ? at : strayFrom;
        }
        if (last || at - strayFrom > LONGEST_RECORD) {
            refuseStray(bytes, strayFrom, at);
        } else {
            // The stray bytes may go on in the next window, and should be suspended as one.
            at = strayFrom;
        }
        offset += at;
        if (last) {
            endFile("it ends without its end record (9014), so it may be cut short");
        }
        return at;
    }

    private static int recordLength(byte[] bytes, int at, int size) {
        if (size - at < RECORD_PREFIX_BYTES
                || bytes[at + 2] != 0
                || bytes[at + 3] != 0
                || (bytes[at + 4] & 0xFE) != 0xAA
                || (bytes[at + 7] & 0xF) != 0xC) {
            return 0;
        }
        int length = (bytes[at] & 0xFF) << 8 | (bytes[at + 1] & 0xFF);
        return length >= RECORD_PREFIX_BYTES && length <= LONGEST_RECORD ? length : 0;
    }

    private static int wrapperLength(byte[] bytes, int at, int size) {
        int body = at + AMADNS_HEADER_BYTES;
        if (bytes[at] == AMADNS_HEADER_BYTES
                && recordLength(bytes, at + BLOCK_WORD_BYTES, size) == 0
                && (body == size
                        || recordLength(bytes, body, size) > 0
                        || recordLength(bytes, body + BLOCK_WORD_BYTES, size) > 0)) {
            return AMADNS_HEADER_BYTES;
        }
        boolean blockWord =
                size - at > BLOCK_WORD_BYTES && bytes[at] != FILLER && bytes[at + 2] == 0 && bytes[at + 3] == 0;
        if (blockWord
                && (recordLength(bytes, at + BLOCK_WORD_BYTES, size) > 0
                        || (bytes[at + 4] == FILLER && (size - at == 5 || bytes[at + 5] == FILLER)))) {
            return BLOCK_WORD_BYTES;
        }
        return bytes[at] == FILLER || bytes[at] == 0 ? 1 : 0;
    }

    private void refuseStray(byte[] bytes, int from, int to) {
        if (to > from) {
            damaged(offset + from, "these bytes are neither a BAF record nor a known wrapper", bytes, from, to);
        }
    }

    /** Counts a record in its file, or if it starts or ends one, checks that file. */
    private void count(PackedDecimals record) {
        long structure = record.field(PackedDecimals.STRUCTURE, 5) % 10_000;
        if (structure == FILE_START) {
            endFile("a new file starts before its end record (9014), so it may be cut short");
            openFile = note(record, "");
            output.onNote(openFile);
            recordsInFile = 0;
        } else if (structure == FILE_END) {
            long claimed = record.field(RECORD_COUNT, 7);
            // No source says whether the count takes in the start and end records, so both ways pass.
            boolean agrees = claimed == recordsInFile || claimed == recordsInFile + 2;
            if (!agrees || openFile == null) {
                output.onNote(note(
                        record,
                        agrees ? "" : "its trailer counts " + claimed + " records, but it holds " + recordsInFile));
            }
            openFile = null;
            recordsInFile = 0;
        } else {
            recordsInFile++;
        }
    }

    private void endFile(String problem) {
        if (openFile != null) {
            output.onNote(new FileNote(source, openFile.sensor(), openFile.day(), openFile.sequence(), problem));
            openFile = null;
        }
    }

    private FileNote note(PackedDecimals record, String problem) {
        long day = record.day(PackedDecimals.DATE);
        return new FileNote(
                source,
                Long.toString(record.field(PackedDecimals.SENSOR_ID, 7) % 1_000_000),
                day == Times.NONE ? 0 : (int) day,
                (int) record.field(FILE_SEQUENCE, 3),
                problem);
    }
}
