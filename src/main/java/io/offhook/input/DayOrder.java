package io.offhook.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.PassingSink;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Mappings;
import io.offhook.model.call.Times;
import io.offhook.text.Mistake;
import java.time.LocalDate;
import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Settles whether a stream's dates such as 02/03/2026 have the day first. Until one shows it, its chunks are held back,
 * since the first may come on the last line. A switch's connection may never end, so there a date that is today's when it is
 * read month first settles it too.
 */
final class DayOrder extends PassingSink {
    private static final Pattern DATE =
            Pattern.compile("(?<![\\d/-])(\\d{1,2})[-/](\\d{1,2})[-/](\\d{4}|\\d\\d)\"?[T ,;\\t|]+\"?\\d{1,2}:");
    private static final int BYTES_SAMPLED = 4096;
    private static final int MONTHS = 12;
    private static final long PATIENCE_MS = 5000;

    private enum State {
        UNSEEN,
        HOLDING,
        MONTH_FIRST,
        DAY_FIRST
    }

    private final Source source;
    private final Mappings mappings;
    private final BitSet firsts = new BitSet();
    private final BitSet seconds = new BitSet();
    private final HeldChunks held = new HeldChunks();
    private State state = State.UNSEEN;
    private String sampledHeader = "";
    private int bytesSampled;
    private boolean sawUnequalParts;
    private boolean sawToday;
    private long remarkAtMs;

    DayOrder(Source source, Mappings mappings, ChunkSink output) {
        super(output);
        this.source = source;
        this.mappings = mappings;
    }

    @Override
    public void onChunk(Chunk chunk) {
        if (state == State.UNSEEN && hasSuchDates(chunk)) {
            state = State.HOLDING;
            remarkAtMs = nowMs() + PATIENCE_MS;
        }
        if (state == State.HOLDING) {
            look(chunk);
            state = isDayFirst() || isMonthFirst() || sawToday ? decide() : state;
        }
        // While every date reads the same both ways, nothing is in doubt yet.
        boolean inDoubt = state == State.HOLDING && sawUnequalParts;
        if (inDoubt || !held.isEmpty()) {
            held.add(chunk);
            catchUp();
        } else {
            pass(chunk);
        }
    }

    /** Looks at the start of the stream, and of each file that is joined to it under another header. */
    private boolean hasSuchDates(Chunk chunk) {
        Layout layout = chunk.layout();
        if (!layout.header().equals(sampledHeader)) {
            sampledHeader = layout.header();
            bytesSampled = 0;
        }
        if (bytesSampled >= BYTES_SAMPLED || !hasOwnDates(layout)) {
            return false;
        }
        String sample = text(chunk, BYTES_SAMPLED - bytesSampled);
        bytesSampled += sample.length();
        return DATE.matcher(sample).find();
    }

    private boolean hasOwnDates(Layout layout) {
        return layout.format() == Format.CSV
                || layout.format() == Format.JSONL
                || (layout.format() == Format.MAPPED
                        && mappings.find(layout.mapping())
                                .filter(Mapping::hasTimeFormats)
                                .isEmpty());
    }

    private static String text(Chunk chunk, int most) {
        return new String(chunk.bytes(), 0, Math.min(most, chunk.length()), ISO_8859_1);
    }

    /** A date with neither part a month says nothing. */
    private void look(Chunk chunk) {
        for (Matcher date = DATE.matcher(text(chunk, chunk.length())); date.find(); ) {
            int first = Integer.parseInt(date.group(1));
            int second = Integer.parseInt(date.group(2));
            if (Math.min(first, second) <= MONTHS && Math.max(first, second) <= 31) {
                firsts.set(first);
                seconds.set(second);
                sawUnequalParts |= first != second;
                // A date such as 03/03 reads the same both ways, so it shows nothing.
                sawToday |= source.live() && first != second && isToday(first, second, Integer.parseInt(date.group(3)));
            }
        }
    }

    /** Yesterday in UTC is still today in America. */
    private boolean isToday(int month, int day, int year) {
        LocalDate today = LocalDate.ofEpochDay(nowMs() / Times.DAY_MS);
        return Stream.of(today, today.minusDays(1))
                .anyMatch(each -> each.getMonthValue() == month
                        && each.getDayOfMonth() == day
                        && each.getYear() % 100 == year % 100);
    }

    private boolean isDayFirst() {
        return firsts.length() > MONTHS + 1;
    }

    private boolean isMonthFirst() {
        return seconds.length() > MONTHS + 1;
    }

    private State decide() {
        if (isDayFirst() && isMonthFirst()) {
            throw new Mistake(source.name()
                    + ": some of its dates are day-first and some month-first: write them all as 2026-03-31");
        }
        if (isDayFirst()) {
            output.remark(source.name(), "its dates are read day-first, since some can be nothing else");
            return State.DAY_FIRST;
        }
        if (!isMonthFirst() && firsts.cardinality() > Math.max(1, seconds.cardinality())) {
            output.remark(
                    source.name(),
                    "read month-first, its dates scatter over " + firsts.cardinality()
                            + " months. If they are day-first, withdraw this load, and give the file a mapping with a time format");
        }
        return State.MONTH_FIRST;
    }

    private void pass(Chunk chunk) {
        output.onChunk(state == State.DAY_FIRST ? chunk.laidOut(chunk.layout().withDayFirst()) : chunk);
    }

    boolean isBehind() {
        return state != State.HOLDING && !held.isEmpty();
    }

    /** Passes on what was held, as far as the order is settled and there is room. */
    void catchUp() {
        while (isBehind() && !output.isFull()) {
            pass(held.remove(nowMs()));
        }
        if (state == State.HOLDING && !held.isEmpty() && source.live() && nowMs() > remarkAtMs) {
            remarkAtMs = Long.MAX_VALUE;
            output.remark(
                    source.name(),
                    "its dates may be day-first or month-first, so its records are not acknowledged until one shows which, or the"
                            + " connection ends. To spare it the wait, give it a mapping with a time format");
        }
    }

    /** At the stream's end, passes on one chunk that was held, and says whether none is left. */
    boolean finishSome() {
        state = state == State.HOLDING ? decide() : state;
        if (!held.isEmpty()) {
            pass(held.remove(nowMs()));
        }
        return held.isEmpty();
    }

    void close() {
        held.close();
    }
}
