package io.offhook.input.plan;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.reader.CsvReader;
import io.offhook.testing.VariedCells;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads the calls of {@link PlanTest} with FastCSV, Jackson and {@code java.time} alone. It knows only records in which
 * nothing is odd, and throws {@link Odd} for any other.
 */
final class PlainCalls {
    private static final String NUMBER = "(?:\\+?1)?((?:602|303|212)55501\\d\\d)";
    private static final Map<String, ZoneId> ZONES =
            Map.of("PHX", ZoneId.of("America/Phoenix"), "DEN", ZoneId.of("America/Denver"));

    private PlainCalls() {}

    /** A number is empty if it is not of ten plain digits, and a time that the call lacks is null. */
    record Call(String place, String calling, String called, Instant seized, Instant answered, Instant released) {}

    static final class Odd extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** @param clocks the forms that a time may have, besides ISO 8601 and seconds since 1970 */
    static Call ofOwnColumns(Map<String, String> cells, List<String> clocks) {
        Map.of(
                        "event",
                        "",
                        "features",
                        "",
                        "carrier",
                        "|0288|222",
                        "oli",
                        "|0|24",
                        "circuit",
                        "\\d{0,7}",
                        "id",
                        "[\\w@.-]*")
                .forEach((column, usual) -> part(cells.getOrDefault(column, ""), "(" + usual + ")"));
        Stream.of("calling", "called", "charge_number", "jip", "dialed", "lrn")
                .forEach(column -> part(cells.getOrDefault(column, ""), "([^eE]*)"));
        String office = part(cells.get("end_office"), "(PHX|DEN)");
        Function<String, Instant> time = column -> time(cells.getOrDefault(column, ""), ZONES.get(office), clocks);
        time(cells.getOrDefault("acknowledged", ""), ZONES.get(office), clocks);
        return call(
                office + " " + part(cells.get("trunk_group"), "([123])") + " "
                        + part(cells.get("direction"), "(?i)(originating|terminating)"),
                cells.getOrDefault("calling", ""),
                cells.getOrDefault("called", ""),
                time.apply("seized"),
                time.apply("answered"),
                time.apply("released"));
    }

    static Call ofAsterisk(List<String> cells) {
        require(cells.size() == 16 || cells.size() == 18);
        boolean incoming = part(cells.get(3), "(?i)(from|to)-carrier").equalsIgnoreCase("from");
        Function<Integer, Instant> time = column -> time(cells.get(column), ZONES.get("PHX"), List.of());
        Instant answered = time.apply(10);
        require(answered == null || answered.plusSeconds(60).equals(time.apply(11)));
        return call(
                "PHX " + part(cells.get(incoming ? 5 : 6), "SIP/([12])-[0-9a-f]{8}")
                        + (incoming ? " terminating" : " originating"),
                cells.get(1),
                cells.get(2),
                time.apply(9),
                answered,
                answered == null
                        ? time.apply(11)
                        : answered.plusSeconds(Long.parseLong(part(cells.get(13), "(6[01])"))));
    }

    static Call ofVendor(List<String> cells) {
        require(cells.size() == 11
                && cells.get(0).equalsIgnoreCase("CALL")
                && cells.get(10).isEmpty());
        require(cells.get(7).matches("5([.,]0)?") && cells.get(8).matches("(0:0)?1:00"));
        Instant seized = time(cells.get(5) + " " + cells.get(6), ZONES.get("DEN"), List.of("dd.MM.uuuu HH:mm:ss"));
        require(seized != null && cells.get(9).equals(Long.toString(seized.getEpochSecond() + 65)));
        return call(
                part(cells.get(1), "(?i)(PHX|DEN)")
                        + (part(cells.get(2), "(IN-1|OUT-2)").equals("IN-1") ? " 1 terminating" : " 2 originating"),
                cells.get(3),
                cells.get(4),
                seized,
                seized.plusSeconds(5),
                seized.plusSeconds(65));
    }

    static List<String> csv(String record, char delimiter) {
        String quotedOrPlain = "(\"([^\"\r\n]|\"\")*\"|[^\"\r\n" + delimiter + "]*)";
        part(record, "(" + quotedOrPlain + "([" + delimiter + "]" + quotedOrPlain + ")*)\r?\n");
        return CsvReader.builder().fieldSeparator(delimiter).ofCsvRecord(record).stream()
                .flatMap(row -> row.getFields().stream())
                .map(String::strip)
                .toList();
    }

    static Map<String, String> named(List<String> header, List<String> cells) {
        require(cells.size() == header.size());
        return IntStream.range(0, cells.size()).boxed().collect(Collectors.toMap(header::get, cells::get));
    }

    static Map<String, String> json(String record) {
        try {
            part(record, "(\\{.*\\})\r?\n");
            Map<String, String> cells = new HashMap<>();
            new ObjectMapper()
                    .readTree(record)
                    .properties()
                    .forEach(cell -> cells.put(cell.getKey(), cell.getValue().asText()));
            require(VariedCells.COLUMNS.containsAll(cells.keySet()));
            return cells;
        } catch (JsonProcessingException damaged) {
            throw new Odd();
        }
    }

    private static Call call(
            String place, String calling, String called, Instant seized, Instant answered, Instant released) {
        require(seized != null && released != null && !(calling + called).contains("E+"));
        return new Call(place.toLowerCase(Locale.ROOT), number(calling), number(called), seized, answered, released);
    }

    private static String number(String cell) {
        return cell.matches(NUMBER) ? part(cell, NUMBER) : "";
    }

    /** One in an hour that the clocks skip or repeat is odd. */
    private static Instant time(String cell, ZoneId zone, List<String> clocks) {
        if (cell.isEmpty()) {
            return null;
        } else if (cell.matches("17\\d{8}")) {
            return Instant.ofEpochSecond(Long.parseLong(cell));
        }
        for (String form : Stream.concat(
                        clocks.stream(), Stream.of("uuuu-MM-dd HH:mm:ss", "uuuu-MM-dd'T'HH:mm:ss[.SSS]XXX"))
                .toList()) {
            try {
                Object time = new DateTimeFormatterBuilder()
                        .appendPattern(form)
                        .toFormatter(Locale.US)
                        .withResolverStyle(ResolverStyle.STRICT)
                        .parseBest(cell, ZonedDateTime::from, LocalDateTime::from);
                if (time instanceof LocalDateTime local) {
                    require(zone.getRules().getValidOffsets(local).size() == 1);
                    time = local.atZone(zone);
                }
                require(((ZonedDateTime) time).getYear() == 2026);
                return ((ZonedDateTime) time).toInstant();
            } catch (DateTimeParseException anotherForm) {
                // The next may fit.
            }
        }
        throw new Odd();
    }

    private static String part(String cell, String pattern) {
        Matcher matcher = Pattern.compile(pattern).matcher(String.valueOf(cell));
        require(matcher.matches());
        return matcher.group(1);
    }

    private static void require(boolean usual) {
        if (!usual) {
            throw new Odd();
        }
    }
}
