package io.offhook.report.compare;

import io.offhook.model.call.Hashing;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One side of a comparison, in a temporary file. Its calls are dealt into heaps by their numbers, so that namesakes meet in one
 * heap, and most heaps can be sorted in memory.
 */
public final class CallSet implements Closeable {
    static final int HEAPS = 256;

    private final SpillFile<Call> file;
    private final List<SpillFile<Call>.Spilled> heaps;
    private final LongSummaryStatistics seizures = new LongSummaryStatistics();

    public CallSet() throws IOException {
        this.file = new SpillFile<>(Call::write, Call::read);
        this.heaps = Stream.generate(() -> file.new Spilled()).limit(HEAPS).toList();
    }

    public synchronized void add(Call call) {
        seizures.accept(call.seizedMs());
        heaps.get((int) (Hashing.high(call.calling(), call.called()) >>> 8) & (HEAPS - 1))
                .add(call);
    }

    /** The day of its first call, in UTC, unless it has none. */
    public synchronized Optional<LocalDate> firstDay() {
        return dayOf(seizures.getMin());
    }

    public synchronized Optional<LocalDate> lastDay() {
        return dayOf(seizures.getMax());
    }

    private Optional<LocalDate> dayOf(long timeMs) {
        return seizures.getCount() == 0
                ? Optional.empty()
                : Optional.of(LocalDate.ofInstant(Instant.ofEpochMilli(timeMs), ZoneOffset.UTC));
    }

    /** Once all have been added, threads may ask for different heaps at once. */
    SortedCalls heap(int heap) {
        SpillFile<Call>.Sorter sorter = file.new Sorter(SortedCalls.ORDER);
        SpillFile.Items<Call> calls = heaps.get(heap).read();
        for (Call call = calls.next(); call != null; call = calls.next()) {
            sorter.add(call);
        }
        return new SortedCalls(sorter.sorted());
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
