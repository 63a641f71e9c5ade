package io.offhook.input.chunk;

import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;

/**
 * What a file says about itself, for revenue assurance.
 *
 * @param sequence the file's number in its sensor's series, or {@link #NO_SEQUENCE}
 * @param problem what its trailer disagrees with, or empty
 */
public record FileNote(String source, String sensor, int day, int sequence, String problem) {
    public static final int NO_SEQUENCE = -1;

    private static final String REMARK = "remark ";
    private static final String COUNT = REMARK + "count ";

    /** Word of something in a file that was passed over or is in doubt. The same words are kept once a day. */
    public static FileNote remark(String source, long nowMs, String message) {
        return new FileNote(
                source, REMARK + Store.step(Hashing.high(message)), (int) (nowMs / Times.DAY_MS), NO_SEQUENCE, message);
    }

    /** Word that a load has another number of records than its sender stated. */
    public static FileNote ofCount(String source, long load, long nowMs, String message) {
        return new FileNote(
                source,
                COUNT + load + " " + Store.step(Hashing.high(message)),
                (int) (nowMs / Times.DAY_MS),
                NO_SEQUENCE,
                message);
    }

    /** For a note {@linkplain #isOfCount of a count}. */
    public long countedLoad() {
        return Long.parseLong(sensor.substring(COUNT.length(), sensor.lastIndexOf(' ')));
    }

    public boolean isOfCount() {
        return sensor.startsWith(COUNT);
    }

    public boolean isRemark() {
        return sensor.startsWith(REMARK);
    }

    public void pack(Packer out) {
        out.text(source).text(sensor).number(day).number(sequence).text(problem);
    }

    public static FileNote unpack(Unpacker in) {
        return new FileNote(in.text(), in.text(), in.integer(), in.integer(), in.text());
    }
}
