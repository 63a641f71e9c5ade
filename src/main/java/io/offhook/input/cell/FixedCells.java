package io.offhook.input.cell;

import io.offhook.input.frame.Lines;
import io.offhook.text.SavedText;
import org.jspecify.annotations.Nullable;

/** The cells of a line by the columns that they stand in, counted in characters from 1. Past its end a line is blank. */
public final class FixedCells {
    private final RowText text;
    private int start;
    private int end;

    /** Only for a line that is not ASCII, whose bytes and columns differ. */
    private @Nullable String decoded;

    public FixedCells(RowText text) {
        this.text = text;
    }

    /** Moves to the line at an offset of the text, and gives the offset of its line feed. */
    public int find(int from) {
        text.dropMadeText();
        byte[] bytes = text.bytes();
        start = from;
        end = Stops.next(bytes, from, Stops.SPACES, 0);
        end += bytes[end] == '\r' ? 1 : 0;
        if (bytes[end] == '\n') {
            decoded = null;
        } else {
            end = Lines.lineEnd(bytes, from, text.chunkEnd() + 1);
            decoded = SavedText.narrow(bytes, from, end);
        }
        return end;
    }

    /** A {@link Span} with no white space around it. */
    public long cell(int first, int last) {
        String line = decoded;
        if (line != null) {
            return text.add(line.substring(Math.min(line.length(), first - 1), Math.min(line.length(), last))
                    .strip());
        }
        return text.trimmed(Span.of(Math.min(end, start + first - 1), Math.min(end, start + last)));
    }

    /** With no white space at its end. */
    public String line() {
        return SavedText.narrow(text.bytes(), start, end).stripTrailing();
    }
}
