package io.offhook.model.tariff;

import java.time.Period;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A state's switched-access tariff.
 *
 * @param state empty if it may serve any state
 * @param versions oldest first
 * @param freeSetUps how many call set-ups a month a signalling customer may have before all are charged
 */
public record Tariff(
        String id,
        String name,
        String state,
        List<Rules> versions,
        List<Rate> rates,
        @Nullable Payment payment,
        long freeSetUps,
        boolean allowsEstimates) {
    /** Counted from the statement's date, and for grace from the due date. Those that the tariff does not give are zero. */
    public record Payment(String section, int dueDays, int graceDays, Period disputes) {}

    public boolean isInForce(int epochDay) {
        return epochDay >= versions.get(0).fromDay();
    }

    /** The version in force on a day; the first one for earlier days. */
    public Rules rulesOn(int epochDay) {
        int version = versions.size() - 1;
        while (version > 0 && versions.get(version).fromDay() > epochDay) {
            version--;
        }
        return versions.get(version);
    }

    public Set<String> territories() {
        return rates.stream()
                .map(Rate::territory)
                .filter(name -> !name.isEmpty())
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
