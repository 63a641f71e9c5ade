package io.offhook.text;

import java.util.Optional;
import java.util.function.Function;

/** Named values from a table's row, a YAML mapping or a request, with errors that point at them. */
public interface Fields {
    /** The trimmed value, empty where blank or absent. */
    String text(String name);

    Mistake mistake(String name, String problem);

    default <T> Optional<T> optional(String name, Function<String, T> parse) {
        String value = text(name);
        try {
            return value.isEmpty() ? Optional.empty() : Optional.of(parse.apply(value));
        } catch (IllegalArgumentException wrong) {
            throw mistake(name, name + " is " + Labels.quote(value) + ": " + wrong.getMessage());
        }
    }

    default <T> T required(String name, Function<String, T> parse) {
        return optional(name, parse).orElseThrow(() -> mistake(name, name + " is missing: fill it in"));
    }

    default String required(String name) {
        return required(name, value -> value);
    }

    default <T> Optional<T> choice(String name, T[] values) {
        return optional(name, typed -> Labels.parse(values, typed));
    }

    default <T> T requiredChoice(String name, T[] values) {
        return required(name, typed -> Labels.parse(values, typed));
    }

    default int whole(String name, int least, int most, int otherwise) {
        return optional(name, value -> TypedValues.whole(value, least, most)).orElse(otherwise);
    }

    default boolean flag(String name, boolean otherwise) {
        return optional(name, TypedValues::yesOrNo).orElse(otherwise);
    }
}
