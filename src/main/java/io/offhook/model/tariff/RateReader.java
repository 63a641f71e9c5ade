package io.offhook.model.tariff;

import io.offhook.model.call.Direction;
import io.offhook.model.call.Routing;
import io.offhook.model.call.States;
import io.offhook.text.Labels;
import io.offhook.text.TypedValues;
import io.offhook.text.YamlMap;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the {@code rates} of a tariff or contract. */
final class RateReader {
    /** Two rates of one element must differ in one of these. */
    private record Scope(
            Element element,
            int fromDay,
            String state,
            String territory,
            @Nullable Routing routing,
            String direction,
            String traffic) {}

    private static final String[] DIRECTIONS = {"originating", "terminating", "both"};
    private static final String[] TRAFFIC = {"toll-free", "not-toll-free", "all"};

    private RateReader() {}

    /** A state rate prices originating minutes that are not toll-free unless it says otherwise; a federal one, all. */
    static List<Rate> read(YamlMap file, boolean state, int carrier) {
        List<Rate> rates = new ArrayList<>();
        Set<Scope> scopes = new HashSet<>();
        for (YamlMap row : file.maps("rates")) {
            row.only(
                    "element",
                    "rate",
                    "from",
                    "until",
                    "section",
                    "state",
                    "territory",
                    "routing",
                    "direction",
                    "traffic");
            Element element = row.requiredChoice("element", Element.values());
            String direction = row.choice("direction", DIRECTIONS).orElse(state ? "originating" : "both");
            String traffic =
                    row.choice("traffic", TRAFFIC).orElse(state && element.isPerMinute() ? "not-toll-free" : "all");
            Rate rate = new Rate(
                    element,
                    row.required("rate", typed -> TypedValues.decimal(typed.replace("$", "")))
                            .stripTrailingZeros(),
                    day(row, "from", Integer.MIN_VALUE),
                    day(row, "until", Integer.MAX_VALUE),
                    name(file),
                    row.text("section"),
                    carrier,
                    row.optional("state", States::parse).orElse(""),
                    row.text("territory"),
                    row.choice("routing", Routing.values()).orElse(element == Element.TANDEM ? Routing.TANDEM : null),
                    Labels.find(Direction.values(), direction).orElse(null),
                    traffic.equals("all") ? null : traffic.equals("toll-free"));
            if (!scopes.add(new Scope(
                    element, rate.fromDay(), rate.state(), rate.territory(), rate.routing(), direction, traffic))) {
                throw row.mistake(
                        "element", "a second " + element + " rate with the same date and conditions: remove one");
            }
            rates.add(rate);
        }
        return List.copyOf(rates);
    }

    static String name(YamlMap file) {
        return file.has("name") ? file.text("name") : file.required("id");
    }

    static int day(YamlMap map, String name, int otherwise) {
        return map.optional(name, TypedValues::date)
                .map(date -> (int) date.toEpochDay())
                .orElse(otherwise);
    }
}
