package io.offhook.model.tariff;

import static java.util.stream.Collectors.joining;

import io.offhook.model.call.Carrier;
import io.offhook.text.Labels;
import io.offhook.text.YamlMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The access tariffs of a configuration, with the Company's federal rates and its contracts.
 *
 * @param contracts rates for single carriers, by the id of the tariff they amend
 */
public record Tariffs(Map<String, Tariff> access, List<Rate> federal, Map<String, List<Rate>> contracts) {
    /** What a contract amends when it changes federal rates. */
    public static final String FEDERAL = "federal";

    public List<Rate> stateRates(Tariff tariff) {
        return withContracts(tariff.rates(), tariff.id());
    }

    public List<Rate> federalRates() {
        return withContracts(federal, FEDERAL);
    }

    private List<Rate> withContracts(List<Rate> filed, String id) {
        return Stream.concat(filed.stream(), contracts.getOrDefault(id, List.of()).stream())
                .toList();
    }

    /** Reads files of every kind but toll. */
    public static Tariffs read(Collection<YamlMap> files) {
        Map<String, Tariff> access = new TreeMap<>();
        List<Rate> federal = new ArrayList<>();
        Map<String, List<Rate>> contracts = new HashMap<>();
        for (YamlMap file : files) {
            if (TariffKind.of(file) == TariffKind.ACCESS) {
                Tariff tariff = TariffReader.read(file);
                access.put(Labels.fold(tariff.id()), tariff);
            } else if (TariffKind.of(file) == TariffKind.FEDERAL) {
                federal.addAll(RateReader.read(file.only("id", "kind", "name", "rates"), false, Carrier.NONE));
            }
        }
        for (YamlMap file : files) {
            if (TariffKind.of(file) == TariffKind.CONTRACT) {
                file.only("id", "kind", "name", "carrier", "amends", "rates");
                String amends = file.required(
                        "amends",
                        id -> id.equals(FEDERAL) ? id : find(access, id).id());
                contracts
                        .computeIfAbsent(amends, id -> new ArrayList<>())
                        .addAll(RateReader.read(
                                file, !amends.equals(FEDERAL), file.required("carrier", Carrier::parse)));
            }
        }
        return new Tariffs(access, federal, contracts);
    }

    public Tariff find(String id) {
        return find(access, id);
    }

    private static Tariff find(Map<String, Tariff> access, String id) {
        Tariff tariff = access.get(Labels.fold(id));
        if (tariff == null) {
            throw new IllegalArgumentException("no such access tariff; use one of "
                    + access.values().stream().map(Tariff::id).collect(joining(", "))
                    + ", or add a file under tariffs/");
        }
        return tariff;
    }
}
