package io.offhook.cli.inspect;

import static java.util.stream.Collectors.joining;

import io.offhook.config.Configuration;
import io.offhook.input.record.Refusal;
import io.offhook.model.network.Network;
import io.offhook.text.Labels;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The rows that a configuration lacks for a file, in the order of its own tables' columns. */
public final class MissingRows {
    private static final String TODO = "TODO";

    private MissingRows() {}

    public static List<String> of(Configuration configuration, Collection<Refusal.Missing> missing) {
        Map<String, Map<String, String>> offices = new LinkedHashMap<>();
        Set<Map<String, String>> groups = new LinkedHashSet<>();
        for (Refusal.Missing each : missing) {
            String office = each.endOffice().isEmpty() ? TODO + "-" + each.sensorId() + each.near() : each.endOffice();
            if (configuration.network().office(office) == null) {
                offices.putIfAbsent(
                        Network.canonical(office),
                        Map.of(
                                "end_office",
                                office,
                                "state",
                                TODO,
                                "time_zone",
                                TODO,
                                "tariff",
                                TODO,
                                "point_code",
                                each.pointCode(),
                                "sensor_id",
                                each.sensorId(),
                                "address",
                                each.address()));
            }
            groups.add(Map.of(
                    "end_office",
                    office,
                    "trunk_group",
                    each.trunkGroup().isEmpty() ? TODO : each.trunkGroup(),
                    "routing",
                    TODO,
                    "signaling",
                    each.far().isEmpty() ? TODO : each.farAddress().isEmpty() ? "ss7" : "sip",
                    "carrier",
                    TODO,
                    "far_point_code",
                    each.farPointCode(),
                    "far_address",
                    each.farAddress()));
        }
        return Stream.concat(
                        table(configuration, "end-offices", offices.values()),
                        table(configuration, "trunk-groups", groups))
                .toList();
    }

    private static Stream<String> table(
            Configuration configuration, String stem, Collection<Map<String, String>> rows) {
        List<String> own = configuration.headerOf(stem);
        List<String> more = rows.stream()
                .flatMap(row -> row.entrySet().stream())
                .filter(cell -> !cell.getValue().isEmpty() && !own.contains(Labels.fold(cell.getKey())))
                .map(Map.Entry::getKey)
                .distinct()
                .sorted()
                .toList();
        List<String> columns =
                Stream.concat(own.stream(), more.stream().map(Labels::fold)).toList();
        String heading = "# Add to " + stem + ".csv, and replace each " + TODO
                + (more.isEmpty() ? "" : ". End its header with ," + String.join(",", more));
        return rows.isEmpty()
                ? Stream.of()
                : Stream.concat(
                        Stream.of(heading),
                        rows.stream()
                                .map(row -> columns.stream()
                                        .map(column -> row.entrySet().stream()
                                                .filter(cell -> Labels.fold(cell.getKey())
                                                        .equals(column))
                                                .map(cell -> quoted(cell.getValue()))
                                                .findFirst()
                                                .orElse(""))
                                        .collect(joining(","))));
    }

    private static String quoted(String cell) {
        return cell.matches("[\\w .-]*") && !cell.startsWith("-")
                ? cell
                : '"' + cell.replaceFirst("^[=+@-]", "'$0").replace("\"", "\"\"") + '"';
    }
}
