package io.offhook.input.mapped;

import io.offhook.input.cell.Span;
import io.offhook.text.Labels;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A user's regular expression, whose work on a cell is bounded by a count of steps, and so the same on every run. */
public final class BoundedPattern {
    private static final long FEWEST_STEPS = 1_000_000;
    private static final long MOST_STEPS = 300_000_000;

    /** A repeated group recurses for each character. This is address space, and is used only as far as needed. */
    private static final long DEEP_STACK_BYTES = 512 << 20;

    private final Pattern pattern;

    BoundedPattern(String text, int flags) {
        this.pattern = Pattern.compile(text, flags);
    }

    public BoundedPattern(String text) {
        this(text, 0);
    }

    /** How many steps it may take on a cell. A search that tries every start, each to the end, is slow but sound. */
    public static long stepsFor(String cell) {
        return FEWEST_STEPS + 2L * cell.length() * cell.length();
    }

    public String text() {
        return pattern.pattern();
    }

    public boolean matches(String cell, long steps) {
        return run(cell, steps, Matcher::matches);
    }

    /** The first group of the first match, or all of the match if there is no group; empty if there is none. */
    public String extract(String cell, long steps) {
        long found = locate(cell, steps);
        return cell.substring(Span.from(found), Span.to(found));
    }

    /** Where {@link #extract}'s value lies, as a {@link Span} of the cell's characters. */
    public long locate(String cell, long steps) {
        return run(cell, steps, found -> {
            int group = Math.min(1, found.groupCount());
            return found.find() && found.start(group) >= 0 ? Span.of(found.start(group), found.end(group)) : Span.EMPTY;
        });
    }

    /** False if it takes too long to tell. */
    boolean isFoundIn(String line) {
        try {
            return run(line, stepsFor(line), Matcher::find);
        } catch (IllegalArgumentException tooLong) {
            return false;
        }
    }

    private <T> T run(String cell, long steps, Function<Matcher, T> use) {
        Supplier<T> attempt = () -> use.apply(pattern.matcher(new CountedText(cell, Math.min(MOST_STEPS, steps))));
        try {
            return attempt.get();
        } catch (StackOverflowError shallow) {
            return onDeepStack(attempt, cell);
        }
    }

    private <T> T onDeepStack(Supplier<T> attempt, String cell) {
        try {
            return CompletableFuture.supplyAsync(
                            attempt, task -> new Thread(null, task, "offhook-pattern", DEEP_STACK_BYTES).start())
                    .join();
        } catch (CompletionException tooDeep) {
            throw tooMuchWork(cell);
        }
    }

    private IllegalArgumentException tooMuchWork(String cell) {
        return new IllegalArgumentException("the mapping's pattern " + Labels.quote(pattern.pattern())
                + " takes too many steps on " + Labels.quote(cell) + ": simplify it, reload and recycle");
    }

    private final class CountedText implements CharSequence {
        private final String text;
        private long stepsLeft;

        CountedText(String text, long steps) {
            this.text = text;
            this.stepsLeft = steps;
        }

        @Override
        public char charAt(int index) {
            if (--stepsLeft < 0) {
                throw tooMuchWork(text);
            }
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int from, int to) {
            return text.substring(from, to);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
