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
 * @param header the header line, if there is one
 * @param mapping the mapping's name, where the format is {@link Format#MAPPED}
 * @param problem what is wrong with it, where it could not even be cut into records
 * @param dayFirst whether its stream showed that 02/03/2026 is in March
 */
public record Layout(
        Format format,
        char delimiter,
        boolean multiLine,
        String header,
        String mapping,
        String problem,
        Edition edition,
        boolean dayFirst) {
    /** The edition is stored in the format's number, in multiples of this. */
    private static final int EDITION_STEP = 32;

    /**
     * Added to the format's number for a stream whose dates have the day first. It is above any edition's multiple.
     */
    private static final int DAY_FIRST = 1024;

    public Layout(Format format, char delimiter, boolean multiLine, String header, String mapping) {
        this(format, delimiter, multiLine, header, mapping, "", Edition.CURRENT, false);
    }

    public List<String> split(String record) {
        return rules().split(record, delimiter);
    }

    public EditionRules rules() {
        return edition.rules();
    }

    public Layout withDayFirst() {
        return new Layout(format, delimiter, multiLine, header, mapping, problem, edition, true);
    }

    public Layout withMonthFirst() {
        return new Layout(format, delimiter, multiLine, header, mapping, problem, edition, false);
    }

    public Layout in(Edition other) {
        return new Layout(format, delimiter, multiLine, header, mapping, problem, other, dayFirst);
    }

    public static Layout of(Format format) {
        return new Layout(format, ',', false, "", "");
    }

    public static Layout damaged(Format format, String problem) {
        return new Layout(format, ',', false, "", "", problem, Edition.CURRENT, false);
    }

    public void pack(Packer out) {
        out.number(format.ordinal() + (long) EDITION_STEP * edition.ordinal() + (dayFirst ? DAY_FIRST : 0))
                .number(delimiter)
                .flag(multiLine)
                .text(format.isDamaged() ? problem : header)
                .text(mapping);
    }

    public static Layout unpack(Unpacker in) {
        int kind = in.integer();
        Format format = Format.values()[kind % EDITION_STEP];
        char delimiter = (char) in.integer();
        boolean multiLine = in.flag();
        // A damaged record has no header, so its problem is stored in that place.
        String text = in.text();
        return new Layout(
                format,
                delimiter,
                multiLine,
                format.isDamaged() ? "" : text,
                in.text(),
                format.isDamaged() ? text : "",
                Edition.values()[kind % DAY_FIRST / EDITION_STEP],
                kind >= DAY_FIRST);
    }
}
