package io.offhook.report.coverage;

import java.time.DayOfWeek;
import java.time.LocalDate;

/** The days on which a US network may be as quiet as on a weekend. */
final class Holidays {
    private Holidays() {}

    static boolean isWeekend(int day) {
        return LocalDate.ofEpochDay(day).getDayOfWeek().compareTo(DayOfWeek.SATURDAY) >= 0;
    }

    /** The federal holidays and the weekdays that stand in for them, the day after Thanksgiving, and the two eves. */
    static boolean isHoliday(int day) {
        LocalDate date = LocalDate.ofEpochDay(day);
        DayOfWeek weekday = date.getDayOfWeek();
        return hasFixedDate(date)
                || (weekday == DayOfWeek.FRIDAY
                        && (hasFixedDate(date.plusDays(1)) || isThanksgiving(date.minusDays(1))))
                || (weekday == DayOfWeek.MONDAY && (hasFixedDate(date.minusDays(1)) || isMondayHoliday(date)))
                || isThanksgiving(date);
    }

    private static boolean hasFixedDate(LocalDate date) {
        return switch (100 * date.getMonthValue() + date.getDayOfMonth()) {
            case 101, 619, 704, 1111, 1224, 1225, 1231 -> true;
            default -> false;
        };
    }

    private static boolean isMondayHoliday(LocalDate monday) {
        return switch (monday.getMonth()) {
            case JANUARY, FEBRUARY -> week(monday) == 3;
            case MAY -> monday.getDayOfMonth() > 24;
            case SEPTEMBER -> week(monday) == 1;
            case OCTOBER -> week(monday) == 2;
            default -> false;
        };
    }

    private static boolean isThanksgiving(LocalDate date) {
        return date.getMonthValue() == 11 && date.getDayOfWeek() == DayOfWeek.THURSDAY && week(date) == 4;
    }

    private static int week(LocalDate date) {
        return (date.getDayOfMonth() + 6) / 7;
    }
}
