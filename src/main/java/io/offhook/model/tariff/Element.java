package io.offhook.model.tariff;

import static java.util.Comparator.comparingInt;

import io.offhook.text.Labels;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a charge is for: one of the usual elements, or one that a tariff names itself. */
public record Element(String name, Unit unit) implements Comparable<Element> {
    /** What an element's rate is multiplied by. */
    public enum Unit {
        MINUTE,
        MINUTE_MILE,
        CALL,
        QUERY,
        CALL_SET_UP;

        @Override
        public String toString() {
            return this == CALL_SET_UP ? "call set-up" : Labels.of(this);
        }
    }

    public static final Element COMMON_LINE = new Element("common-line", Unit.MINUTE);
    public static final Element LOCAL_SWITCHING = new Element("local-switching", Unit.MINUTE);
    public static final Element TANDEM = new Element("tandem", Unit.MINUTE);
    public static final Element BUNDLED = new Element("bundled", Unit.MINUTE);
    public static final Element TOLL_FREE_QUERY = new Element("toll-free-query", Unit.QUERY);
    public static final Element POTS_TRANSLATION = new Element("pots-translation", Unit.QUERY);
    public static final Element CALL_HANDLING = new Element("call-handling", Unit.QUERY);

    /** In the order in which a line's charges are shown. */
    public static final List<Element> USUAL = List.of(
            COMMON_LINE,
            LOCAL_SWITCHING,
            new Element("local-transport", Unit.MINUTE),
            new Element("transport-fixed", Unit.MINUTE),
            new Element("transport-mileage", Unit.MINUTE_MILE),
            TANDEM,
            BUNDLED,
            TOLL_FREE_QUERY,
            POTS_TRANSLATION,
            CALL_HANDLING,
            new Element("signal-formulation", Unit.CALL_SET_UP),
            new Element("signal-transport", Unit.CALL_SET_UP),
            new Element("signal-switching", Unit.CALL_SET_UP));

    private static final Map<String, Integer> PLACES = IntStream.range(0, USUAL.size())
            .boxed()
            .collect(Collectors.toMap(place -> USUAL.get(place).name, place -> place));

    private static final Comparator<Element> ORDER = comparingInt(
                    (Element element) -> PLACES.getOrDefault(element.name, USUAL.size()))
            .thenComparing(Element::name)
            .thenComparing(Element::unit);

    public static Optional<Element> usual(String name) {
        return Optional.ofNullable(PLACES.get(name)).map(USUAL::get);
    }

    public boolean isOwn() {
        return !PLACES.containsKey(name);
    }

    public boolean isPerMinute() {
        return unit == Unit.MINUTE || unit == Unit.MINUTE_MILE;
    }

    @Override
    public int compareTo(Element other) {
        return ORDER.compare(this, other);
    }

    @Override
    public String toString() {
        return name;
    }
}
