package io.offhook.input.lines;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.Span;
import io.offhook.input.frame.Lines;
import io.offhook.model.call.Hashing;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds dates such as 02/03/2026, with a clock behind them, anywhere in some text. */
public final class SlashedDates {
    public record Date(int first, int second, int year) {}

    private static final Pattern DATE =
            Pattern.compile("(?<![\\d/-])(\\d{1,2})[-/](\\d{1,2})[-/](\\d{4}|\\d\\d)\"?[T ,;\\t|]+\"?\\d{1,2}:");
    private static final int SHORTEST = "1/2/26 9:".length();
    private static final long SLASHES = Lines.everyByte('/');
    private static final long HYPHENS = Lines.everyByte('-');
    private static final long COLONS = Lines.everyByte(':');
    private static final int MOST_REMEMBERED = 1024;

    private SlashedDates() {}

    /** Every row has the same few dates, so the pattern is tried only on text that it has not seen, and repeats may be left out. */
    public static List<Date> in(byte[] bytes, int from, int to) {
        List<Date> dates = new ArrayList<>();
        Memo seen = null;
        for (int at = next(bytes, from, to, SLASHES, HYPHENS);
                at < to;
                at = next(bytes, at + 1, to, SLASHES, HYPHENS)) {
            if (mayEndFirstPart(bytes, from, at, to)) {
                // The pattern looks at the byte before two digits.
                int start = Math.max(from, at - 3);
                at = next(bytes, at, to, COLONS, COLONS);
                long text = Span.of(start, Math.min(to, at + 1));
                seen = seen == null ? new Memo(MOST_REMEMBERED) : seen;
                if (Span.length(text) >= SHORTEST && seen.get(bytes, text) == Memo.UNKNOWN) {
                    seen.put(bytes, text, 0);
                    match(new String(bytes, start, Span.length(text), ISO_8859_1), dates);
                }
            }
        }
        return dates;
    }

    private static void match(String text, List<Date> dates) {
        Matcher date = DATE.matcher(text);
        if (date.find()) {
            dates.add(new Date(
                    Integer.parseInt(date.group(1)), Integer.parseInt(date.group(2)), Integer.parseInt(date.group(3))));
        }
    }

    /** Whether a separator has one or two digits before it, and another separator close behind. */
    private static boolean mayEndFirstPart(byte[] bytes, int from, int at, int to) {
        return at > from
                && at + 3 < to
                && isDigit(bytes[at - 1])
                && (at - 3 < from || !isDigit(bytes[at - 2]) || !isDigit(bytes[at - 3]))
                && (isSeparator(bytes[at + 2]) || isSeparator(bytes[at + 3]));
    }

    /** The offset of either byte, or the end. */
    private static int next(byte[] bytes, int from, int to, long one, long other) {
        for (int at = from; at < to; at += Long.BYTES) {
            long word = Hashing.word(bytes, at, to);
            long found = Lines.matches(word, one) | Lines.matches(word, other);
            if (found != 0) {
                return at + Long.numberOfTrailingZeros(found) / Byte.SIZE;
            }
        }
        return to;
    }

    private static boolean isDigit(byte letter) {
        return letter >= '0' && letter <= '9';
    }

    private static boolean isSeparator(byte letter) {
        return letter == '/' || letter == '-';
    }
}
