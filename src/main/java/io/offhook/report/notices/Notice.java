package io.offhook.report.notices;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import org.jspecify.annotations.Nullable;

/**
 * Something a person should look into. It never changes a bill.
 *
 * @param period null if it concerns none in particular
 * @param minutes the minutes at stake, where they can be told
 */
public record Notice(
        NoticeKind kind,
        @Nullable YearMonth period,
        int carrier,
        String endOffice,
        @Nullable BigDecimal minutes,
        String message,
        String trunkGroup,
        @Nullable LocalDate from,
        @Nullable LocalDate to) {
    /** One about no trunk group or days in particular. */
    public Notice(
            NoticeKind kind,
            @Nullable YearMonth period,
            int carrier,
            String endOffice,
            @Nullable BigDecimal minutes,
            String message) {
        this(kind, period, carrier, endOffice, minutes, message, "", null, null);
    }

    Notice on(String group) {
        return new Notice(kind, period, carrier, endOffice, minutes, message, group, from, to);
    }

    Notice during(int firstDay, int lastDay) {
        return new Notice(
                kind,
                period,
                carrier,
                endOffice,
                minutes,
                message,
                trunkGroup,
                LocalDate.ofEpochDay(firstDay),
                LocalDate.ofEpochDay(lastDay));
    }
}
