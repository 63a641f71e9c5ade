package io.offhook.text;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads values as people type them. Each method throws an {@link IllegalArgumentException} that says what to write. */
public final class TypedValues {
    private static final Pattern SCIENTIFIC = Pattern.compile("[0-9]([.,][0-9]+)?[eE]\\+[0-9]{1,2}");
    private static final List<Pattern> DATES = Stream.of(
                    "(?<y>\\d{4})[-/.](?<m>\\d{1,2})[-/.](?<d>\\d{1,2})",
                    "(?<y>\\d{4})(?<m>\\d{2})(?<d>\\d{2})",
                    "(?<m>\\d{1,2})[-/](?<d>\\d{1,2})[-/](?<y>\\d{4}|\\d{2})",
                    "(?<m>[A-Za-z]{3,9})\\.? (?<d>\\d{1,2}),? (?<y>\\d{4})",
                    "(?<d>\\d{1,2})[- ](?<m>[A-Za-z]{3,9})[- ](?<y>\\d{4}|\\d{2})")
            .map(Pattern::compile)
            .toList();
    private static final Pattern MIDNIGHT = Pattern.compile("[T ](0?0:00(:00)?|12:00(:00)? ?[Aa][Mm])$");
    private static final Pattern DECIMAL = Pattern.compile("\\d{1,12}([.,]\\d{0,18})?|[.,]\\d{1,18}");
    private static final Pattern THOUSANDS = Pattern.compile("[1-9]\\d{0,2}(,\\d{3})+");

    private TypedValues() {}

    /** Whether a spreadsheet has rounded a long number to something like 6.03E+09. */
    public static boolean isRounded(String value) {
        return SCIENTIFIC.matcher(value).matches();
    }

    /** Whether it is a database's word for no value. */
    public static boolean isNull(String value) {
        return value.equalsIgnoreCase("NULL") || value.equals("\\N");
    }

    public static LocalDate date(String value) {
        String day = MIDNIGHT.matcher(value).replaceFirst("");
        for (Pattern form : DATES) {
            Matcher parts = form.matcher(day);
            if (parts.matches()) {
                return date(parts.group("y"), parts.group("m"), parts.group("d"));
            }
        }
        throw new IllegalArgumentException("write a date as 2026-03-31 or 3/31/2026");
    }

    private static LocalDate date(String year, String month, String day) {
        try {
            int century = year.length() == 2 ? 2000 : 0;
            return LocalDate.of(century + Integer.parseInt(year), month(month), Integer.parseInt(day));
        } catch (DateTimeException impossible) {
            throw new IllegalArgumentException(
                    "no such date; write it as 2026-03-31, or month first as 3/31/2026", impossible);
        }
    }

    private static int month(String typed) {
        if (Character.isDigit(typed.charAt(0))) {
            return Integer.parseInt(typed);
        }
        return Arrays.stream(Month.values())
                .filter(month -> month.name().startsWith(typed.toUpperCase(Locale.ROOT)))
                .mapToInt(Month::getValue)
                .findFirst()
                .orElse(0);
    }

    /** A number of zero or more, with a decimal point or comma. */
    public static BigDecimal decimal(String value) {
        if (THOUSANDS.matcher(value).matches()) {
            throw new IllegalArgumentException("its comma could mark thousands or decimals; write it without one");
        }
        if (!DECIMAL.matcher(value).matches()) {
            throw new IllegalArgumentException("write a plain number, zero or more");
        }
        return new BigDecimal(value.replace(',', '.'));
    }

    public static int whole(String value, int least, int most) {
        String digits = THOUSANDS.matcher(value).matches() ? value.replace(",", "") : value;
        if (DECIMAL.matcher(digits).matches()) {
            BigDecimal number = decimal(digits).stripTrailingZeros();
            if (number.scale() <= 0 && number.longValue() >= least && number.longValue() <= most) {
                return number.intValue();
            }
        }
        throw new IllegalArgumentException("write a whole number from " + least + " to " + most);
    }

    public static BigDecimal percent(String value) {
        boolean marked = value.endsWith("%");
        BigDecimal percent =
                decimal(marked ? value.substring(0, value.length() - 1).strip() : value);
        if (percent.compareTo(BigDecimal.valueOf(100)) > 0) {
            throw new IllegalArgumentException("write a percentage from 0 to 100");
        }
        if (!marked && percent.signum() > 0 && percent.compareTo(BigDecimal.ONE) < 0) {
            throw new IllegalArgumentException("it could be a fraction or a percentage; write it with a % sign");
        }
        return percent;
    }

    public static boolean yesOrNo(String value) {
        return switch (Labels.fold(value)) {
            case "yes", "y", "true", "1" -> true;
            case "no", "n", "false", "0" -> false;
            default -> throw new IllegalArgumentException("write yes or no");
        };
    }

    public static ZoneId zone(String value) {
        if (ZoneId.getAvailableZoneIds().contains(value)) {
            return ZoneId.of(value);
        }
        return ZoneId.getAvailableZoneIds().stream()
                .filter(id -> id.equalsIgnoreCase(value.replace(' ', '_')))
                .findFirst()
                .map(ZoneId::of)
                .orElseThrow(() -> new IllegalArgumentException("write an IANA zone such as America/Denver"));
    }

    public static YearMonth period(String value) {
        if (!value.matches("\\d{4}-(0[1-9]|1[0-2])")) {
            throw new IllegalArgumentException("write a period as 2026-03");
        }
        return YearMonth.of(Integer.parseInt(value.substring(0, 4)), Integer.parseInt(value.substring(5)));
    }
}
