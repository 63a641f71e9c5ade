package io.offhook.input.sip;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingInt;

import io.offhook.model.network.Addresses;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Endpoint;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds trunk groups by the addresses that a message went between. Those that name them most closely win. */
final class SipRoutes {
    private static final int MOST_CACHED = 4096;

    /** The trunk groups that a message could be on, if an office sent it and if one received it. */
    record Route(List<TrunkGroup> outgoing, List<TrunkGroup> incoming) {}

    private record Path(Endpoint from, Endpoint to) {}

    private final Network network;
    private final Map<Path, Route> routes = new HashMap<>();

    SipRoutes(Network network) {
        this.network = network;
    }

    Route between(Endpoint from, Endpoint to) {
        if (routes.size() == MOST_CACHED) {
            routes.clear();
        }
        return routes.computeIfAbsent(new Path(from, to), path -> new Route(groups(from, to), groups(to, from)));
    }

    Optional<EndOffice> officeAt(Endpoint near) {
        return network.offices().stream()
                .filter(office -> office.addresses().fit(near) != Addresses.NO_FIT)
                .max(comparingInt(office -> office.addresses().fit(near)));
    }

    /** In the order of their names, which the order of the table's rows does not change. */
    private List<TrunkGroup> groups(Endpoint near, Endpoint far) {
        List<TrunkGroup> all = officeAt(near).map(network::trunkGroups).orElse(List.of());
        int best = all.stream().mapToInt(group -> fit(group, far)).max().orElse(Addresses.NO_FIT);
        return all.stream()
                .filter(group -> best != Addresses.NO_FIT && fit(group, far) == best)
                .sorted(comparing(TrunkGroup::name))
                .toList();
    }

    /** A dated group goes by the addresses of its first row and of its last. */
    private static int fit(TrunkGroup group, Endpoint far) {
        return Math.max(
                group.farAddresses().fit(far),
                group.on(Integer.MAX_VALUE - 1).farAddresses().fit(far));
    }
}
