package io.offhook.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Mappings;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Settles whether a stream's dates such as 02/03/2026 have the day first. Until one shows it, its chunks are held back,
 * since the first may come on the last line. A connection cannot wait, and is read month first.
 */
final class DayOrder implements ChunkSink {
    private static final Pattern DATE =
            Pattern.compile("(?<![\\d/-])(\\d{1,2})[-/](\\d{1,2})[-/](?:\\d{4}|\\d\\d)\"?[T ,;\\t|]+\"?\\d{1,2}:");
    private static final int BYTES_SAMPLED = 4096;

    private enum State {
        UNSEEN,
        HOLDING,
        MONTH_FIRST,
        DAY_FIRST
    }

    private final Source source;
    private final Mappings mappings;
    private final ChunkSink output;
    private final BitSet firsts = new BitSet();
    private final BitSet seconds = new BitSet();
    private final Spill held = new Spill();
    private State state = State.UNSEEN;
    private @Nullable DataInputStream releasing;
    private int chunksHeld;

    DayOrder(Source source, Mappings mappings, ChunkSink output) {
        this.source = source;
        this.mappings = mappings;
        this.output = output;
    }

    @Override
    public void onChunk(Chunk chunk) {
        if (state == State.UNSEEN && hasOwnDates(chunk.layout())) {
            state = !source.live() && DATE.matcher(text(chunk, BYTES_SAMPLED)).find()
                    ? State.HOLDING
                    : State.MONTH_FIRST;
            if (state == State.HOLDING) {
                look(chunk);
                state = firsts.length() > 13 || seconds.length() > 13 ? decide() : state;
            }
        } else if (state == State.HOLDING && firsts.length() <= 13 && seconds.length() <= 13) {
            look(chunk);
        }
        if (state == State.HOLDING) {
            hold(chunk);
        } else {
            pass(chunk);
        }
    }

    private boolean hasOwnDates(Layout layout) {
        return layout.format() == Format.CSV
                || layout.format() == Format.JSONL
                || (layout.format() == Format.MAPPED
                        && mappings.find(layout.mapping())
                                .filter(Mapping::hasTimeFormats)
                                .isEmpty());
    }

    private static String text(Chunk chunk, int most) {
        return new String(chunk.bytes(), 0, Math.min(most, chunk.length()), ISO_8859_1);
    }

    /** A date with neither part a month says nothing. */
    private void look(Chunk chunk) {
        for (Matcher date = DATE.matcher(text(chunk, chunk.length())); date.find(); ) {
            int first = Integer.parseInt(date.group(1));
            int second = Integer.parseInt(date.group(2));
            if (Math.min(first, second) <= 12 && Math.max(first, second) <= 31) {
                firsts.set(first);
                seconds.set(second);
            }
        }
    }

    private State decide() {
        if (firsts.length() > 13 && seconds.length() > 13) {
            throw new Mistake(source.name()
                    + ": some of its dates are day-first and some month-first: write them all as 2026-03-31");
        }
        if (firsts.length() > 13) {
            output.remark(source.name(), "its dates are read day-first, since some can be nothing else");
            return State.DAY_FIRST;
        }
        if (seconds.length() <= 13 && firsts.cardinality() > Math.max(1, seconds.cardinality())) {
            output.remark(
                    source.name(),
                    "read month-first, its dates scatter over " + firsts.cardinality()
                            + " months. If they are day-first, withdraw this load, and give the file a mapping with a time format");
        }
        return State.MONTH_FIRST;
    }

    private void hold(Chunk chunk) {
        Packer out = new Packer().text(chunk.source()).number(chunk.firstLine());
        chunk.layout().pack(out);
        byte[] packed = out.raw(chunk.bytes(), 0, chunk.length()).toBytes();
        held.write(ByteBuffer.allocate(Integer.BYTES).putInt(packed.length).array(), Integer.BYTES);
        held.write(packed, packed.length);
        chunksHeld++;
        Buffers.release(chunk.bytes());
    }

    private void pass(Chunk chunk) {
        output.onChunk(
                state == State.DAY_FIRST
                        ? new Chunk(
                                chunk.source(),
                                chunk.layout().withDayFirst(),
                                chunk.firstLine(),
                                chunk.receivedMs(),
                                chunk.bytes(),
                                chunk.length())
                        : chunk);
    }

    /** At the stream's end, passes on one chunk that was held, and says whether none is left. */
    boolean releaseOne() {
        if (chunksHeld == 0) {
            return true;
        }
        try {
            if (releasing == null) {
                state = decide();
                releasing = new DataInputStream(held.stream());
            }
            Unpacker in = new Unpacker(releasing.readNBytes(releasing.readInt()));
            String name = in.text();
            long firstLine = in.number();
            Layout layout = Layout.unpack(in);
            byte[] bytes = in.rest();
            pass(new Chunk(name, layout, firstLine, nowMs(), bytes, bytes.length));
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
        if (--chunksHeld == 0) {
            held.close();
        }
        return chunksHeld == 0;
    }

    @Override
    public void onNote(FileNote note) {
        output.onNote(note);
    }

    @Override
    public boolean isFull() {
        return output.isFull();
    }

    @Override
    public long nowMs() {
        return output.nowMs();
    }
}
