package io.offhook.input.lines;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.model.call.Times;
import io.offhook.text.Mistake;
import java.time.LocalDate;
import java.util.BitSet;
import java.util.stream.Stream;

/** What the dates of one kind of file, such as 02/03/2026, have shown of which part is the day. */
final class DateSigns {
    private static final int BYTES_OF_THE_START = 4096;

    private static final int MONTHS = 12;

    enum Order {
        /** Every date so far reads the same both ways. */
        MOOT,
        IN_DOUBT,
        MONTH_FIRST,
        DAY_FIRST
    }

    private final Source source;
    private final ChunkSink output;
    private final BitSet firsts = new BitSet();
    private final BitSet seconds = new BitSet();
    private Order order = Order.MOOT;
    private int bytesSampled;
    private boolean hasSuchDates;

    DateSigns(Source source, ChunkSink output) {
        this.source = source;
        this.output = output;
    }

    Order order() {
        return order;
    }

    void look(Chunk chunk) {
        if (order == Order.MONTH_FIRST || order == Order.DAY_FIRST || !(hasSuchDates || showsSuchDates(chunk))) {
            return;
        }
        hasSuchDates = true;
        boolean sawToday = false;
        for (SlashedDates.Date date : SlashedDates.in(chunk.bytes(), 0, chunk.length())) {
            int first = date.first();
            int second = date.second();
            // A date with neither part a month says nothing.
            if (Math.min(first, second) <= MONTHS && Math.max(first, second) <= 31) {
                firsts.set(first);
                seconds.set(second);
                order = first == second ? order : Order.IN_DOUBT;
                sawToday |= source.live() && first != second && isToday(first, second, date.year());
            }
        }
        if (isDayFirst() || isMonthFirst() || sawToday) {
            settle();
        }
    }

    /** To search every byte would slow all other files down. Joined files may change their form, so each chunk's last line is searched too. */
    private boolean showsSuchDates(Chunk chunk) {
        int head = Math.min(chunk.length(), BYTES_OF_THE_START - bytesSampled);
        bytesSampled += head;
        return !SlashedDates.in(chunk.bytes(), 0, head).isEmpty()
                || !SlashedDates.in(chunk.bytes(), lastLineStart(chunk), chunk.length())
                        .isEmpty();
    }

    static int lastLineStart(Chunk chunk) {
        int start = Math.max(0, chunk.length() - 1);
        while (start > 0 && chunk.bytes()[start - 1] != '\n') {
            start--;
        }
        return start;
    }

    /** Yesterday in UTC may still be today in America. */
    private boolean isToday(int month, int day, int year) {
        LocalDate today = LocalDate.ofEpochDay(output.nowMs() / Times.DAY_MS);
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

    /** Month first, unless a date has shown otherwise. */
    void settle() {
        if (order != Order.IN_DOUBT) {
            return;
        }
        if (isDayFirst() && isMonthFirst()) {
            throw new Mistake(source.name()
                    + ": some of its dates are day-first and some month-first: write them all as 2026-03-31");
        }
        order = isDayFirst() ? Order.DAY_FIRST : Order.MONTH_FIRST;
        if (isDayFirst()) {
            output.remark(source.name(), "its dates are read day-first, since some can be nothing else");
        } else if (!isMonthFirst() && firsts.cardinality() > Math.max(1, seconds.cardinality())) {
            output.remark(
                    source.name(),
                    "read month-first, its dates scatter over " + firsts.cardinality()
                            + " months. If they are day-first, withdraw this load, and give the file a mapping with a time format");
        }
    }
}
