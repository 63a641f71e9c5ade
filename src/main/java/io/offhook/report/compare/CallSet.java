package io.offhook.report.compare;

import io.offhook.model.call.Hashing;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/**
 * One side of a comparison, in a temporary file. Its calls are dealt into heaps by their numbers, so that namesakes meet in one
 * heap, and most heaps can be sorted in memory.
 */
public final class CallSet implements Closeable {
    static final int HEAPS = 256;

    private final SpillFile<Call> file;
    private final List<SpillFile<Call>.Spilled> heaps;

    public CallSet() throws IOException {
        this.file = new SpillFile<>(Call::write, Call::read);
        this.heaps = Stream.generate(() -> file.new Spilled()).limit(HEAPS).toList();
    }

    public synchronized void add(Call call) {
        heaps.get((int) (Hashing.high(call.calling(), call.called()) >>> 8) & (HEAPS - 1))
                .add(call);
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
