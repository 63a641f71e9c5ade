package io.offhook.core.assembly.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Configuration;
import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.assembly.circuit.TrunkState;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.assembly.supervision.twin.PlainCircuit;
import io.offhook.core.assembly.supervision.twin.PlainEvent;
import io.offhook.core.assembly.supervision.twin.PlainSignalledCall;
import io.offhook.core.tap.LinkLog;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Ss7Start;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import io.offhook.testing.Captures;
import io.offhook.testing.Networks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the switchboard equal to its plain twin, while its circuits go in and out of a store. */
class TwinTest {
    private static final long WINDOW_MS = 5000;
    private static final int MOST_WAITING = 12;
    private static final int CIRCUITS = 9;
    private static final List<Signal> SIGNALS_OF_CIRCUITS =
            List.copyOf(EnumSet.complementOf(EnumSet.of(Signal.REFUSAL, Signal.BRANCH)));
    private static final List<List<Signal>> RARER_CALLS = List.of(
            List.of(Signal.SEIZE, Signal.WINK, Signal.ANSWER, Signal.DISCONNECT, Signal.DISCONNECT),
            List.of(Signal.CRM, Signal.IAM, Signal.ANM, Signal.SUS, Signal.REL, Signal.RLC),
            List.of(Signal.IAM, Signal.ANM, Signal.SUS, Signal.RES, Signal.SUS, Signal.RES, Signal.REL, Signal.RLC),
            List.of(Signal.CRM, Signal.REL, Signal.RLC));
    private static final Configuration CONFIGURATION = Networks.small().read();
    private static final Network NETWORK = CONFIGURATION.network();
    private static final TrunkGroup TANDEM = NETWORK.trunkGroup("PHX", "3");
    private static final Layout LAYOUT = Layout.of(Format.JSONL);
    private static final long[] PAUSES_MS = {0, 0, 40, 300, 900, 2000, 6000, 70_000};

    private record Sent(int circuit, PlainEvent held) {}

    /** Where flaws are rare, most events take the short way of {@code OrdinaryEvents}. */
    @ParameterizedTest
    @CsvSource({"2, 1", "1000, 1", "1000, 4", "1000, 10"})
    void shouldGiveEveryEventTheSameFateAndEveryCallTheSameTimes(int circuitsInMemory, int rarity) {
        Set<String> fates = new HashSet<>();
        for (int seed = 0; seed < 200; seed++) {
            List<Sent> traffic = jumbled(new Random(seed), rarity);
            List<String> plain = plain(traffic);
            assertThat(fast(traffic, circuitsInMemory)).as("seed " + seed).isEqualTo(plain);
            plain.forEach(line -> fates.add(line.split(" ")[0]));
        }
        assertThat(fates)
                .containsExactlyInAnyOrder(
                        "call", "mediated", "duplicate", "ignored", "glare", "late-event", "no-release", "no-setup");
    }

    /** Sound calls, with events lost, repeated, swapped for others, skewed and delayed. */
    private static List<Sent> jumbled(Random random, int rarity) {
        List<Sent> traffic = new ArrayList<>();
        long[] clocks = new long[CIRCUITS];
        Arrays.fill(clocks, Captures.START_MS);
        for (int call = 0; call < 120; call++) {
            int circuit = random.nextInt(CIRCUITS);
            Side caller = random.nextBoolean() ? Side.OFFICE : Side.CARRIER;
            long repeatsMs = random.nextInt(25 * rarity) == 0 ? Times.MINUTE_MS : 0;
            clocks[circuit] += random.nextInt(60) == 0 ? Times.LONGEST_CALL_MS : 0;
            List<Signal> signals = random.nextInt(4 * rarity) == 0
                    ? RARER_CALLS.get(random.nextInt(RARER_CALLS.size()))
                    : List.of(Signal.IAM, Signal.EXM, Signal.ACM, Signal.ANM, Signal.REL, Signal.RLC);
            for (Signal due : signals) {
                for (int copies = random.nextInt(12 * rarity) == 0 ? random.nextInt(3) : 1; copies > 0; copies--) {
                    Signal signal = random.nextInt(10 * rarity) == 0
                            ? SIGNALS_OF_CIRCUITS.get(random.nextInt(SIGNALS_OF_CIRCUITS.size()))
                            : due;
                    Side sender = random.nextInt(10 * rarity) == 0
                            ? Side.values()[random.nextInt(3)]
                            : due.opens() || due == Signal.REL ? caller : caller.other();
                    clocks[circuit] +=
                            PAUSES_MS[random.nextInt(PAUSES_MS.length)] + (random.nextInt(rarity) > 0 ? 1 : 0);
                    clocks[circuit] += random.nextInt(600) == 0 ? Times.LONGEST_CALL_MS - 70_000 : 0;
                    long timeMs = clocks[circuit] - (random.nextInt(8 * rarity) == 0 ? random.nextInt(1200) : 0);
                    PlainEvent held = new PlainEvent(
                            traffic.size(),
                            signal,
                            signal.opens() && sender == Side.UNKNOWN ? caller : sender,
                            timeMs,
                            timeMs + repeatsMs,
                            random.nextInt(2),
                            signal == Signal.IAM && random.nextInt(20) == 0);
                    traffic.add(
                            Math.max(0, traffic.size() - (random.nextInt(12 * rarity) == 0 ? random.nextInt(5) : 0)),
                            new Sent(circuit, held));
                }
            }
        }
        return traffic;
    }

    private static List<String> plain(List<Sent> traffic) {
        List<String> log = new ArrayList<>();
        List<PlainSignalledCall> calls = new ArrayList<>();
        Map<Integer, PlainCircuit> circuits = new HashMap<>();
        for (Sent sent : traffic) {
            circuits.computeIfAbsent(
                            sent.circuit(),
                            any -> new PlainCircuit(
                                    calls,
                                    (held, fate) ->
                                            log.add(describe(fate, held.signal(), held.sender(), held.timeMs()))))
                    .onEvent(sent.held(), WINDOW_MS, MOST_WAITING);
        }
        circuits.values().forEach(PlainCircuit::finish);
        calls.forEach(call -> log.add("call "
                + List.of(
                        (long) call.opening(),
                        call.seizedMs(),
                        call.acknowledgedMs(),
                        call.answeredMs(),
                        call.releasedMs())));
        return log.stream().sorted().toList();
    }

    private static List<String> fast(List<Sent> traffic, int circuitsInMemory) {
        Log log = new Log();
        Store store = new MemoryStore();
        Switchboard switchboard = open(store, circuitsInMemory, log);
        for (Sent sent : traffic) {
            send(sent, switchboard);
            if (sent.held().id() % 197 == 0) {
                switchboard.flushCircuits(Integer.MAX_VALUE);
                switchboard.flushCounts();
                switchboard = open(store, circuitsInMemory, log);
            }
        }
        switchboard.finish("the end");
        return log.lines.stream().sorted().toList();
    }

    private static Switchboard open(Store store, int circuitsInMemory, Log log) {
        Switchboard switchboard = new Switchboard(
                store, new CircuitMemory(circuitsInMemory, Long.MAX_VALUE), office -> true, new LinkLog(store));
        switchboard.configure(CONFIGURATION.scope(), new Switchboard.Limits(WINDOW_MS, MOST_WAITING, 1000, false), log);
        switchboard.load();
        return switchboard;
    }

    private static void send(Sent sent, Switchboard switchboard) {
        PlainEvent held = sent.held();
        SupervisionEvent event = new SupervisionEvent();
        event.signal = held.signal();
        event.sender = held.sender();
        event.timeMs = held.timeMs();
        event.laterMs = held.laterMs();
        event.testCall = held.testCall();
        event.setup.direction = held.sender() == Side.OFFICE ? Direction.ORIGINATING : Direction.TERMINATING;
        event.setup.called = held.called();
        Arrival arrival =
                new Arrival(1, held.id(), Origin.of("test", held.id(), LAYOUT, 0, new byte[held.id() % 50], 1));
        TrunkState trunk = switchboard.trunk(
                TANDEM.office().index(), NETWORK.trunkGroups(TANDEM.office()).indexOf(TANDEM));
        long record = switchboard.records().keep(arrival, false, held.signal().opens() ? event.setup : null);
        switchboard.onEvent(
                trunk,
                sent.circuit(),
                switchboard.locate(trunk, sent.circuit()),
                PackedEvent.of(event, 0),
                record,
                Long.MAX_VALUE / 4,
                0);
        switchboard.makeRoom();
    }

    private static String describe(Object fate, Signal signal, Side sender, long timeMs) {
        return fate + " " + signal + " " + sender + " " + timeMs;
    }

    private static final class Log implements CallListener {
        final List<String> lines = new ArrayList<>();

        @Override
        public Verdict onCall(TrunkState trunk, SignalledCall signalled) {
            CallRecord call = signalled.toRecord(TANDEM, Ss7Start.IAM);
            lines.add("call "
                    + List.of(
                            signalled.place.position(),
                            call.seizedMs,
                            call.acknowledgedMs,
                            call.answeredMs,
                            call.releasedMs));
            return Verdict.MEDIATED;
        }

        @Override
        public void onSpareOpening(Supplier<Arrival> opening, Outcome outcome) {}

        @Override
        public void onSettled(TrunkState trunk, long event, Outcome outcome, LoadDay loadDay) {
            add(outcome, event);
        }

        @Override
        public void onSuspended(
                TrunkState trunk, long event, int carrier, Arrival arrival, Refusal refusal, CallBounds bounds) {
            add(refusal.reason(), event);
        }

        private void add(Object fate, long event) {
            lines.add(describe(fate, PackedEvent.signal(event), PackedEvent.sender(event), PackedEvent.timeMs(event)));
        }
    }
}
