package io.offhook.cli.generate;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.record.Side;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes calls or events as CSV or JSON Lines, straight into bytes, since benchmarks want hundreds of millions. */
final class TextSink implements Generator.Sink {
    private static final String CALL =
            "id,end_office,trunk_group,circuit,carrier,direction,calling,called,seized,acknowledged,answered,released,jip,lrn,redirecting";
    private static final String EVENT =
            "end_office,trunk_group,circuit,event,sender,carrier,direction,calling,called,time,jip,lrn,redirecting";
    private static final int FLUSH_BYTES = 1 << 16;

    private final OutputStream out;
    private final boolean json;
    private final String[] columns;
    private final ByteBuffer buffer = ByteBuffer.allocate(2 * FLUSH_BYTES);
    private final Map<Object, byte[]> spelled = new HashMap<>();
    private int column;
    private long cachedDay = -1;
    private byte[] cachedDate = new byte[0];

    TextSink(TrafficFormat form, OutputStream out) {
        this.out = out;
        this.json = form == TrafficFormat.JSONL || form == TrafficFormat.EVENTS_JSONL;
        this.columns = (form.isEvents() ? EVENT : CALL).split(",");
        if (!json) {
            buffer.put((String.join(",", columns) + "\n").getBytes(US_ASCII));
        }
    }

    @Override
    public void write(Generator.Item item) throws IOException {
        MadeUpCall call = item.call();
        column = 0;
        if (item.signal() == null) {
            number(call.id(), 1);
            circuit(call);
            setup(call, true);
            time(call.seizedMs());
            long acknowledgedMs = call.originating() ? call.acknowledgedMs(Totals.ss7Start(call)) : Times.NONE;
            time(acknowledgedMs == call.seizedMs() ? Times.NONE : acknowledgedMs);
            time(call.answeredMs());
            time(call.releasedMs());
        } else {
            circuit(call);
            word(item.signal());
            word(item.fromOffice() ? Side.OFFICE : Side.CARRIER);
            setup(call, item.signal().opens());
            time(item.timeMs());
        }
        routing(call, item.signal() == null || item.signal().opens());
        (json ? buffer.put((byte) '}') : buffer).put((byte) '\n');
        if (buffer.position() >= FLUSH_BYTES) {
            flush();
        }
    }

    private void circuit(MadeUpCall call) {
        word(call.group().office().name());
        word(call.group().name());
        number(call.circuit(), 1);
    }

    private void setup(MadeUpCall call, boolean present) {
        number(present && call.group().carrier() == Carrier.NONE ? call.carrier() : -1, 4);
        word(present ? call.originating() ? Direction.ORIGINATING : Direction.TERMINATING : null);
        number(present && call.calling() != 0 ? call.calling() : -1, 10);
        number(present ? call.called() : -1, 10);
    }

    private void routing(MadeUpCall call, boolean present) {
        number(present && call.jip() != 0 ? call.jip() : -1, 6);
        number(present && call.calledLrn() != 0 ? call.calledLrn() : -1, 10);
        number(present && call.redirecting() != 0 ? call.redirecting() : -1, 10);
    }

    private void word(@Nullable Object value) {
        if (open(value != null) && value != null) {
            buffer.put(spelled.computeIfAbsent(value, this::spell));
            close();
        }
    }

    private byte[] spell(Object value) {
        String text = value.toString();
        if (json) {
            return com.fasterxml.jackson.core.io.JsonStringEncoder.getInstance().quoteAsUTF8(text);
        }
        return (text.contains(",") || text.contains("\"") ? '"' + text.replace("\"", "\"\"") + '"' : text)
                .getBytes(UTF_8);
    }

    private void number(long value, int fewestDigits) {
        if (open(value >= 0)) {
            int count = 1;
            for (long rest = value / 10; rest > 0; rest /= 10) {
                count++;
            }
            digits(value, Math.max(count, fewestDigits));
            close();
        }
    }

    private void time(long timeMs) {
        if (open(timeMs != Times.NONE)) {
            if (timeMs / Times.DAY_MS != cachedDay) {
                cachedDay = timeMs / Times.DAY_MS;
                cachedDate = (LocalDate.ofEpochDay(cachedDay) + "T").getBytes(US_ASCII);
            }
            buffer.put(cachedDate);
            digits(timeMs / Times.HOUR_MS % 24, 2).put((byte) ':');
            digits(timeMs / Times.MINUTE_MS % 60, 2).put((byte) ':');
            digits(timeMs / 1000 % 60, 2).put((byte) '.');
            digits(timeMs % 1000, 3).put((byte) 'Z');
            close();
        }
    }

    private ByteBuffer digits(long value, int count) {
        long rest = value;
        for (int at = buffer.position() + count - 1; at >= buffer.position(); at--, rest /= 10) {
            buffer.array()[at] = (byte) ('0' + rest % 10);
        }
        return buffer.position(buffer.position() + count);
    }

    /** Starts the next column, and says whether its value should follow. */
    private boolean open(boolean present) {
        if (json && present) {
            buffer.put((byte) (column == 0 ? '{' : ','))
                    .put((byte) '"')
                    .put(spelled.computeIfAbsent(columns[column], this::spell))
                    .put((byte) '"')
                    .put((byte) ':')
                    .put((byte) '"');
        } else if (!json && column > 0) {
            buffer.put((byte) ',');
        }
        column++;
        return present;
    }

    private void close() {
        if (json) {
            buffer.put((byte) '"');
        }
    }

    @Override
    public void flush() throws IOException {
        out.write(buffer.array(), 0, buffer.position());
        buffer.clear();
    }
}
