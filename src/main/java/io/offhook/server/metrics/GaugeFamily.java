package io.offhook.server.metrics;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A gauge whose series are replaced as a set. */
final class GaugeFamily {
    private final MultiGauge gauge;
    private final Map<Tags, Double> values = new HashMap<>();

    GaugeFamily(MeterRegistry registry, String name, String description) {
        this.gauge = MultiGauge.builder(name).description(description).register(registry);
    }

    /** Values with the same labels add up. */
    void add(Number value, Tags labels) {
        values.merge(labels, value.doubleValue(), Double::sum);
    }

    void add(Number value, String... labels) {
        add(value, Tags.of(labels));
    }

    void publish() {
        List<MultiGauge.Row<?>> rows = new ArrayList<>();
        values.forEach((labels, value) -> rows.add(MultiGauge.Row.of(labels, value)));
        gauge.register(rows, true);
        values.clear();
    }
}
