package io.offhook.input.isup;

import io.offhook.input.frame.Octets;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.Network;
import io.offhook.model.network.PointCode;
import io.offhook.model.network.TrunkGroup;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A message's point codes and circuit, read as one variant, and the trunk groups that they lead to. */
final class RoutingLabel {
    private static final int MOST_ROUTES = 2048;

    /** The trunk groups a message could be on, if an office sent it and if one received it. */
    private record Route(int origin, int destination, TrunkGroup[] outgoing, TrunkGroup[] incoming) {}

    final boolean isAnsi;

    private final Network network;
    private final Octets in;
    /** The routes met so far: an open-addressed table, never more than half full. */
    private final @Nullable Route[] routes = new Route[2 * MOST_ROUTES];

    private int routeCount;
    private Route route = new Route(0, 0, new TrunkGroup[0], new TrunkGroup[0]);
    private int circuitAt;

    RoutingLabel(boolean isAnsi, Network network, Octets in) {
        this.isAnsi = isAnsi;
        this.network = network;
        this.in = in;
    }

    void read(int at, boolean m3ua) {
        int bits = m3ua ? 0 : Integer.reverseBytes(in.i32(at + 1));
        int origin = m3ua ? in.i32(at) : isAnsi ? in.littleEndian(at + 4, 3) : bits >>> 14 & 0x3FFF;
        int destination = m3ua ? in.i32(at + 4) : bits & (isAnsi ? 0xFFFFFF : 0x3FFF);
        route = isAnsi
                ? route(PointCode.ansi(origin), PointCode.ansi(destination))
                : route(origin & 0xFFFFFF, destination & 0xFFFFFF);
        circuitAt = at + (m3ua ? 12 : isAnsi ? 8 : 5);
    }

    private Route route(int origin, int destination) {
        int slot = (int) Hashing.high((long) origin << Integer.SIZE, destination) & (routes.length - 1);
        for (Route known = routes[slot]; known != null; known = routes[slot]) {
            if (known.origin == origin && known.destination == destination) {
                return known;
            }
            slot = (slot + 1) & (routes.length - 1);
        }
        if (routeCount == MOST_ROUTES) {
            Arrays.fill(routes, null);
            routeCount = 0;
            return route(origin, destination);
        }
        Route found = new Route(
                origin,
                destination,
                network.trunkGroups(origin, destination).toArray(TrunkGroup[]::new),
                network.trunkGroups(destination, origin).toArray(TrunkGroup[]::new));
        routes[slot] = found;
        routeCount++;
        return found;
    }

    int circuit() {
        return Short.reverseBytes((short) in.u16(circuitAt)) & (isAnsi ? 0x3FFF : 0x0FFF);
    }

    int type() {
        return in.u8(circuitAt + 2);
    }

    /** Where the message's fixed part starts. */
    int body() {
        return circuitAt + 3;
    }

    /** Whether an office sent it to itself, so that nothing tells its two ends apart. */
    boolean isLoop() {
        return route.origin == route.destination;
    }

    boolean isRouted() {
        return route.outgoing.length > 0 || route.incoming.length > 0;
    }

    /** The trunk group that holds a circuit at the office that sent the message, or at the one that received it. */
    @Nullable
    TrunkGroup group(boolean atSender, int circuit, long timeMs) {
        TrunkGroup found = null;
        for (TrunkGroup group : atSender ? route.outgoing : route.incoming) {
            if (group.hasCircuit(circuit)) {
                if (group.isInForceAt(timeMs)) {
                    return group;
                }
                found = group;
            }
        }
        return found;
    }

    /** For a message on no configured route: the reading that makes the more helpful refusal. */
    static RoutingLabel likelier(RoutingLabel ansi, RoutingLabel itu, boolean m3ua) {
        if (ansi.touchesAnOffice() || itu.touchesAnOffice()) {
            return ansi.touchesAnOffice() ? ansi : itu;
        }
        if (m3ua) {
            return itu.route.origin > 0x3FFF || itu.route.destination > 0x3FFF ? ansi : itu;
        }
        boolean fitsAnsi = ansi.body() <= ansi.in.end()
                && ansi.in.u8(ansi.circuitAt + 1) < 0x40
                && MessageType.isCommon(ansi.type());
        return fitsAnsi || !MessageType.isCommon(itu.type()) ? ansi : itu;
    }

    private boolean touchesAnOffice() {
        return network.hasPointCode(route.origin) || network.hasPointCode(route.destination);
    }

    String describe() {
        return PointCode.format(route.origin) + " > " + PointCode.format(route.destination) + " circuit " + circuit();
    }

    Refusal unrouted() {
        boolean inbound = !network.hasPointCode(route.origin) && network.hasPointCode(route.destination);
        int near = inbound ? route.destination : route.origin;
        String far = PointCode.format(inbound ? route.origin : route.destination);
        return network.offices().stream()
                .filter(office -> office.pointCode() == near)
                .findFirst()
                .map(office -> Refusal.unknownTrunkGroup(
                        "circuit " + circuit() + " to point code " + far,
                        new Refusal.Missing(office.name(), "", "", PointCode.format(near), far)))
                .orElseGet(() -> Refusal.unknownOffice(
                        "point code " + PointCode.format(near) + " or " + far,
                        new Refusal.Missing("", "", "", PointCode.format(near), far)));
    }
}
