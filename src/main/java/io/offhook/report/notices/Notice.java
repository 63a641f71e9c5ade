package io.offhook.report.notices;

import java.math.BigDecimal;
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
        String message) {}
