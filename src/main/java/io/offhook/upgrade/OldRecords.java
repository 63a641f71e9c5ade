package io.offhook.upgrade;

import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.lines.SlashedDates;
import io.offhook.input.record.Refusal;
import io.offhook.input.sip.SipMessage;
import io.offhook.store.Unpacker;
import java.nio.ByteBuffer;
import java.util.List;

/** Reads the senders' records as formats 1 to 4 kept them: in the journal, in suspense and on circuits. */
final class OldRecords {
    /** From format 2 on this stands where the position was, to say that a load's number and then the position follow. */
    private static final long HAS_LOAD = -1;

    private OldRecords() {}

    /** @param early whether it was framed before format 3 */
    record Reading(Layout layout, boolean early) {
        private static final int PER_RELEASE = 32;
        private static final int DAY_FIRST = 1024;

        /** The first number adds up the format, the release whose rules read it, and the order of its dates. */
        static Reading unpack(Unpacker in) {
            int kind = in.integer();
            Format format = Format.values()[kind % PER_RELEASE];
            char delimiter = (char) in.integer();
            boolean multiLine = in.flag();
            String text = in.text();
            Layout layout = new Layout(
                    format,
                    delimiter,
                    multiLine,
                    format.isDamaged() ? "" : text,
                    in.text(),
                    format.isDamaged() ? text : "",
                    kind >= DAY_FIRST);
            return new Reading(layout, kind % DAY_FIRST / PER_RELEASE < 2);
        }

        /** As today's framing would have left it, so that a copy which is sent today reads the same. */
        Chunk renew(Chunk chunk) {
            if (early && layout.format() == Format.PCAP) {
                hashDialogs(chunk);
            }
            return early && !layout.format().isBinary() && isDayFirst(chunk)
                    ? chunk.laidOut(layout.withDayFirst())
                    : chunk;
        }

        Origin origin(String source, long position, long receivedMs, byte[] content, long load) {
            Chunk chunk = renew(new Chunk(source, layout, position, receivedMs, content, content.length, load));
            return new Origin(source, position, chunk.layout(), receivedMs, content, load);
        }
    }

    private static void hashDialogs(Chunk chunk) {
        SipMessage message = new SipMessage();
        ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes());
        for (int at = 0; at < chunk.length(); at = Envelope.end(bytes, at)) {
            if (CapturedMessage.has(bytes, at, CapturedMessage.SIP)) {
                message.read(chunk.bytes(), at + CapturedMessage.SIP_TEXT_OFFSET, Envelope.end(bytes, at));
                bytes.putInt(at + CapturedMessage.TRANSACTION_OFFSET, message.transaction());
                bytes.putInt(at + CapturedMessage.DIALOG_OFFSET, message.dialog());
            }
        }
    }

    /** Format 1 read every stream month first, and format 2 every connection. */
    private static boolean isDayFirst(Chunk chunk) {
        List<SlashedDates.Date> dates = SlashedDates.in(chunk.bytes(), 0, chunk.length());
        return dates.stream().anyMatch(date -> date.first() > 12 && date.first() <= 31 && date.second() <= 12)
                && dates.stream().noneMatch(date -> date.second() > 12 && date.second() <= 31 && date.first() <= 12);
    }

    static Arrival arrival(Unpacker in) {
        long entry = in.number();
        int row = in.integer();
        String source = in.text();
        long first = in.number();
        long load = first == HAS_LOAD ? in.number() : LoadDay.UNNUMBERED;
        long position = first == HAS_LOAD ? in.number() : first;
        long receivedMs = in.number();
        byte[] content = in.bytes();
        return new Arrival(entry, row, Reading.unpack(in).origin(source, position, receivedMs, content, load));
    }

    static Suspended suspended(Unpacker in) {
        Refusal refusal = Refusal.unpack(in);
        return new Suspended(arrival(in), refusal, in.flag(), new CallBounds(in.number(), in.number()));
    }
}
