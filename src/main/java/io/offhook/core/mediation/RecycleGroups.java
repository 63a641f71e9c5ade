package io.offhook.core.mediation;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.assembly.circuit.CircuitId;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.PackedEvent;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Cuts records into groups that each fit in a message, without parting the events of a call. */
public final class RecycleGroups {
    private static final int MOST_RECORDS = 2000;
    private static final int MOST_BYTES = 2 << 20;

    /**
     * @param circuit null for a record that is no event
     */
    public record Item<T>(T value, int bytes, @Nullable CircuitId circuit, long event) {
        public static <T> Item<T> of(T value, Suspended record, RecordRereader rereader) {
            Origin origin = record.arrival().origin();
            int bytes = origin.content().length
                    + origin.layout().header().length()
                    + origin.layout().problem().length()
                    + origin.source().length()
                    + record.refusal().message().length();
            CircuitId circuit = rereader.circuit(record).orElse(null);
            return new Item<>(value, bytes, circuit, circuit == null ? 0 : rereader.event(record));
        }
    }

    private RecycleGroups() {}

    /** A group ends between two calls. If there is no such place, it ends anyway at twice the usual size. */
    public static <T> List<List<T>> of(List<Item<T>> items) {
        Map<Optional<CircuitId>, List<Item<T>>> byCircuit = items.stream()
                .sorted(comparingLong(item -> PackedEvent.timeMs(item.event())))
                .collect(groupingBy(
                        item -> Optional.ofNullable(item.circuit()), LinkedHashMap::new, Collectors.toList()));
        List<List<T>> groups = new ArrayList<>();
        List<T> group = new ArrayList<>();
        long bytes = 0;
        for (List<Item<T>> own : byCircuit.values()) {
            for (int i = 0; i < own.size(); i++) {
                int sizes = i == 0 || startsAfresh(own.get(i - 1), own.get(i)) ? 1 : 2;
                if (group.size() >= sizes * MOST_RECORDS || bytes >= (long) sizes * MOST_BYTES) {
                    groups.add(group);
                    group = new ArrayList<>();
                    bytes = 0;
                }
                group.add(own.get(i).value());
                bytes += own.get(i).bytes();
            }
        }
        if (!group.isEmpty()) {
            groups.add(group);
        }
        return groups;
    }

    private static boolean startsAfresh(Item<?> before, Item<?> item) {
        return item.circuit() == null
                || (PackedEvent.signal(before.event()).ends()
                        && PackedEvent.signal(item.event()).opens()
                        && PackedEvent.timeMs(before.event()) < PackedEvent.timeMs(item.event()));
    }
}
