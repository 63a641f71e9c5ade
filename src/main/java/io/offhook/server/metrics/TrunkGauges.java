package io.offhook.server.metrics;

import static java.util.Comparator.comparingLong;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.offhook.core.assembly.circuit.OfficeCalls;
import io.offhook.core.assembly.supervision.Switchboard;
import io.offhook.core.mediation.LastHeard;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.books.Books;
import java.util.HashMap;
import java.util.Map;

/** Each access trunk group's silence and calls in progress. Past the limit of series, the longest silent are kept. */
final class TrunkGauges {
    private record Figures(TrunkGroup group, long silentMs, long open) {}

    private final long startMs = System.currentTimeMillis();
    private final GaugeFamily silence;
    private final GaugeFamily openCalls;

    TrunkGauges(MeterRegistry registry) {
        this.silence = new GaugeFamily(
                registry,
                "offhook.trunk.group.silence.seconds",
                "Time since a record came on a trunk group, or since start-up if none ever has");
        this.openCalls =
                new GaugeFamily(registry, "offhook.trunk.group.open.calls", "Calls in progress on a trunk group");
    }

    void refresh(Books books) {
        long nowMs = System.currentTimeMillis();
        int today = (int) (nowMs / Times.DAY_MS);
        Map<String, OfficeCalls> offices = new HashMap<>();
        books.configuration().network().trunkGroups().stream()
                .filter(group ->
                        group.on(today).access() && group.on(today).days().has(today))
                .map(group -> {
                    long heardMs = LastHeard.read(books.store(), group);
                    OfficeCalls calls = offices.computeIfAbsent(
                            group.office().name(), name -> Switchboard.callsAt(books.store(), name));
                    return new Figures(
                            group,
                            Math.max(0, nowMs - (heardMs == Times.NONE ? startMs : heardMs)),
                            calls.openOn(group.name()));
                })
                .sorted(comparingLong(Figures::silentMs).reversed())
                .limit(books.configuration().settings().mostSeries() / 2)
                .forEach(figures -> {
                    Tags tags = Tags.of(
                            "state",
                            figures.group.office().state(),
                            "end_office",
                            figures.group.office().name(),
                            "trunk_group",
                            figures.group.name());
                    silence.add(figures.silentMs / 1000.0, tags);
                    openCalls.add(figures.open, tags);
                });
        silence.publish();
        openCalls.publish();
    }
}
