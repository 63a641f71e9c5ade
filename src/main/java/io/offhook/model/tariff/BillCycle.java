package io.offhook.model.tariff;

import java.time.LocalDate;
import java.time.YearMonth;

/** Billing periods. Each starts on the bill day and is named after the month it starts in. */
public record BillCycle(int billDay) {
    public YearMonth periodOf(int epochDay) {
        return YearMonth.from(LocalDate.ofEpochDay(epochDay).minusDays(billDay - 1));
    }

    public LocalDate firstDay(YearMonth period) {
        return period.atDay(billDay);
    }

    public LocalDate lastDay(YearMonth period) {
        return billDate(period).minusDays(1);
    }

    public LocalDate billDate(YearMonth period) {
        return firstDay(period.plusMonths(1));
    }
}
