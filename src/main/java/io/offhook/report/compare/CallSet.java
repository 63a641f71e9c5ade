package io.offhook.report.compare;

import io.offhook.model.call.Hashing;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * One side of a comparison, in a temporary file. Its calls are dealt into heaps by their numbers, so that one heap of each side is all
 * that matching needs in memory.
 */
public final class CallSet implements Closeable {
    static final int HEAPS = 256;

    private static final int BLOCK_BYTES = 512 * Call.BYTES;

    private final FileChannel file;
    private final ByteBuffer[] filling = new ByteBuffer[HEAPS];

    /** For each heap, where its full blocks lie in the file. */
    private final List<List<Long>> blocks = new ArrayList<>();

    private long size;

    public CallSet() throws IOException {
        this.file = FileChannel.open(
                Files.createTempFile("offhook-compare", ""),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        for (int heap = 0; heap < HEAPS; heap++) {
            filling[heap] = ByteBuffer.allocate(BLOCK_BYTES);
            blocks.add(new ArrayList<>());
        }
    }

    public synchronized void add(Call call) {
        int heap = (int) (Hashing.high(call.calling(), call.called()) >>> 8) & (HEAPS - 1);
        ByteBuffer block = filling[heap];
        call.write(block);
        if (!block.hasRemaining()) {
            blocks.get(heap).add(size);
            try {
                for (block.flip(); block.hasRemaining(); ) {
                    size += file.write(block, size);
                }
            } catch (IOException failed) {
                throw new UncheckedIOException(failed);
            }
            block.clear();
        }
    }

    /** A heap's calls, each once, by name and then time. Any thread may ask, once all have been added. */
    List<Call> heap(int heap) {
        List<Call> calls = new ArrayList<>();
        ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES);
        try {
            for (long start : blocks.get(heap)) {
                for (block.clear(); block.hasRemaining(); ) {
                    if (file.read(block, start + block.position()) < 0) {
                        throw new EOFException("a temporary file is cut short");
                    }
                }
                readAll(block.flip(), calls);
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
        readAll(filling[heap].duplicate().flip(), calls);
        calls.sort((one, other) -> {
            int byName = Call.BY_NAME.compare(one, other);
            return byName != 0
                    ? byName
                    : one.seizedMs() != other.seizedMs()
                            ? Long.compare(one.seizedMs(), other.seizedMs())
                            : Long.compare(one.identity(), other.identity());
        });
        return withoutCopies(calls);
    }

    private static void readAll(ByteBuffer block, List<Call> calls) {
        while (block.hasRemaining()) {
            calls.add(Call.read(block));
        }
    }

    /**
     * A whole record comes before any parts of the same call. Parts that take each other back leave nothing. Records that
     * disagree on its length are all kept, so that one shows as unmatched. */
    private static List<Call> withoutCopies(List<Call> sorted) {
        List<Call> calls = new ArrayList<>(sorted.size());
        for (int from = 0; from < sorted.size(); ) {
            Call call = sorted.get(from);
            boolean takenBack = call.ms() < 0;
            int to = from + 1;
            for (; to < sorted.size() && sorted.get(to).identity() == call.identity(); to++) {
                Call next = sorted.get(to);
                takenBack |= next.ms() < 0;
                if (!call.isPart()
                        && !next.isPart()
                        && next.ms() != call.ms()
                        && next.ms() != sorted.get(to - 1).ms()) {
                    calls.add(next);
                }
                call = !call.isPart() ? call : next.isPart() ? call.plus(next) : next;
            }
            if (call.ms() > 0 || !takenBack) {
                calls.add(call);
            }
            from = to;
        }
        return calls;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
