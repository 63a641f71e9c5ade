package io.offhook.input.record;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;

/**
 * What a file says about itself, for revenue assurance.
 *
 * @param sequence the file's number in its sensor's series, or {@link #NO_SEQUENCE}
 * @param problem what its trailer disagrees with, or empty
 */
public record FileNote(String source, String sensor, int day, int sequence, String problem) {
    public static final int NO_SEQUENCE = -1;

    public void pack(Packer out) {
        out.text(source).text(sensor).number(day).number(sequence).text(problem);
    }

    public static FileNote unpack(Unpacker in) {
        return new FileNote(in.text(), in.text(), in.integer(), in.integer(), in.text());
    }
}
