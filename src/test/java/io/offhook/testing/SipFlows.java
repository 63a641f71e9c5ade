package io.offhook.testing;

import io.offhook.model.network.Endpoint;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Seeded calls that are challenged, retried, redirected and forwarded under one Call-ID, as SIP messages and as Kamailio's
 * accounting rows. It works out each leg's time from the steps that it chose, and uses nothing of the core.
 */
public final class SipFlows {
    private static final Endpoint OFFICE = Endpoint.parse(SipCalls.OFFICE, 5060);

    private record Group(String name, String carrier, List<String> addresses) {}

    /** The last three share an address, and the last is no carrier's. */
    private static final List<Group> GROUPS = List.of(
            new Group("1", "0288", List.of("198.51.100.1", "198.51.100.2")),
            new Group("2", "0222", List.of("198.51.100.77")),
            new Group("3", "0333", List.of("198.51.100.77")),
            new Group("9", "", List.of("198.51.100.77")));

    private final Random random;
    private final List<SipCalls.Message> messages = new ArrayList<>();
    private final List<String> rows = new ArrayList<>();
    private final SortedMap<String, long[]> usage = new TreeMap<>();
    private String callId = "";
    private String callerTag = "";
    private int branches;

    public SipFlows(long seed, int calls) {
        random = new Random(seed);
        long endedMs = SipCalls.START_MS;
        for (int call = 0; call < calls; call++) {
            boolean sameId = call > 0 && random.nextInt(4) == 0;
            callId = sameId ? callId : call + "@example.com";
            callerTag = "a" + call;
            endedMs = call(sameId ? endedMs + 6000 + random.nextInt(20_000) : SipCalls.START_MS + call * 700L);
        }
        messages.sort(Comparator.comparingLong(SipCalls.Message::timeMs));
        Collections.shuffle(rows, random);
    }

    public static Networks network() {
        return SipCalls.network()
                .with(
                        "trunk-groups.csv",
                        "end_office,trunk_group,routing,signaling,carrier,access,far_address\n"
                                + GROUPS.stream()
                                        .map(group -> "PHX,%s,direct,sip,%s,%s,%s\n"
                                                .formatted(
                                                        group.name,
                                                        group.carrier,
                                                        group.carrier.isEmpty() ? "no" : "",
                                                        String.join(" ", group.addresses)))
                                        .collect(Collectors.joining()));
    }

    public SipCalls sip() {
        return SipCalls.of(messages);
    }

    /** A detail file, with its rows in no order. */
    public String accounting() {
        return String.join("", rows);
    }

    /** Calls and milliseconds, by carrier, trunk group and direction. */
    public List<String> usage() {
        return usage.entrySet().stream()
                .map(line -> line.getKey() + " " + line.getValue()[0] + " " + line.getValue()[1])
                .toList();
    }

    /** Gives the time at which it ends. */
    private long call(long startMs) {
        Leg incoming = random.nextInt(3) == 0 ? new Leg(GROUPS.get(random.nextInt(3)), false, "", startMs) : null;
        if (incoming != null && random.nextBoolean()) {
            return incoming.end(incoming.invitedMs + 500, random.nextInt(4), 20_000 + random.nextInt(100_000));
        }
        List<Map.Entry<Group, String>> routes = new ArrayList<>();
        GROUPS.forEach(group -> routes.addAll(List.of(Map.entry(group, ""), Map.entry(group, "0555"))));
        Collections.shuffle(routes, random);
        long atMs = incoming == null ? startMs : incoming.invitedMs + 20;
        for (int refusals = random.nextInt(3); refusals > 0; refusals--) {
            Leg refused = new Leg(
                    routes.get(refusals).getKey(), true, routes.get(refusals).getValue(), atMs);
            atMs = refused.refuse(refused.invitedMs + 10 + random.nextInt(3000), random.nextBoolean() ? 302 : 503) + 10;
        }
        Leg last = new Leg(routes.get(0).getKey(), true, routes.get(0).getValue(), atMs);
        int ending = random.nextInt(6);
        int lengthMs = 20_000 + random.nextInt(100_000);
        long endedMs = last.end(last.invitedMs + 500, ending, lengthMs);
        return incoming == null ? endedMs : incoming.end(last.invitedMs + 510, ending, lengthMs);
    }

    private final class Leg {
        private final Group group;
        private final boolean originating;
        private final String cic;
        private final long firstMs;
        private Endpoint far;
        private long invitedMs;
        private int invite;

        Leg(Group group, boolean originating, String cic, long atMs) {
            this.group = group;
            this.originating = originating;
            this.cic = cic;
            this.firstMs = atMs;
            far = Endpoint.parse(group.addresses.get(0), 5060);
            invite(atMs);
            if (originating && group.addresses.size() > 1 && random.nextBoolean()) {
                // The first address never replies.
                request(atMs + 500, true, "INVITE", invite, "");
                far = Endpoint.parse(group.addresses.get(1), 5060);
                row("Failed", atMs + 2000);
                invite(atMs + 2000);
            }
            if (random.nextInt(3) == 0) {
                response(invitedMs + 30, true, 407, "INVITE", invite, "x");
                row("Failed", invitedMs + 30);
                invite(invitedMs + 60);
            }
        }

        private void invite(long atMs) {
            invitedMs = atMs;
            invite = ++branches;
            request(atMs, true, "INVITE", invite, "");
        }

        long refuse(long atMs, int status) {
            response(atMs, true, status, "INVITE", invite, "x");
            if (random.nextBoolean()) {
                request(atMs + 1 + random.nextInt(4000), true, "INVITE", invite, "");
            }
            row("Failed", atMs);
            bill(originating ? atMs - firstMs : 0);
            return atMs;
        }

        long end(long ringingMs, int how, int lengthMs) {
            response(ringingMs, true, 180, "INVITE", invite, "early");
            long endMs = ringingMs + lengthMs;
            if (how == 0) {
                return refuse(endMs, 486);
            }
            if (how <= 2) {
                request(
                        endMs,
                        true,
                        how == 1 ? "CANCEL" : "BYE",
                        how == 1 ? invite : ++branches,
                        how == 1 ? "" : "early");
                response(endMs + 40, true, 487, "INVITE", invite, "early");
                row("Failed", endMs);
                bill(originating ? endMs - firstMs : 0);
            } else {
                talk(ringingMs + 3000, endMs);
            }
            return endMs;
        }

        private void talk(long answeredMs, long endMs) {
            response(answeredMs, true, 200, "INVITE", invite, "b");
            row("Start", answeredMs);
            boolean byCaller = random.nextBoolean();
            request(answeredMs + 9000, byCaller, "INVITE", ++branches, "b");
            response(answeredMs + 9010, byCaller, 200, "INVITE", branches, "b");
            int how = random.nextInt(4);
            String tag = how == 0 ? "early" : "b";
            request(endMs, byCaller, "BYE", ++branches, tag);
            row("Stop", endMs);
            if (how <= 1) {
                response(endMs + 20, byCaller, 200, "BYE", branches, tag);
            } else if (how == 2) {
                request(endMs + 1500, byCaller, "BYE", branches, tag);
            } else {
                request(endMs + 900, !byCaller, "BYE", ++branches, tag);
                response(endMs + 920, !byCaller, 481, "BYE", branches, tag);
                row("Stop", endMs + 900);
            }
            bill(endMs - (originating ? firstMs : answeredMs));
        }

        private void bill(long ms) {
            if (!group.carrier.isEmpty()) {
                long[] line = usage.computeIfAbsent(
                        (cic.isEmpty() ? group.carrier : cic) + " " + group.name + " " + direction(),
                        any -> new long[2]);
                line[0]++;
                line[1] += ms;
            }
        }

        private String direction() {
            return originating ? "originating" : "terminating";
        }

        private String uri() {
            return "sip:+12125550102" + (cic.isEmpty() ? "" : ";cic=+1-" + cic) + ";tgrp="
                    + (originating ? group.name : "9") + ";trunk-context=example.com@example.net";
        }

        private void request(long atMs, boolean byCaller, String method, int branch, String calleeTag) {
            send(atMs, byCaller == originating, method + " " + uri() + " SIP/2.0", byCaller, method, branch, calleeTag);
        }

        private void response(long atMs, boolean toCaller, int status, String method, int branch, String calleeTag) {
            send(atMs, toCaller != originating, "SIP/2.0 " + status + " Status", toCaller, method, branch, calleeTag);
        }

        private void send(
                long atMs,
                boolean byOffice,
                String start,
                boolean callersRequest,
                String method,
                int branch,
                String calleeTag) {
            String caller = "<sip:+16025550101@example.com>;tag=" + callerTag;
            String callee = "<sip:+12125550102@example.net>" + (calleeTag.isEmpty() ? "" : ";tag=" + calleeTag);
            messages.add(new SipCalls.Message(
                    atMs,
                    byOffice ? OFFICE : far,
                    byOffice ? far : OFFICE,
                    String.join(
                            "\r\n",
                            start,
                            "Via: SIP/2.0/UDP example.com;branch=z9hG4bK" + branch,
                            "From: " + (callersRequest ? caller : callee),
                            "To: " + (callersRequest ? callee : caller),
                            "Call-ID: " + callId,
                            "CSeq: 1 " + method,
                            "Contact: <sip:gateway;tgrp=" + (originating ? "9" : group.name)
                                    + ";trunk-context=example.com@example.com>",
                            "Content-Length: 0",
                            "",
                            "")));
        }

        private void row(String status, long atMs) {
            rows.add("""
                    Mon Mar  2 09:00:00 2026
                    \tAcct-Status-Type = %s
                    \tSip-Method = INVITE
                    \tEvent-Timestamp = "%s"
                    \tAcct-Session-Id = "%s"
                    \tCalling-Station-Id = "6025550101"
                    \tCalled-Station-Id = "%s"
                    \tNAS-Port-Id = "%s"
                    \tConnect-Info = "%s"
                    \tSIP-AVP = "%s"
                    \tEnd-Office = "PHX"

                    """.formatted(
                            status,
                            BigDecimal.valueOf(atMs, 3),
                            callId,
                            uri(),
                            group.name,
                            direction(),
                            BigDecimal.valueOf(invitedMs, 3)));
        }
    }
}
