package io.offhook.input.time;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Where the minutes, seconds and fractions stand in the times of one form and length. It knows no form itself. It finds each
 * such digit by changing it in a sample, and seeing how far the general parser's answer moves.
 */
final class ClockDigits {
    static final int OUT_OF_RANGE = -1;

    private record Digit(int offset, int worthMs, int highest) {}

    private final Digit[] digits;
    private final DigitWord first;
    private final DigitWord[] further;

    /** For each word of the text, the bits that are not those of these digits. */
    private final long[] others;

    private final int highestMs;

    /** @param general gives a {@link Stamp} */
    ClockDigits(byte[] sample, ToLongFunction<String> general) {
        List<Digit> found = new ArrayList<>();
        byte[] kept = new byte[sample.length];
        for (int at = 0; at < sample.length; at++) {
            Digit digit = sample[at] >= '0' && sample[at] <= '9' ? probe(sample, at, general) : null;
            kept[at] = (byte) (digit == null ? -1 : 0);
            if (digit != null) {
                found.add(digit);
            }
        }
        digits = found.toArray(Digit[]::new);
        List<DigitWord> words = new ArrayList<>(List.of(new DigitWord(found.isEmpty() ? 0 : found.get(0).offset)));
        for (Digit digit : found) {
            if (!words.get(words.size() - 1).reaches(digit.offset)) {
                words.add(new DigitWord(digit.offset));
            }
            words.get(words.size() - 1).add(digit.offset, digit.worthMs, digit.highest);
        }
        first = words.remove(0);
        further = words.toArray(DigitWord[]::new);
        others = new long[(sample.length + Long.BYTES - 1) / Long.BYTES];
        Arrays.setAll(others, word -> Hashing.word(kept, word * Long.BYTES, kept.length));
        highestMs =
                found.stream().mapToInt(digit -> digit.worthMs * digit.highest).sum();
    }

    private static @Nullable Digit probe(byte[] sample, int at, ToLongFunction<String> general) {
        long zero = with(sample, at, 0, general);
        long five = with(sample, at, 5, general);
        long worthMs = (Stamp.ms(five) - Stamp.ms(zero)) / 5;
        if (!Stamp.isTime(zero) || worthMs < 0 || worthMs >= Times.HOUR_MS || five != Stamp.plus(zero, 5 * worthMs)) {
            return null;
        }
        return new Digit(at, (int) worthMs, with(sample, at, 9, general) == Stamp.plus(zero, 9 * worthMs) ? 9 : 5);
    }

    private static long with(byte[] sample, int at, int digit, ToLongFunction<String> general) {
        byte[] changed = sample.clone();
        changed[at] = (byte) ('0' + digit);
        return general.applyAsLong(new String(changed, UTF_8));
    }

    int words() {
        return others.length;
    }

    /** A word of a time's text, without these digits. */
    long rest(byte[] bytes, int from, int word) {
        return Hashing.word(bytes, from + word * Long.BYTES) & others[word];
    }

    /** What these digits of a time add up to, or {@link #OUT_OF_RANGE}. */
    int ms(byte[] bytes, int from) {
        long ms = first.ms(bytes, from);
        for (DigitWord word : further) {
            ms += word.ms(bytes, from);
        }
        return ms < 0 ? OUT_OF_RANGE : (int) ms;
    }

    /**
     * The stamp of a time with all these digits at zero. It is {@link Stamp#UNREAD} unless the general parser agrees with
     * {@link #ms} at their highest too, as it does not if the time is in another form, or the clocks change in between.
     */
    long start(byte[] time, ToLongFunction<String> general) {
        long lowest = withAll(time, false, general);
        return Stamp.isTime(lowest) && withAll(time, true, general) == Stamp.plus(lowest, highestMs)
                ? lowest
                : Stamp.UNREAD;
    }

    private long withAll(byte[] time, boolean highest, ToLongFunction<String> general) {
        byte[] changed = time.clone();
        for (Digit digit : digits) {
            changed[digit.offset] = (byte) ('0' + (highest ? digit.highest : 0));
        }
        return general.applyAsLong(new String(changed, UTF_8));
    }
}
