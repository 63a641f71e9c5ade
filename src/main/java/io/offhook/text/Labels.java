package io.offhook.text;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** How constants are spelled in files and reports: {@code TOLL_FREE} is {@code toll-free}. */
public final class Labels {
    private static final ClassValue<List<String>> OF_EACH = new ClassValue<>() {
        @Override
        protected List<String> computeValue(Class<?> type) {
            return Arrays.stream(type.getEnumConstants())
                    .map(value ->
                            ((Enum<?>) value).name().toLowerCase(Locale.ROOT).replace('_', '-'))
                    .toList();
        }
    };

    private Labels() {}

    public static String of(Enum<?> value) {
        return OF_EACH.get(value.getDeclaringClass()).get(value.ordinal());
    }

    /** The form in which typed words are compared: case, spaces and punctuation do not count. */
    public static String fold(String typed) {
        StringBuilder folded = new StringBuilder(typed.length());
        for (int i = 0; i < typed.length(); i++) {
            char letter = typed.charAt(i);
            if (Character.isLetterOrDigit(letter)) {
                folded.append(Character.toLowerCase(letter));
            }
        }
        return folded.toString();
    }

    /** Finds the value that prints as the typed word. */
    public static <T> Optional<T> find(T[] values, String typed) {
        String folded = fold(typed);
        return Arrays.stream(values)
                .filter(value -> fold(value.toString()).equals(folded))
                .findFirst();
    }

    /** As {@link #find}, but throws an {@link IllegalArgumentException} that lists the choices. */
    public static <T> T parse(T[] values, String typed) {
        return find(values, typed).orElseThrow(() -> new IllegalArgumentException("use one of " + list(values)));
    }

    public static String list(Object[] values) {
        return Arrays.stream(values).map(Object::toString).collect(joining(", "));
    }

    /** Shows a user's value inside a message, short and on one line. */
    public static String quote(String value) {
        return "'" + printable(value.length() > 60 ? value.substring(0, 60) + "..." : value) + "'";
    }

    /** Replaces control characters, so that a user's text cannot steer a terminal or forge a log line. */
    public static String printable(String value) {
        StringBuilder safe = new StringBuilder(value.length());
        value.chars().forEach(letter -> safe.append(Character.isISOControl(letter) ? '?' : (char) letter));
        return safe.toString();
    }
}
