package io.offhook.input.lines;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.PassingSink;
import io.offhook.input.frame.Source;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Mappings;
import io.offhook.text.Mistake;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Settles whether a stream's dates such as 02/03/2026 have the day first. Until one shows it, its chunks are held back,
 * since the first may come on the last line. Files with one header have one order, in an archive as when they are joined.
 * A switch's connection may never end, so there a date that is today's when it is read month first settles it too.
 */
public final class DayOrder extends PassingSink {
    private static final long PATIENCE_MS = 5000;
    private static final int MOST_KINDS = 1000;

    private final Source source;
    private final Mappings mappings;
    private final Map<Layout, DateSigns> kinds = new LinkedHashMap<>();
    private final HeldChunks held = new HeldChunks();
    private long remarkAtMs = Long.MAX_VALUE;
    private boolean broken;

    public DayOrder(Source source, Mappings mappings, ChunkSink output) {
        super(output);
        this.source = source;
        this.mappings = mappings;
    }

    @Override
    public void onChunk(Chunk chunk) {
        if (hasOwnDates(chunk.layout())) {
            if (kinds.size() == MOST_KINDS && held.isEmpty()) {
                kinds.clear();
            }
            kinds.computeIfAbsent(chunk.layout(), layout -> new DateSigns(source, output))
                    .look(chunk);
        }
        // Only the line that a connection ends with can be cut.
        broken |= source.live() && chunk.layout().problem().startsWith(TextFramer.CONNECTION_CLOSED);
        if (held.isEmpty() && orderOf(chunk) != DateSigns.Order.IN_DOUBT) {
            pass(chunk);
            return;
        }
        remarkAtMs = held.isEmpty() && source.live() ? nowMs() + PATIENCE_MS : remarkAtMs;
        held.add(chunk);
        catchUp();
    }

    private boolean hasOwnDates(Layout layout) {
        return layout.format() == Format.CSV
                || layout.format() == Format.JSONL
                || (layout.format() == Format.MAPPED
                        && mappings.find(layout.mapping())
                                .filter(Mapping::hasTimeFormats)
                                .isEmpty());
    }

    private DateSigns.Order orderOf(Chunk chunk) {
        DateSigns signs = kinds.get(chunk.layout());
        return signs == null ? DateSigns.Order.MOOT : signs.order();
    }

    private void pass(Chunk chunk) {
        output.onChunk(
                orderOf(chunk) == DateSigns.Order.DAY_FIRST
                        ? chunk.laidOut(chunk.layout().withDayFirst())
                        : chunk);
    }

    private boolean isBehind() {
        return !held.isEmpty() && orderOf(held.first()) != DateSigns.Order.IN_DOUBT;
    }

    /** Passes on what was held, as far as the order is settled. */
    public void catchUp() {
        while (isBehind()) {
            pass(held.remove());
        }
        if (!held.isEmpty() && nowMs() > remarkAtMs) {
            remarkAtMs = Long.MAX_VALUE;
            output.remark(
                    source.name(),
                    "its dates may be day-first or month-first, so its records are not acknowledged until one shows which, or the"
                            + " connection ends. To spare it the wait, give it a mapping with a time format");
        }
    }

    /** The rest of the stream, which might have settled the order, will never come. */
    public void onBroken() {
        broken = true;
    }

    /** At the stream's end, passes on all that was held. */
    public void finish() {
        while (!held.isEmpty()) {
            if (!isBehind()) {
                endDoubt();
            }
            pass(held.remove());
        }
    }

    private void endDoubt() {
        if (broken) {
            String problem =
                    "the connection broke off before its dates showed whether they are day-first, so its records from line "
                            + held.first().firstLine() + " on are not taken: send them again";
            output.remark(source.name(), problem);
            throw new Mistake(source.name() + ": " + problem);
        }
        if (source.live()) {
            output.remark(
                    source.name(),
                    "the connection ended with its dates in doubt, and they are read month-first."
                            + " If they are day-first, withdraw its load before sending them again");
        }
        kinds.values().forEach(DateSigns::settle);
    }

    public void close() {
        held.close();
    }
}
