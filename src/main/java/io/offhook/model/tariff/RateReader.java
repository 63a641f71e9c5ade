package io.offhook.model.tariff;

import static java.util.stream.Collectors.joining;

import io.offhook.model.call.Direction;
import io.offhook.model.call.Routing;
import io.offhook.model.call.States;
import io.offhook.model.call.TandemOwner;
import io.offhook.text.Labels;
import io.offhook.text.TypedValues;
import io.offhook.text.YamlMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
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
            String traffic,
            @Nullable TandemOwner tandemOwner) {}

    private static final Element.Unit[] OWN_UNITS = {
        Element.Unit.MINUTE, Element.Unit.MINUTE_MILE, Element.Unit.CALL, Element.Unit.QUERY
    };
    private static final String[] DIRECTIONS = {"originating", "terminating", "both"};
    private static final String[] TRAFFIC = {"toll-free", "not-toll-free", "all"};

    private RateReader() {}

    /** A state rate prices originating minutes that are not toll-free unless it says otherwise; a federal one, all. */
    static List<Rate> read(YamlMap file, boolean state, int carrier) {
        List<Rate> rates = new ArrayList<>();
        Set<Scope> scopes = new HashSet<>();
        Map<String, Element> named = new HashMap<>();
        Element.USUAL.forEach(usual -> named.put(Labels.fold(usual.name()), usual));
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
                    "traffic",
                    "unit",
                    "tandem_owner",
                    "by_billing_percent");
            Element element = element(row, named);
            boolean isTandem = element.equals(Element.TANDEM);
            String direction = row.choice("direction", DIRECTIONS).orElse(state ? "originating" : "both");
            String traffic = row.choice("traffic", TRAFFIC)
                    .orElse(
                            state && (element.isPerMinute() || element.unit() == Element.Unit.CALL)
                                    ? "not-toll-free"
                                    : "all");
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
                    row.choice("routing", Routing.values()).orElse(isTandem ? Routing.TANDEM : null),
                    Labels.find(Direction.values(), direction).orElse(null),
                    traffic.equals("all") ? null : traffic.equals("toll-free"),
                    row.choice("tandem_owner", TandemOwner.values()).orElse(isTandem ? TandemOwner.COMPANY : null),
                    row.flag("by_billing_percent", element.unit() == Element.Unit.MINUTE_MILE));
            if (!scopes.add(new Scope(
                    element,
                    rate.fromDay(),
                    rate.state(),
                    rate.territory(),
                    rate.routing(),
                    direction,
                    traffic,
                    rate.tandemOwner()))) {
                throw row.mistake(
                        "element", "a second " + element + " rate with the same date and conditions: remove one");
            }
            rates.add(rate);
        }
        return List.copyOf(rates);
    }

    /** A name of the tariff's own must come with a unit, so that a misspelled element is not taken for a new one. */
    private static Element element(YamlMap row, Map<String, Element> named) {
        String typed = row.required("element");
        Optional<Element.Unit> unit = row.choice("unit", OWN_UNITS);
        Element known = named.get(Labels.fold(typed));
        if (known != null && unit.filter(given -> given != known.unit()).isPresent()) {
            throw row.mistake(
                    "unit", known + " is charged by the " + known.unit() + ": remove the unit, or choose another name");
        }
        if (known != null) {
            return known;
        }
        String name = typed.toLowerCase(Locale.ROOT).replaceAll("[ _]+", "-");
        if (unit.isEmpty()) {
            throw row.mistake(
                    "element",
                    "element is " + Labels.quote(typed) + ": use one of "
                            + Element.USUAL.stream().map(Element::name).collect(joining(", "))
                            + ", or give an element of your own a 'unit': " + Labels.list(OWN_UNITS));
        }
        if (!name.matches("[a-z0-9][a-z0-9-]{0,59}") || name.equals("access-minutes") || name.equals("adjustment")) {
            throw row.mistake(
                    "element",
                    "name it with up to 60 letters, digits and hyphens, and not access-minutes or adjustment");
        }
        Element own = new Element(name, unit.get());
        named.put(Labels.fold(typed), own);
        return own;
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
