package io.offhook.core.assembly.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.model.network.Endpoint;
import io.offhook.testing.Captures;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.SipCalls;
import io.offhook.testing.SipFlows;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetriesTest {
    private static final String REFUSED = ">INVITE/1/@0 <503/1/x@1";

    private static int sum(List<String> cells) {
        return cells.stream()
                .map(BigDecimal::new)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .intValueExact();
    }

    private static String callsAndQueries(Core core) {
        assertThat(core.finish().suspense()).isEmpty();
        return sum(core.usage("calls")) + " "
                + sum(core.charges("element,quantity").stream()
                        .filter(row -> row.startsWith("toll-free-query "))
                        .map(row -> row.split(" ")[1])
                        .toList());
    }

    @Test
    void shouldChargeOneQueryWhenAFailedCotMovesACallToAnotherCircuit() {
        String iam = Captures.iam("03", "8005550100");
        Captures capture = new Captures(Captures.Framing.M3UA)
                .office(0, 7, iam)
                .office(2000, 7, "05 00")
                .office(2100, 8, iam)
                .carrier(2500, 8, Captures.ACM)
                .carrier(5000, 8, Captures.ANM)
                .office(65_000, 8, Captures.REL);

        assertThat(callsAndQueries(
                        new Core(Networks.small()).send(capture.pcap()).restart()))
                .isEqualTo("2 1");
    }

    /** Groups 2 and 3 share their address, and group 1 has its own. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        2 | 3 | >INVITE/2/@1.1 <200/2/b@5 >BYE/3/b@60 | 2 1
        1 | 2 | >INVITE/2/@1.1 <200/2/b@5 >BYE/3/b@60 | 2 1
        1 | 2 | >INVITE/2/@1.1 <200/2/b@5 >BYE/3/b@60 <200-BYE/3/b@70 | 2 1
        1 | 2 | >INVITE/2/@1.1 <486/2/y@3 | 2 1
        2 | 3 | >INVITE/2/@1.1 <486/2/y@3 | 2 1
        2 | 2 | >INVITE/2/@1.1 <486/2/y@3 | 1 1
        2 | 2 | >INVITE/1/@1.5 | 1 1
        2 | 3 | >INVITE/2/@60 <486/2/y@63 | 2 2
        """)
    void shouldChargeOneQueryForAttemptsUnderOneCallId(int first, int second, String retry, String expected) {
        List<SipCalls.Message> messages = new ArrayList<>(tollFreeOn(first, REFUSED));
        messages.addAll(tollFreeOn(second, retry));
        messages.sort(Comparator.comparingLong(SipCalls.Message::timeMs));

        for (int circuitsInMemory : new int[] {1, 100}) {
            Core core = new Core(SipFlows.network().read(), circuitsInMemory);
            assertThat(callsAndQueries(core.send(SipCalls.of(messages).udp()))).isEqualTo(expected);
        }
    }

    private static List<SipCalls.Message> tollFreeOn(int group, String script) {
        Endpoint office = Endpoint.parse(SipCalls.OFFICE, 5060);
        Endpoint far = Endpoint.parse(group == 1 ? "198.51.100.1" : "198.51.100.77", 5060);
        return SipCalls.of(script).messages().stream()
                .map(sent -> new SipCalls.Message(
                        sent.timeMs(),
                        sent.sender().equals(office) ? office : far,
                        sent.sender().equals(office) ? far : office,
                        sent.text()
                                .replace("+12125550102", "+18005550100;tgrp=" + group + ";trunk-context=example.com")))
                .toList();
    }
}
