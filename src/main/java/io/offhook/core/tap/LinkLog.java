package io.offhook.core.tap;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.state.KeyKind;
import io.offhook.input.tap.HeardStretch;
import io.offhook.input.tap.TapReport;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * When each tapped link was heard, and so where its gaps are. A capture that comes later fills them. A link may serve
 * any end office, so every shard keeps the whole log.
 */
public final class LinkLog {
    public static final String KEY = KeyKind.LINK.prefix();

    private static final int MOST_STRETCHES = 512;

    /** The times are those of the last message heard before it and the first after it. */
    public record Gap(int link, long fromMs, long toMs, HeardStretch.Evidence evidence) {
        public String describe() {
            return "the tap missed link %08x from %s to %s (%s)"
                    .formatted(link, Times.format(fromMs), Times.format(toMs), evidence);
        }
    }

    private final Map<Integer, List<HeardStretch>> stretches = new HashMap<>();
    private final Map<Integer, List<Gap>> gaps = new HashMap<>();
    private final Set<Integer> changed = new HashSet<>();
    private long lastGapEndMs = Long.MIN_VALUE;

    public LinkLog(Store store) {
        store.forEach(
                KEY,
                (key, value) -> new Unpacker(value)
                        .list(HeardStretch::unpack).stream()
                                .collect(groupingBy(HeardStretch::link))
                                .forEach(this::add));
        changed.clear();
    }

    public void add(TapReport report) {
        for (HeardStretch stretch : report.stretches()) {
            if (!goesOn(stretch)) {
                add(stretch.link(), List.of(stretch));
            }
        }
    }

    /** Takes the usual report in fewer steps: that a link, which has never been silent, is still being heard. */
    private boolean goesOn(HeardStretch next) {
        List<HeardStretch> heard = stretches.getOrDefault(next.link(), List.of());
        boolean joins = heard.size() == 1
                && heard.get(0).firstMs() <= next.firstMs()
                && heard.get(0).runsInto(next);
        if (joins) {
            heard.set(0, heard.get(0).join(next));
            changed.add(next.link());
        }
        return joins;
    }

    private void add(int link, List<HeardStretch> more) {
        List<HeardStretch> all = new ArrayList<>(stretches.getOrDefault(link, List.of()));
        all.addAll(more);
        all.sort(comparingLong(HeardStretch::firstMs));
        List<HeardStretch> joined = new ArrayList<>();
        for (HeardStretch next : all) {
            int last = joined.size() - 1;
            if (last >= 0 && joined.get(last).runsInto(next)) {
                joined.set(last, joined.get(last).join(next));
            } else {
                joined.add(next);
            }
        }
        if (joined.size() > MOST_STRETCHES) {
            shorten(joined);
        }
        stretches.put(link, joined);
        changed.add(link);
        findGaps(link, joined);
    }

    /**
     * Makes a link's list shorter by joining the oldest two stretches that have no gap between them. If all have gaps,
     * it drops the second stretch, which makes two gaps one and keeps every doubt.
     */
    private static void shorten(List<HeardStretch> heard) {
        for (int i = 0; i + 1 < heard.size(); i++) {
            if (heard.get(i).gapBefore(heard.get(i + 1)).isEmpty()) {
                heard.set(i, heard.get(i).join(heard.remove(i + 1)));
                return;
            }
        }
        heard.remove(1);
    }

    private void findGaps(int link, List<HeardStretch> heard) {
        List<Gap> found = new ArrayList<>();
        for (int i = 1; i < heard.size(); i++) {
            HeardStretch before = heard.get(i - 1);
            HeardStretch after = heard.get(i);
            before.gapBefore(after)
                    .ifPresent(evidence -> found.add(new Gap(link, before.lastMs(), after.firstMs(), evidence)));
        }
        if (found.isEmpty()) {
            gaps.remove(link);
        } else {
            gaps.put(link, found);
            lastGapEndMs = Math.max(lastGapEndMs, found.get(found.size() - 1).toMs());
        }
    }

    /** When a link was first heard. For a link that no capture has reported, it is the earliest time possible. */
    public long firstHeardMs(int link) {
        List<HeardStretch> heard = stretches.get(link);
        return heard == null ? Long.MIN_VALUE : heard.get(0).firstMs();
    }

    /** A quick first test. False means that there is surely no gap after a time; true means that there may be. */
    public boolean hasGapsAfter(long timeMs) {
        return timeMs < lastGapEndMs;
    }

    @Nullable
    public Gap gapBetween(int link, long fromMs, long toMs) {
        for (Gap gap : gaps.getOrDefault(link, List.of())) {
            if (gap.fromMs() < toMs && gap.toMs() > fromMs) {
                return gap;
            }
        }
        return null;
    }

    public List<Gap> gaps() {
        return gaps.values().stream()
                .flatMap(List::stream)
                .sorted(comparingLong(Gap::fromMs).thenComparingInt(Gap::link))
                .toList();
    }

    public void flush(Store store) {
        for (int link : changed) {
            store.put(
                    KEY + Store.step(link),
                    new Packer()
                            .list(requireNonNull(stretches.get(link)), HeardStretch::pack)
                            .toBytes());
        }
        changed.clear();
    }
}
