package io.offhook.report.compare;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A temporary file that holds lists too long for memory. Each list is for one thread at a time. */
final class SpillFile<T> implements Closeable {
    private static final int BLOCK_BYTES = 16 << 10;

    /** No item may take more. */
    private static final int MOST_ITEM_BYTES = 256;

    private static final int SORTED_AT_ONCE = 32_768;

    /** Gives items one by one, and then null. */
    interface Items<T> {
        @Nullable
        T next();
    }

    private record Block(long start, int bytes) {}

    private final FileChannel file;
    private final AtomicLong size = new AtomicLong();
    private final BiConsumer<T, ByteBuffer> writer;
    private final Function<ByteBuffer, T> reader;

    SpillFile(BiConsumer<T, ByteBuffer> writer, Function<ByteBuffer, T> reader) throws IOException {
        this.file = FileChannel.open(Files.createTempFile("offhook-compare", ""), READ, WRITE, DELETE_ON_CLOSE);
        this.writer = writer;
        this.reader = reader;
    }

    /** Items in the order in which they were added. Only one block of them is in memory. */
    final class Spilled {
        private final List<Block> blocks = new ArrayList<>();
        private @Nullable ByteBuffer filling;

        void add(T item) {
            if (filling == null) {
                filling = ByteBuffer.allocate(BLOCK_BYTES);
            }
            writer.accept(item, filling);
            if (filling.remaining() < MOST_ITEM_BYTES) {
                blocks.add(append(filling.flip()));
                filling.clear();
            }
        }

        /** Writes the last block, and lets go of its memory. */
        Items<T> read() {
            if (filling != null && filling.position() > 0) {
                blocks.add(append(filling.flip()));
            }
            filling = null;
            Iterator<Block> rest = blocks.iterator();
            ByteBuffer block =
                    ByteBuffer.allocate(blocks.isEmpty() ? 0 : BLOCK_BYTES).flip();
            return () -> {
                if (!block.hasRemaining() && rest.hasNext()) {
                    fill(block, rest.next());
                }
                return block.hasRemaining() ? reader.apply(block) : null;
            };
        }
    }

    /** Sorts items in runs, and merges those as they are read. Equal items stay in the order in which they were added. */
    final class Sorter {
        private final Comparator<T> order;
        private final List<T> latest = new ArrayList<>();
        private final List<Items<T>> runs = new ArrayList<>();

        Sorter(Comparator<T> order) {
            this.order = order;
        }

        void add(T item) {
            latest.add(item);
            if (latest.size() == SORTED_AT_ONCE) {
                Spilled run = new Spilled();
                latest.sort(order);
                latest.forEach(run::add);
                latest.clear();
                runs.add(run.read());
            }
        }

        /** To be called once, after all have been added. */
        Items<T> sorted() {
            latest.sort(order);
            Iterator<T> last = latest.iterator();
            runs.add(() -> last.hasNext() ? last.next() : null);
            return runs.size() == 1 ? runs.get(0) : merged();
        }

        private Items<T> merged() {
            record Head<T>(T item, int run) {}
            PriorityQueue<Head<T>> heads = new PriorityQueue<>(
                    Comparator.<Head<T>, T>comparing(Head::item, order).thenComparingInt(Head::run));
            IntConsumer advance = run -> {
                T item = runs.get(run).next();
                if (item != null) {
                    heads.add(new Head<>(item, run));
                }
            };
            IntStream.range(0, runs.size()).forEach(advance);
            return () -> {
                Head<T> least = heads.poll();
                if (least == null) {
                    return null;
                }
                advance.accept(least.run());
                return least.item();
            };
        }
    }

    private Block append(ByteBuffer bytes) {
        Block block = new Block(size.getAndAdd(bytes.limit()), bytes.limit());
        try {
            while (bytes.hasRemaining()) {
                file.write(bytes, block.start + bytes.position());
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
        return block;
    }

    private void fill(ByteBuffer into, Block block) {
        try {
            for (into.clear().limit(block.bytes); into.hasRemaining(); ) {
                if (file.read(into, block.start + into.position()) < 0) {
                    throw new EOFException("a temporary file is cut short");
                }
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
        into.flip();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
