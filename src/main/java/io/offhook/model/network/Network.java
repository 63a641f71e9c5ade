package io.offhook.model.network;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The Company's end offices and trunk groups, found by any of the names that records use. */
public final class Network {
    public static final int MOST_OFFICES = 1 << 16;
    public static final int MOST_TRUNK_GROUPS_PER_OFFICE = 1 << 11;

    private final List<EndOffice> offices;
    private final List<TrunkGroup> trunkGroups;
    private final List<List<TrunkGroup>> trunkGroupsByOffice = new ArrayList<>();
    private final Map<String, EndOffice> officeByName = new HashMap<>();
    private final Map<Integer, EndOffice> officeBySensor = new HashMap<>();
    private final List<Map<String, TrunkGroup>> trunkGroupsByName = new ArrayList<>();
    private final Map<Long, List<TrunkGroup>> trunkGroupsByRoute = new HashMap<>();
    private final Set<Integer> pointCodes = new HashSet<>();
    private final ExchangeTable officeByExchange;
    private final List<List<EndOffice>> hostedByOffice = new ArrayList<>();

    /** A trunk group with several rows is listed by its first, which leads to the others. A hosted office has a copy of each of its
     * host's, with the same index and identity, which only {@link #trunkGroups()} leaves out. */
    Network(List<EndOffice> offices, List<TrunkGroup> rows, ExchangeTable officeByExchange) {
        this.officeByExchange = officeByExchange;
        this.offices = List.copyOf(offices);

        for (EndOffice office : offices) {
            trunkGroupsByOffice.add(new ArrayList<>());
            trunkGroupsByName.add(new HashMap<>());
            hostedByOffice.add(new ArrayList<>());
            officeByName.put(canonical(office.name()), office);
            officeBySensor.put(office.sensorId(), office);
            pointCodes.add(office.pointCode());
        }
        officeBySensor.remove(EndOffice.NO_SENSOR);
        offices.stream()
                .filter(EndOffice::isHosted)
                .forEach(office -> hosted(switchOf(office)).add(office));
        List<TrunkGroup> firsts = new ArrayList<>();
        for (TrunkGroup group : rows) {
            if (trunkGroupsByName.get(group.office().index()).putIfAbsent(canonical(group.name()), group) == null) {
                trunkGroupsByOffice.get(group.office().index()).add(group);
                firsts.add(group);
            }
            if (!group.office().isHosted()) {
                trunkGroupsByRoute
                        .computeIfAbsent(
                                route(group.office().pointCode(), group.farPointCode()), route -> new ArrayList<>())
                        .add(group);
            }
        }
        this.trunkGroups =
                firsts.stream().filter(group -> !group.office().isHosted()).toList();
    }

    /** Names match whatever their case, and numbers whatever their leading zeros. */
    public static String canonical(String name) {
        String upper = name.strip().toUpperCase(Locale.ROOT);
        int end = upper.endsWith(".0") ? upper.length() - 2 : upper.length();
        int start = 0;
        for (int i = 0; i < end; i++) {
            if (upper.charAt(i) < '0' || upper.charAt(i) > '9') {
                return upper;
            }
            start += start == i && i < end - 1 && upper.charAt(i) == '0' ? 1 : 0;
        }
        return upper.substring(start, end);
    }

    public List<EndOffice> offices() {
        return offices;
    }

    public List<TrunkGroup> trunkGroups() {
        return trunkGroups;
    }

    public List<TrunkGroup> trunkGroups(EndOffice office) {
        return trunkGroupsByOffice.get(office.index());
    }

    /** The trunk groups between two point codes, the first of them the Company's. */
    public List<TrunkGroup> trunkGroups(int officePointCode, int farPointCode) {
        return trunkGroupsByRoute.getOrDefault(route(officePointCode, farPointCode), List.of());
    }

    public boolean hasPointCode(int pointCode) {
        return pointCodes.contains(pointCode);
    }

    public @Nullable EndOffice office(String name) {
        return find(officeByName, name);
    }

    /** The office that lists a ten-digit number or a JIP. */
    public @Nullable EndOffice officeServing(long number) {
        int index = officeByExchange.find(number);
        return index == ExchangeTable.NONE ? null : offices.get(index);
    }

    public List<EndOffice> hosted(EndOffice host) {
        return hostedByOffice.get(host.index());
    }

    /** Its host, or else itself. */
    public EndOffice switchOf(EndOffice office) {
        return office.isHosted() ? requireNonNull(office(office.host())) : office;
    }

    /** The same trunk group, as another office of the same switch has it. */
    public TrunkGroup sameAt(EndOffice office, TrunkGroup group) {
        return trunkGroupsByOffice.get(office.index()).get(group.index());
    }

    /** The same trunk group, as the office whose switch it is on has it. */
    public TrunkGroup atSwitch(TrunkGroup group) {
        return group.office().isHosted() ? sameAt(switchOf(group.office()), group) : group;
    }

    public @Nullable EndOffice officeWithSensor(int sensorId) {
        return officeBySensor.get(sensorId);
    }

    public @Nullable TrunkGroup trunkGroup(EndOffice office, String name) {
        return find(trunkGroupsByName.get(office.index()), name);
    }

    public @Nullable TrunkGroup trunkGroup(String officeName, String name) {
        EndOffice office = office(officeName);
        return office == null ? null : trunkGroup(office, name);
    }

    /** Most names come in canonical form already. */
    private static <T> @Nullable T find(Map<String, T> byCanonicalName, String name) {
        T exact = byCanonicalName.get(name);
        return exact == null ? byCanonicalName.get(canonical(name)) : exact;
    }

    private static long route(int officePointCode, int farPointCode) {
        // The multiplier keeps the halves from cancelling in Long.hashCode.
        return ((long) officePointCode << 32 | (farPointCode & 0xFFFFFFFFL)) * 0x9E3779B97F4A7C15L;
    }
}
