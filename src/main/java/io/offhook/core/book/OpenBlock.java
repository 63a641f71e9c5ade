package io.offhook.core.book;

import static java.util.Comparator.comparingLong;

import io.offhook.core.usage.KeyKind;
import io.offhook.input.chunk.LoadDay;
import io.offhook.store.Packer;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A {@link Block} that rows are being added to. */
final class OpenBlock {
    final Shelf shelf;
    private final String name;
    private final Packer body;
    private final Packer numbers;
    private final Packer lastId = new Packer();
    private final Map<Block.Source, Integer> sources = new HashMap<>();
    private Block.@Nullable Source source;
    private int rows;
    private int reversals;
    private long firstEntry = Long.MAX_VALUE;
    private long lastEntry;
    private long entry;
    private int row;
    private long position;

    OpenBlock(Shelf shelf, String name, Packer body, Packer numbers) {
        this.shelf = shelf;
        this.name = name;
        this.body = body.clear();
        this.numbers = numbers.clear();
    }

    /** @param flags its fate, and whether it is a reversal */
    void add(
            int flags,
            long itsEntry,
            int itsRow,
            Block.Source itsSource,
            long itsPosition,
            PackedRows packed,
            int index) {
        boolean isOtherSource = !itsSource.equals(source);
        long jump = itsPosition - position - (itsRow - row);
        body.octet(flags
                | (isOtherSource ? Block.OTHER_SOURCE : 0)
                | (itsEntry == entry ? 0 : Block.OTHER_ENTRY)
                | (jump == 0 ? 0 : Block.OTHER_POSITION));
        if (isOtherSource) {
            turnTo(itsSource);
        }
        if (itsEntry != entry) {
            body.number(itsEntry - entry);
        }
        if (jump != 0) {
            body.number(jump);
        }
        body.number(itsRow - row);
        addId(packed.names.array(), packed.idFrom(index), packed.idTo(index));
        packed.appendFacts(index, body);
        packed.appendNumbers(index, numbers);
        entry = itsEntry;
        row = itsRow;
        position = itsPosition;
        firstEntry = Math.min(firstEntry, entry);
        lastEntry = Math.max(lastEntry, entry);
        reversals += (flags & Block.REVERSAL) == 0 ? 0 : 1;
        rows++;
    }

    private void turnTo(Block.Source next) {
        Integer known = sources.putIfAbsent(next, sources.size());
        if (known == null) {
            body.number(sources.size() - 1)
                    .text(next.name())
                    .number(next.load().load())
                    .number(next.load().day());
        } else {
            body.number(known);
        }
        source = next;
    }

    /** Switches number their calls in turn, so an id mostly starts as the last one did. */
    private void addId(byte[] bytes, int from, int to) {
        int differs = Arrays.mismatch(bytes, from, to, lastId.array(), 0, lastId.size());
        int shared = differs < 0 ? to - from : differs;
        body.number(shared).number(to - from - shared).raw(bytes, from + shared, to);
        lastId.cutTo(shared).raw(bytes, from + shared, to);
    }

    int bytes() {
        return body.size() + numbers.size();
    }

    /** The body goes first, so that whoever finds the head finds it too. Gives back the buffers. */
    void store(BiConsumer<String, byte[]> out, Deque<Packer> spare) {
        List<LoadDay> loads = sources.keySet().stream()
                .map(Block.Source::load)
                .distinct()
                .sorted(comparingLong(LoadDay::load).thenComparingInt(LoadDay::day))
                .toList();
        Block block = new Block(name, shelf, rows, reversals, firstEntry, lastEntry, loads);
        out.accept(block.bodyKey(), body.toBytes());
        out.accept(block.headKey(), block.pack(body.clear()).append(numbers).toBytes());
        out.accept(KeyKind.CALL_DAY.prefix() + shelf.day(), new byte[0]);
        spare.push(numbers);
        spare.push(body);
    }
}
