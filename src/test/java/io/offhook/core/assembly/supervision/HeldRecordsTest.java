package io.offhook.core.assembly.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.period.DaySet;
import io.offhook.testing.Core;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The records that circuits hold until their calls end. */
class HeldRecordsTest {
    private static final Configuration NETWORK = Networks.of(3).read();
    private static final long START_MS = Instant.parse("2026-03-02T00:00:00Z").toEpochMilli();
    private static final int CALLS = 8000;

    /** One call in 40 stays open, and would keep every slab from being reused if its record were not moved. */
    @ParameterizedTest
    @ValueSource(longs = {Long.MAX_VALUE, 2 << 20, 1})
    void shouldShowARecordAsItCameAfterItHasBeenMovedOrStored(long mostRecordBytes) {
        Core core = new Core(NETWORK, new CircuitMemory(Long.MAX_VALUE, mostRecordBytes));
        StringBuilder file = new StringBuilder("end_office,trunk_group,circuit,event,time,direction,remark\n");
        List<String> open = new ArrayList<>();
        for (int call = 0; call < CALLS; call++) {
            boolean staysOpen = call % 40 == 0;
            String circuit = "OFFCAZ00000,101," + (staysOpen ? 100 + call : call % 7);
            long atMs = START_MS + call * 10_000L;
            String iam = circuit + ",iam," + Instant.ofEpochMilli(atMs) + ",originating," + "x".repeat(call % 4001);
            file.append(iam).append('\n');
            if (staysOpen) {
                open.add(iam);
            } else {
                file.append(circuit + ",rel," + Instant.ofEpochMilli(atMs + 6000) + ",,\n");
            }
        }

        core.send(file.toString()).finish();

        assertThat(core.suspense("record")).isEqualTo(open);
        assertThat(core.usage("calls,seconds"))
                .containsExactly((CALLS - open.size()) + " " + (CALLS - open.size()) * 6);
    }

    @ParameterizedTest
    @CsvSource({"EVENTS, 1000", "EVENTS, 3", "PCAP, 1000", "PCAP, 3"})
    void shouldNameTheSameRecordsWhenItKeepsOnlyTheirPlaces(TrafficFormat form, int circuits) {
        byte[] traffic = Made.of(NETWORK, form, 4, 20_000).bytes();
        CircuitMemory memory = new CircuitMemory(circuits, Long.MAX_VALUE).withoutRecords();

        Core whole = new Core(NETWORK).send(traffic).finish();
        Core places = new Core(NETWORK, memory, DaySet.NONE).send(traffic).finish();

        String columns = "id,reason,source,position,message,carrier";
        assertThat(places.suspense(columns)).isNotEmpty().isEqualTo(whole.suspense(columns));
        assertThat(places.usage()).isEqualTo(whole.usage());
    }
}
