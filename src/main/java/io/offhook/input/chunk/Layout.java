package io.offhook.input.chunk;

import io.offhook.input.edition.Edition;
import io.offhook.input.edition.EditionRules;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.List;

/**
 * All that is needed to read a record apart from the stream it came in.
 *
 * @param multiLine whether a quoted cell may hold line ends
 * @param header the header line; for a damaged record, what is wrong with it
 * @param mapping the mapping's name, where the format is {@link Format#MAPPED}
 * @param dayFirst whether its stream showed that 02/03/2026 is in March
 */
public record Layout(
        Format format,
        char delimiter,
        boolean multiLine,
        String header,
        String mapping,
        Edition edition,
        boolean dayFirst) {
    /** The edition is stored in the format's number, in multiples of this. */
    private static final int FORMATS = 32;

    /** So is this mark, above any edition. */
    private static final int DAY_FIRST = 1024;

    public Layout(Format format, char delimiter, boolean multiLine, String header, String mapping) {
        this(format, delimiter, multiLine, header, mapping, Edition.CURRENT, false);
    }

    public List<String> split(String record) {
        return rules().split(record, delimiter);
    }

    public EditionRules rules() {
        return edition.rules();
    }

    public Layout withDayFirst() {
        return new Layout(format, delimiter, multiLine, header, mapping, edition, true);
    }

    public Layout in(Edition other) {
        return new Layout(format, delimiter, multiLine, header, mapping, other, dayFirst);
    }

    public static Layout of(Format format) {
        return new Layout(format, ',', false, "", "");
    }

    public static Layout damaged(Format format, String problem) {
        return new Layout(format, ',', false, problem, "");
    }

    public void pack(Packer out) {
        out.number(format.ordinal() + (long) FORMATS * edition.ordinal() + (dayFirst ? DAY_FIRST : 0))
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
                Edition.values()[kind % DAY_FIRST / FORMATS],
                kind >= DAY_FIRST);
    }
}
