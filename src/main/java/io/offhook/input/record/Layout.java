package io.offhook.input.record;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;

/**
 * All that is needed to read a record apart from the stream it came in.
 *
 * @param multiLine whether a quoted cell may hold line ends
 * @param header the header line; for a damaged record, what is wrong with it
 * @param mapping the mapping's name, where the format is {@link Format#MAPPED}
 */
public record Layout(Format format, char delimiter, boolean multiLine, String header, String mapping, Edition edition) {
    /** The edition is stored in the format's number, in multiples of this. */
    private static final int FORMATS = 32;

    public Layout(Format format, char delimiter, boolean multiLine, String header, String mapping) {
        this(format, delimiter, multiLine, header, mapping, Edition.CURRENT);
    }

    public Layout in(Edition other) {
        return new Layout(format, delimiter, multiLine, header, mapping, other);
    }

    public static Layout of(Format format) {
        return new Layout(format, ',', false, "", "");
    }

    public static Layout damaged(Format format, String problem) {
        return new Layout(format, ',', false, problem, "");
    }

    public void pack(Packer out) {
        out.number(format.ordinal() + (long) FORMATS * edition.ordinal())
                .number(delimiter)
                .flag(multiLine)
                .text(header)
                .text(mapping);
    }

    public static Layout unpack(Unpacker in) {
        int kind = in.integer();
        return new Layout(
                Format.values()[kind % FORMATS],
                (char) in.integer(),
                in.flag(),
                in.text(),
                in.text(),
                Edition.values()[kind / FORMATS]);
    }
}
