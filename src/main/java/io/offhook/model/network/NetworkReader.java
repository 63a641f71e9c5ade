package io.offhook.model.network;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Routing;
import io.offhook.model.call.Signaling;
import io.offhook.model.call.States;
import io.offhook.model.call.TandemOwner;
import io.offhook.model.tariff.Tariff;
import io.offhook.model.tariff.Tariffs;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds the network from the rows of {@code end-offices.csv} and {@code trunk-groups.csv}. */
public final class NetworkReader {
    private record Route(int nearPointCode, int farPointCode) {}

    public static final Table.Columns OFFICES = Table.Columns.of(
            "end_office,state,time_zone,tariff", "territory,point_code,sensor_id,exchanges,v,h,address,host");
    public static final Table.Columns TRUNK_GROUPS = Table.Columns.of(
            "end_office,trunk_group,routing,signaling",
            "carrier,access,far_point_code,first_circuit,last_circuit,miles,v,h,billing_percent,from,until,far_address,local,tandem_owner");

    private static final int HIGHEST_CIRCUIT = 0x3FFF;

    private final Tariffs tariffs;
    private final Map<String, EndOffice> offices = new LinkedHashMap<>();
    private final List<ZoneId> zones = new ArrayList<>();
    private final ExchangeTable exchanges = new ExchangeTable();
    private final Map<String, List<EndOffice>> hostedByName = new HashMap<>();
    private final Set<Integer> sensors = new HashSet<>();
    private final Map<String, Map<String, TrunkGroup>> groupsByOffice = new HashMap<>();
    private final Map<Route, List<TrunkGroup>> byRoute = new HashMap<>();

    public NetworkReader(Tariffs tariffs) {
        this.tariffs = tariffs;
    }

    public Network read(String officesFile, byte[] officesContent, String groupsFile, byte[] groupsContent) {
        List<Table.Row> officeRows = Table.read(officesFile, officesContent, OFFICES);
        officeRows.forEach(this::addOffice);
        officeRows.forEach(this::joinHost);
        if (offices.isEmpty()) {
            throw new Mistake(officesFile, 2, "it lists no end office: add a row for each switch");
        }
        List<TrunkGroup> groups = new ArrayList<>();
        Table.read(groupsFile, groupsContent, TRUNK_GROUPS).forEach(row -> {
            EndOffice office = row.required("end_office", this::office);
            if (office.isHosted()) {
                throw row.mistake(
                        "end_office",
                        "end office " + Labels.quote(office.name())
                                + " has a host, and uses that one's trunk groups: list this one under "
                                + Labels.quote(office.host()));
            }
            groups.add(trunkGroup(row, office, office));
            hostedByName
                    .getOrDefault(office.name(), List.of())
                    .forEach(hosted -> groups.add(trunkGroup(row, hosted, office)));
        });
        return new Network(List.copyOf(offices.values()), groups, exchanges);
    }

    private void addOffice(Table.Row row) {
        String name = row.required("end_office");
        String state = row.required("state", States::parse);
        ZoneId zone = row.required("time_zone", TypedValues::zone);
        if (!zones.contains(zone)) {
            zones.add(zone);
        }
        Tariff tariff = tariff(row, state);
        int sensor = row.whole("sensor_id", 0, 999_999, EndOffice.NO_SENSOR);
        if (sensor != EndOffice.NO_SENSOR && !sensors.add(sensor)) {
            throw row.mistake(
                    "sensor_id", "sensor_id " + sensor + " belongs to an earlier end office: give each its own");
        }
        String host = row.text("host");
        EndOffice office = new EndOffice(
                offices.size(),
                name,
                EndOffice.laneOf(host.isEmpty() ? name : host),
                state,
                States.number(state),
                zone,
                zones.indexOf(zone),
                tariff,
                territory(row, tariff),
                row.optional("point_code", PointCode::parse).orElse(PointCode.NONE),
                sensor,
                coordinates(row),
                row.optional("address", Addresses::parse).orElse(Addresses.NONE),
                row.optional("exchanges", NetworkReader::exchanges).orElse(List.of()),
                host);
        if (!office.addresses().isEmpty()
                && offices.values().stream().anyMatch(other -> other.addresses().sharesAnyWith(office.addresses()))) {
            throw row.mistake("address", "an earlier end office has this address: give each its own address or port");
        }
        if (offices.put(Network.canonical(name), office) != null) {
            throw row.mistake("end_office", "end office " + Labels.quote(name) + " is listed twice: remove one row");
        }
        for (String exchange : office.exchanges()) {
            if (!exchanges.add(exchange, office.index())) {
                throw row.mistake("exchanges", "exchange " + exchange + " is listed twice: keep it at one end office");
            }
        }
        if (offices.size() > Network.MOST_OFFICES) {
            throw row.mistake("end_office", "more than " + Network.MOST_OFFICES + " end offices: split the network");
        }
    }

    /** A blank must not switch access billing off by accident, so an office that only resells says so. */
    private @Nullable Tariff tariff(Table.Row row, String state) {
        boolean filed = tariffs.access().values().stream()
                .anyMatch(
                        tariff -> tariff.state().equals(state) || tariff.state().isEmpty());
        if (row.text("tariff").equalsIgnoreCase("none") || (row.text("tariff").isEmpty() && !filed)) {
            return null;
        }
        return row.optional("tariff", tariffs::find)
                .orElseThrow(() -> row.mistake(
                        "tariff", "tariff is missing: name one, or write none for an office that only resells"));
    }

    private static List<String> exchanges(String typed) {
        return Arrays.stream(typed.split("\\s+"))
                .map(code -> ExchangeTable.parseExchangeOrNumber(code.replace(",", "")))
                .toList();
    }

    private void joinHost(Table.Row row) {
        EndOffice office = row.required("end_office", this::office);
        if (!office.isHosted()) {
            return;
        }
        EndOffice host = row.required("host", this::office);
        if (host.isHosted()) {
            throw row.mistake(
                    "host", "a host must have a switch of its own: name the end office that records the calls");
        }
        if (office.exchanges().isEmpty()) {
            throw row.mistake("exchanges", "an end office with a host gets its calls by their exchanges: list them");
        }
        hostedByName.computeIfAbsent(host.name(), name -> new ArrayList<>()).add(office);
    }

    private static String territory(Table.Row row, @Nullable Tariff tariff) {
        if (tariff == null || tariff.territories().isEmpty()) {
            return row.text("territory");
        }
        return row.choice("territory", tariff.territories().toArray(String[]::new))
                .orElse("");
    }

    /** @param atSwitch the office itself, or its host */
    private TrunkGroup trunkGroup(Table.Row row, EndOffice office, EndOffice atSwitch) {
        Map<String, TrunkGroup> known = groupsByOffice.computeIfAbsent(office.name(), key -> new HashMap<>());
        TrunkGroup first = known.get(Network.canonical(row.required("trunk_group")));
        String name = first == null ? row.required("trunk_group") : first.name();
        if (first == null && known.size() >= Network.MOST_TRUNK_GROUPS_PER_OFFICE) {
            throw row.mistake(
                    "trunk_group",
                    "an end office may have " + Network.MOST_TRUNK_GROUPS_PER_OFFICE + " trunk groups at most");
        }
        boolean mixed = row.text("access").equalsIgnoreCase("mixed");
        String identity = TrunkGroup.identity(atSwitch.name(), name);
        int firstCircuit = row.whole("first_circuit", 0, HIGHEST_CIRCUIT, 0);
        TrunkGroup group = new TrunkGroup(
                office,
                first == null ? known.size() : first.index(),
                name,
                row.requiredChoice("routing", Routing.values()),
                row.requiredChoice("signaling", Signaling.values()),
                row.optional("carrier", Carrier::parse).orElse(Carrier.NONE),
                (mixed || isAccess(row)) && office.tariff() != null,
                row.optional("far_point_code", PointCode::parse).orElse(PointCode.NONE),
                firstCircuit,
                row.whole("last_circuit", firstCircuit, HIGHEST_CIRCUIT, HIGHEST_CIRCUIT),
                row.optional("miles", TypedValues::decimal)
                        .orElse(milesBetween(office.coordinates(), coordinates(row))),
                row.optional("billing_percent", TypedValues::percent).orElse(BigDecimal.valueOf(100)),
                Hashing.high(identity),
                Hashing.low(identity),
                Dated.Days.read(row),
                first == null ? new Dated<>() : first.rows(),
                row.optional("far_address", Addresses::parse).orElse(Addresses.NONE),
                row.flag("local", false),
                mixed,
                row.choice("tandem_owner", TandemOwner.values()).orElse(TandemOwner.COMPANY));
        if (!group.farAddresses().isEmpty() && atSwitch.addresses().isEmpty()) {
            throw row.mistake("far_address", "give its end office an address too");
        }
        known.putIfAbsent(Network.canonical(name), group);
        if (!group.rows().add(group.days(), group)) {
            throw row.mistake(
                    "trunk_group",
                    "trunk group " + Labels.quote(name)
                            + " is listed twice for its office: remove one row, or give them from and until days that do not overlap");
        }
        if (group.farPointCode() != PointCode.NONE && !office.isHosted()) {
            checkRoute(row, group);
        }
        return group;
    }

    private static boolean isAccess(Table.Row row) {
        try {
            return row.flag("access", true);
        } catch (Mistake neither) {
            throw row.mistake("access", "access is " + Labels.quote(row.text("access")) + ": write yes, no or mixed");
        }
    }

    private void checkRoute(Table.Row row, TrunkGroup group) {
        int near = group.office().pointCode();
        if (near == PointCode.NONE || PointCode.isAnsi(near) != PointCode.isAnsi(group.farPointCode())) {
            throw row.mistake(
                    "far_point_code",
                    "give its end office a point_code of the same kind, ANSI or ITU, as far_point_code");
        }
        List<TrunkGroup> route =
                byRoute.computeIfAbsent(new Route(near, group.farPointCode()), key -> new ArrayList<>());
        for (TrunkGroup other : route) {
            if (other.days().overlaps(group.days())
                    && other.firstCircuit() <= group.lastCircuit()
                    && group.firstCircuit() <= other.lastCircuit()) {
                throw row.mistake(
                        "first_circuit",
                        "its circuits overlap those of trunk group " + other.name()
                                + " between the same point codes: set first_circuit and last_circuit on both");
            }
        }
        route.add(group);
    }

    private EndOffice office(String name) {
        EndOffice office = offices.get(Network.canonical(name));
        if (office == null) {
            throw new IllegalArgumentException("no such end office; add it to end-offices.csv or correct the name");
        }
        return office;
    }

    private static @Nullable Coordinates coordinates(Table.Row row) {
        if (row.text("v").isEmpty() && row.text("h").isEmpty()) {
            return null;
        }
        Function<String, Integer> grid = typed -> TypedValues.whole(typed, 0, 99_999);
        return new Coordinates(row.required("v", grid), row.required("h", grid));
    }

    private static @Nullable BigDecimal milesBetween(@Nullable Coordinates near, @Nullable Coordinates far) {
        return near == null || far == null ? null : BigDecimal.valueOf(near.milesTo(far));
    }
}
