package io.offhook.core.assembly.circuit;

import static java.util.Objects.requireNonNull;

import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The end offices and trunk groups that a switchboard has met. */
public final class KnownTrunks {
    private record Name(String endOffice, String trunkGroup) {}

    private final Map<String, OfficeCalls> offices = new TreeMap<>();
    private final Map<Name, TrunkState> byName = new HashMap<>();
    private final List<TrunkState> byNumber = new ArrayList<>();
    private final @Nullable KnownTrunks live;
    private @Nullable Network network;
    private @Nullable TrunkState[][] byIndex = new TrunkState[0][];

    /**
     * @param live when records are recycled, the trunk groups of live traffic, which know from which sides the tap
     *     hears; otherwise null
     */
    public KnownTrunks(@Nullable KnownTrunks live) {
        this.live = live;
    }

    public void configure(Network next) {
        network = next;
        byIndex = next.offices().stream()
                .map(office -> new TrunkState[next.trunkGroups(office).size()])
                .toArray(TrunkState[][]::new);
        byNumber.forEach(trunk -> trunk.group = next.trunkGroup(trunk.endOffice(), trunk.name));
    }

    public Collection<OfficeCalls> offices() {
        return offices.values();
    }

    public void add(OfficeCalls office) {
        offices.put(office.name, office);
    }

    public TrunkState get(int number) {
        return byNumber.get(number);
    }

    /** The other SIP trunk groups of access at the end office of one. */
    public Stream<TrunkState> sipGroupsBesides(TrunkState trunk) {
        TrunkGroup own = trunk.group;
        return own == null
                ? Stream.empty()
                : requireNonNull(network).trunkGroups(own.office()).stream()
                        .filter(group -> group.access()
                                && !group.farAddresses().isEmpty()
                                && !group.name().equals(own.name()))
                        .map(group -> named(trunk.endOffice(), group.name()));
    }

    /** By its place in the network. */
    public TrunkState at(int office, int index) {
        TrunkState trunk = byIndex[office][index];
        return trunk == null ? meet(office, index) : trunk;
    }

    private TrunkState meet(int office, int index) {
        EndOffice named = requireNonNull(network).offices().get(office);
        TrunkState trunk =
                named(named.name(), network.trunkGroups(named).get(index).name());
        byIndex[office][index] = trunk;
        return trunk;
    }

    TrunkState named(String endOffice, String name) {
        return byName.computeIfAbsent(new Name(endOffice, name), any -> {
            OfficeCalls office = offices.computeIfAbsent(endOffice, OfficeCalls::new);
            OfficeCalls listening = live == null ? office : live.offices.getOrDefault(endOffice, office);
            TrunkState trunk = new TrunkState(office, name, byNumber.size(), listening.sidesHeard(name));
            trunk.group = network == null ? null : network.trunkGroup(endOffice, name);
            byNumber.add(trunk);
            return trunk;
        });
    }
}
