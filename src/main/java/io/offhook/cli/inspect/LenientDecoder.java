package io.offhook.cli.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.offhook.config.Configuration;
import io.offhook.config.ConfigurationFiles;
import io.offhook.input.Decoders;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.PointCode;
import io.offhook.model.network.TrunkGroup;
import io.offhook.text.Mistake;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Decodes records whether or not the configuration knows their network. What it lacks is noted, and stood in for by a
 * provisional end office or trunk group, so that the records can still be shown or paced.
 */
public final class LenientDecoder implements RecordSink {
    /** Both names are in canonical form. */
    private record GroupName(String endOffice, String trunkGroup) {}

    private record Route(String near, String far) {}

    private static final int MOST_STAND_INS = 2000;
    private static final String NOBODY = "(none)";

    private final Configuration configuration;
    private final Decoders real;
    private final Map<Refusal.Missing, Long> missing = new LinkedHashMap<>();
    private Decoders provisional;
    private int stoodIn;

    public LenientDecoder(Configuration configuration) {
        this.configuration = configuration;
        this.real = configuration.newDecoders();
        this.provisional = real;
    }

    /** A configuration that knows no network at all. */
    public static Configuration blank() {
        return Configuration.of(
                ConfigurationFiles.of(tables(List.of(List.of(NOBODY, "CO", "UTC", "zayo-co", "", "", "")), List.of())));
    }

    /** What the configuration lacks, with the number of records that need each. */
    public Map<Refusal.Missing, Long> missing() {
        return missing;
    }

    public void decode(Chunk chunk, RecordSink sink) {
        real.decode(chunk, this);
        if (missing.size() > stoodIn) {
            stoodIn = missing.size();
            provisional = new Decoders(standIns().scope(), configuration.mappings());
        }
        provisional.decode(chunk, sink);
    }

    private Configuration standIns() {
        Map<String, List<String>> offices = new LinkedHashMap<>();
        Map<GroupName, List<String>> groups = new LinkedHashMap<>();
        Set<Route> routes = new HashSet<>();
        for (EndOffice office : configuration.network().offices()) {
            offices.put(
                    Network.canonical(office.name()),
                    List.of(
                            office.name(),
                            office.state(),
                            office.zone().getId(),
                            "zayo-co",
                            pointCode(office.pointCode()),
                            office.sensorId() < 0 ? "" : Integer.toString(office.sensorId()),
                            office.addresses().toString()));
        }
        // Without circuit ranges, one stand-in covers a whole route, and so replaces the configured groups on it.
        for (Refusal.Missing lacking : missing.keySet()) {
            boolean reversed = routes.contains(new Route(lacking.far(), lacking.near()))
                    && !lacking.near().isEmpty();
            if (!reversed && !lacking.sensorId().startsWith("-") && !(lacking.trunkGroup() + lacking.far()).isEmpty()) {
                String name = !lacking.endOffice().isEmpty()
                        ? lacking.endOffice()
                        : lacking.sensorId().isEmpty()
                                ? (lacking.address().isEmpty() ? "point code " : "address ") + lacking.near()
                                : "sensor " + lacking.sensorId();
                offices.putIfAbsent(
                        Network.canonical(name),
                        List.of(
                                name,
                                "CO",
                                "UTC",
                                "zayo-co",
                                lacking.pointCode(),
                                lacking.sensorId(),
                                lacking.address()));
                String group = lacking.trunkGroup().isEmpty() ? "to " + lacking.far() : lacking.trunkGroup();
                groups.put(
                        new GroupName(Network.canonical(name), Network.canonical(group)),
                        List.of(
                                name,
                                group,
                                "direct",
                                lacking.farAddress().isEmpty() ? "ss7" : "sip",
                                lacking.farPointCode(),
                                "",
                                "",
                                lacking.farAddress()));
                routes.add(new Route(lacking.near(), lacking.far()));
            }
        }
        for (TrunkGroup group : configuration.network().trunkGroups()) {
            boolean replaced =
                    routes.contains(new Route(pointCode(group.office().pointCode()), pointCode(group.farPointCode())));
            groups.put(
                    new GroupName(Network.canonical(group.office().name()), Network.canonical(group.name())),
                    List.of(
                            group.office().name(),
                            group.name(),
                            "direct",
                            group.farAddresses().isEmpty() ? "ss7" : "sip",
                            replaced ? "" : pointCode(group.farPointCode()),
                            Integer.toString(group.firstCircuit()),
                            Integer.toString(group.lastCircuit()),
                            group.farAddresses().toString()));
        }
        try {
            return Configuration.of(ConfigurationFiles.of(tables(offices.values(), groups.values())));
        } catch (Mistake unusableName) {
            return configuration;
        }
    }

    private static String pointCode(int code) {
        return code == PointCode.NONE ? "" : PointCode.format(code);
    }

    private static Map<String, byte[]> tables(Collection<List<String>> offices, Collection<List<String>> groups) {
        return Map.of(
                "end-offices.csv", csv("end_office,state,time_zone,tariff,point_code,sensor_id,address", offices),
                "trunk-groups.csv",
                        csv(
                                "end_office,trunk_group,routing,signaling,far_point_code,first_circuit,last_circuit,far_address",
                                groups));
    }

    private static byte[] csv(String header, Collection<List<String>> rows) {
        Stream<String> lines = rows.stream()
                .map(row -> row.stream()
                        .map(cell -> '"' + cell.replace("\"", "\"\"") + '"')
                        .collect(joining(",")));
        return Stream.concat(Stream.of(header), lines).collect(joining("\n")).getBytes(UTF_8);
    }

    @Override
    public void onRefused(Refusal refusal) {
        if (refusal.missing() != null && (missing.size() < MOST_STAND_INS || missing.containsKey(refusal.missing()))) {
            missing.merge(refusal.missing(), 1L, Long::sum);
        }
    }
}
