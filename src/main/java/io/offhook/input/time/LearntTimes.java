package io.offhook.input.time;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads times of any form quickly, by asking a general parser only about each new hour. Within an hour, times differ only
 * in their {@link ClockDigits}, which are added up in place. Whatever does not fit goes to the general parser, so the
 * answer is always the one that it would give. One thread.
 */
public final class LearntTimes {
    private static final int LONGEST = 56;

    /** Nearly four years, in whatever order they come. */
    private static final int MOST_HOURS = 1 << 15;

    private static final int MOST_BLANKS = 256;

    /** Learning a form costs as much as reading this many times slowly. */
    private static final int WORTH_LEARNING = 32;

    /** A form is learnt again after this many times that it did not fit, since the first may have been the odd one. */
    private static final int MOST_MISFITS = 1000;

    private final ToLongFunction<String> general;
    private final Form[] byLength = new Form[LONGEST + 1];
    private final Memo blanks = new Memo(MOST_BLANKS);
    private final Memo hours = new Memo(MOST_HOURS);
    private final ByteBuffer key =
            ByteBuffer.allocate(LONGEST + RowText.PADDING).order(ByteOrder.LITTLE_ENDIAN);
    private int forms;

    /** The times of one length, and the hour that the last of them was in. */
    private static final class Form {
        @Nullable
        ClockDigits digits;

        int number;
        int untilLearnt = WORTH_LEARNING;
        long[] hour = new long[0];
        long start = Memo.UNKNOWN;
    }

    /** @param general gives a {@link Stamp}, or throws an {@link IllegalArgumentException} */
    public LearntTimes(ToLongFunction<String> general) {
        this.general = text -> {
            try {
                return general.applyAsLong(text);
            } catch (IllegalArgumentException unread) {
                return Stamp.UNREAD;
            }
        };
        Arrays.setAll(byLength, length -> new Form());
    }

    /** Gives a {@link Stamp}. The array must have {@link RowText#PADDING}. */
    public long read(byte[] bytes, long span) {
        Form form = byLength[Span.length(span) > LONGEST ? 0 : Span.length(span)];
        ClockDigits digits = form.digits;
        int ms = digits == null ? ClockDigits.OUT_OF_RANGE : digits.ms(bytes, Span.from(span));
        if (digits == null || ms == ClockDigits.OUT_OF_RANGE) {
            return readSlowly(form, bytes, span);
        }
        long differences = 0;
        for (int word = 0; word < form.hour.length; word++) {
            differences |= digits.rest(bytes, Span.from(span), word) ^ form.hour[word];
        }
        if (differences != 0 || form.start == Memo.UNKNOWN) {
            moveToHour(form, digits, bytes, span);
        }
        return form.start == Stamp.UNREAD ? readSlowly(form, bytes, span) : Stamp.plus(form.start, ms);
    }

    private void moveToHour(Form form, ClockDigits digits, byte[] bytes, long span) {
        for (int word = 0; word < form.hour.length; word++) {
            form.hour[word] = digits.rest(bytes, Span.from(span), word);
            key.putLong(word * Long.BYTES, form.hour[word]);
        }
        long hour = Span.of(0, Span.length(span));
        form.start = hours.get(form.number, key.array(), hour);
        if (form.start == Memo.UNKNOWN) {
            form.start = digits.start(copy(bytes, span), general);
            hours.put(form.number, key.array(), hour, form.start);
        }
    }

    private long readSlowly(Form form, byte[] bytes, long span) {
        long stamp = blanks.get(bytes, span);
        if (stamp != Memo.UNKNOWN) {
            return stamp;
        }
        stamp = general.applyAsLong(new String(bytes, Span.from(span), Span.length(span), UTF_8));
        if (stamp == Stamp.NEVER || stamp == Stamp.BLANK) {
            blanks.put(bytes, span, stamp);
        } else if (stamp != Stamp.UNREAD && Span.length(span) <= LONGEST && --form.untilLearnt == 0) {
            ClockDigits digits = new ClockDigits(copy(bytes, span), general);
            form.digits = digits;
            form.number = ++forms;
            form.untilLearnt = MOST_MISFITS;
            form.hour = new long[digits.words()];
            form.start = Memo.UNKNOWN;
        }
        return stamp;
    }

    private static byte[] copy(byte[] bytes, long span) {
        return Arrays.copyOfRange(bytes, Span.from(span), Span.to(span));
    }
}
