package io.offhook.core.book;

import io.offhook.core.state.KeyKind;
import io.offhook.store.Packer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The rows of a {@link Block} that has not been stored yet. Once it has, it can be used for another shelf. */
final class OpenBlock {
    private static final int MOST_ROWS = 4000;

    /** Ids and sources' names may be long, and a block must fit in a message. */
    private static final int MOST_TEXT_BYTES = 200_000;

    private final long[][] words = new long[Block.COLUMNS][16];
    private final Packer ids = new Packer();
    private final Map<Block.Source, Integer> sources = new LinkedHashMap<>();
    private Block.@Nullable Source source;
    private int sourceNumber;
    private int sourceBytes;
    private int rows;
    private boolean hasRareWords;

    /** @param fate as {@link Block#FATE} */
    void add(int fate, long entry, int row, Block.Source from, long position, PackedRows packed, int index) {
        if (rows == words[0].length) {
            Arrays.setAll(words, column -> Arrays.copyOf(words[column], Math.min(MOST_ROWS, 2 * rows)));
        }
        if (!Objects.equals(from, source)) {
            source = from;
            sourceBytes += sources.containsKey(from) ? 0 : from.name().length();
            sourceNumber = sources.computeIfAbsent(from, any -> sources.size());
        }
        int at = packed.wordsFrom(index);
        for (int column = 0; column < RowWords.USUAL; column++) {
            words[column][rows] = packed.words[at + column];
        }
        for (int column = RowWords.USUAL; at + column < packed.wordsTo(index); column++) {
            words[column][rows] = packed.words[at + column];
            hasRareWords = true;
        }
        words[Block.FATE][rows] = fate;
        words[Block.SOURCE][rows] = sourceNumber;
        words[Block.ENTRY][rows] = entry;
        words[Block.ROW][rows] = row;
        words[Block.POSITION][rows] = position - row;
        words[Block.ID_LENGTH][rows] = (long) packed.idTo(index) - packed.idFrom(index);
        ids.raw(packed.ids.array(), packed.idFrom(index), packed.idTo(index));
        rows++;
    }

    int rows() {
        return rows;
    }

    boolean isFull() {
        return rows == MOST_ROWS || ids.size() + sourceBytes >= MOST_TEXT_BYTES;
    }

    /** Its index goes last, so that whoever finds that finds all of it. */
    void store(Shelf shelf, String name, Packer buffer, BiConsumer<String, byte[]> out) {
        int reversals = 0;
        long firstEntry = Long.MAX_VALUE;
        long lastEntry = 0;
        for (int row = 0; row < rows; row++) {
            reversals += (int) words[Block.FATE][row] & 1;
            firstEntry = Math.min(firstEntry, words[Block.ENTRY][row]);
            lastEntry = Math.max(lastEntry, words[Block.ENTRY][row]);
        }
        Block block = new Block(
                name,
                shelf,
                rows,
                reversals,
                firstEntry,
                lastEntry,
                sources.keySet().stream().map(Block.Source::load).distinct().toList());

        NumberColumns.pack(words, rows, buffer.clear());
        out.accept(block.numbersKey(), buffer.toBytes());
        buffer.clear();
        for (int column : Block.OTHER_COLUMNS) {
            Column.pack(words[column], rows, buffer);
        }
        out.accept(
                block.restKey(),
                buffer.list(sources.keySet(), Block.Source::pack).append(ids).toBytes());
        out.accept(block.indexKey(), block.pack(buffer.clear()).toBytes());
        out.accept(KeyKind.CALL_DAY.prefix() + shelf.day(), new byte[0]);

        for (int column = RowWords.USUAL; hasRareWords && column < RowWords.COUNT; column++) {
            Arrays.fill(words[column], 0, rows, 0);
        }
        hasRareWords = false;
        rows = 0;
        ids.clear();
        sources.clear();
        sourceBytes = 0;
        source = null;
    }
}
