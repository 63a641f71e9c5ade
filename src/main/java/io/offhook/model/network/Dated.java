package io.offhook.model.network;

import static java.util.Comparator.comparingInt;

import io.offhook.text.Fields;
import io.offhook.text.TypedValues;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a table that describe one thing, each for its own days. */
public final class Dated<T> {

    /** Both days count. */
    public record Days(int from, int until) {
        public static final Days ALL = new Days(Integer.MIN_VALUE, Integer.MAX_VALUE);

        public static Days read(Fields row) {
            Days days = new Days(day(row, "from", ALL.from), day(row, "until", ALL.until));
            if (days.until < days.from) {
                throw row.mistake("until", "until is before from: correct one");
            }
            return days;
        }

        private static int day(Fields row, String name, int otherwise) {
            return row.optional(name, TypedValues::date)
                    .map(date -> (int) date.toEpochDay())
                    .orElse(otherwise);
        }

        public boolean has(int day) {
            return from <= day && day <= until;
        }

        public boolean overlaps(Days other) {
            return from <= other.until && other.from <= until;
        }
    }

    private record Row<T>(Days days, T value) {}

    private final List<Row<T>> rows = new ArrayList<>();

    /** False, with nothing added, if an earlier row has any of the days. */
    public boolean add(Days days, T value) {
        if (rows.stream().anyMatch(row -> row.days.overlaps(days))) {
            return false;
        }
        rows.add(new Row<>(days, value));
        rows.sort(comparingInt(row -> row.days.from));
        return true;
    }

    public @Nullable T on(int day) {
        for (int i = 0; i < rows.size(); i++) {
            if (rows.get(i).days.has(day)) {
                return rows.get(i).value;
            }
        }
        return null;
    }

    /** The row of a day, else the last one before it, else the first. */
    public T near(int day) {
        int i = rows.size() - 1;
        while (i > 0 && rows.get(i).days.from > day) {
            i--;
        }
        return rows.get(i).value;
    }
}
