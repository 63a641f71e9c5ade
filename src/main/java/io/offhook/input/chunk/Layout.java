package io.offhook.input.chunk;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.Delimited;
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
        boolean dayFirst) {

    public Layout(Format format, char delimiter, boolean multiLine, String header, String mapping) {
        this(format, delimiter, multiLine, header, mapping, "", false);
    }

    public List<String> split(String record) {
        return Delimited.splitLeniently(record, delimiter);
    }

    public Layout withDayFirst() {
        return new Layout(format, delimiter, multiLine, header, mapping, problem, true);
    }

    public static Layout of(Format format) {
        return new Layout(format, ',', false, "", "");
    }

    public static Layout damaged(Format format, String problem) {
        return new Layout(format, ',', false, "", "", problem, false);
    }

    public void pack(Packer out) {
        out.choice(format)
                .number(delimiter)
                .flag(multiLine)
                .text(format.isDamaged() ? problem : header)
                .text(mapping)
                .flag(dayFirst);
    }

    public static Layout unpack(Unpacker in) {
        Format format = in.choice(Format.values());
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
                in.flag());
    }
}
