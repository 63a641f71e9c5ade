package io.offhook.core.entry;

import io.offhook.config.ConfigurationFiles;
import io.offhook.core.billing.Estimate;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.Layout;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.nio.ByteBuffer;
import java.time.LocalDate;

/** The stored form of an entry: a head that starts with a type code, then a chunk's bytes where there is one. */
public final class EntryCodec {
    /** Half of what both a Kafka message and the overlap between two of the journal's mapped chunks can hold. */
    public static final int LARGEST_COMMAND = 15 << 19;

    private static final int RECORDS = 1;
    private static final int CURSOR = 2;
    private static final int TICK = 3;
    private static final int NOTE = 4;
    private static final int CONFIGURE = 5;
    private static final int CLOSE = 6;
    private static final int RECYCLE = 7;
    private static final int RECYCLED = 8;
    private static final int WRITE_OFF = 9;
    private static final int ESTIMATED = 10;
    private static final int LOSS = 11;
    private static final int CORRECT = 13;
    private static final int ACTED = 14;
    private static final int SEAL = 16;

    private EntryCodec() {}

    /** Everything but a chunk's bytes, which the journal writes from where they lie. */
    public static byte[] head(Entry entry) {
        Packer out = new Packer();
        if (entry instanceof Entry.Records records) {
            Chunk chunk = records.chunk();
            out.number(RECORDS).number(chunk.loadNameLength());
            chunk.layout().pack(out.number(chunk.load()).text(chunk.source()));
            out.number(chunk.firstLine()).number(chunk.receivedMs()).flag(records.cursor() != null);
            if (records.cursor() != null) {
                out.text(records.cursor().source()).number(records.cursor().position());
            }
        } else if (entry instanceof Entry.Cursor cursor) {
            out.number(CURSOR).text(cursor.source()).number(cursor.position());
        } else if (entry instanceof Entry.Tick tick) {
            out.number(TICK).number(tick.nowMs());
        } else if (entry instanceof Entry.Loss loss) {
            loss.pack(out.number(LOSS));
        } else if (entry instanceof Entry.Note note) {
            note.note().pack(out.number(NOTE));
        } else if (entry instanceof Entry.Configure configure) {
            out.number(CONFIGURE).bytes(configure.files().toBytes());
        } else if (entry instanceof Entry.Close close) {
            out.number(CLOSE)
                    .text(close.period().toString())
                    .number(close.nowMs())
                    .text(close.statementDate().toString());
        } else if (entry instanceof Entry.Seal seal) {
            out.number(SEAL)
                    .text(seal.period().toString())
                    .number(seal.closedMs())
                    .bytes(seal.part());
        } else if (entry instanceof Entry.Recycle recycle) {
            out.number(RECYCLE).texts(recycle.ids()).choice(recycle.terms());
        } else if (entry instanceof Entry.Recycled recycled) {
            out.number(RECYCLED).list(recycled.records(), Suspended::pack).choice(recycled.terms());
        } else if (entry instanceof Entry.WriteOff writeOff) {
            out.number(WRITE_OFF).texts(writeOff.ids()).text(writeOff.note()).number(writeOff.nowMs());
        } else if (entry instanceof Entry.Correct correct) {
            correct.step().pack(out.number(CORRECT));
        } else if (entry instanceof Entry.History acted) {
            acted.act().pack(out.number(ACTED));
        } else if (entry instanceof Entry.Estimated estimated) {
            estimated.estimate().pack(out.number(ESTIMATED));
            out.flag(estimated.accepted());
        }
        return out.toBytes();
    }

    /** Refuses a command that a host could acknowledge and then not store or read back. */
    public static void requireFits(Entry entry) {
        if (entry.isCommand() && head(entry).length > LARGEST_COMMAND) {
            throw new Mistake("that is more than the " + (LARGEST_COMMAND >> 20)
                    + " MiB that one command may hold: do it in smaller parts");
        }
    }

    public static byte[] toBytes(Entry entry) {
        byte[] head = head(entry);
        if (!(entry instanceof Entry.Records records)) {
            return head;
        }
        return ByteBuffer.allocate(head.length + records.chunk().length())
                .put(head)
                .put(records.chunk().bytes(), 0, records.chunk().length())
                .array();
    }

    public static Entry read(Unpacker in) {
        int type = in.integer();
        return switch (type) {
            case RECORDS -> records(in);
            case CURSOR -> new Entry.Cursor(in.text(), in.number());
            case TICK -> new Entry.Tick(in.number());
            case LOSS -> Entry.Loss.unpack(in);
            case NOTE -> new Entry.Note(FileNote.unpack(in));
            case CONFIGURE -> new Entry.Configure(ConfigurationFiles.fromBytes(in.bytes()));
            case CLOSE -> new Entry.Close(TypedValues.period(in.text()), in.number(), LocalDate.parse(in.text()));
            case SEAL -> new Entry.Seal(TypedValues.period(in.text()), in.number(), in.bytes());
            case RECYCLE -> new Entry.Recycle(in.list(Unpacker::text), in.choice(Entry.Terms.values()));
            case RECYCLED -> new Entry.Recycled(in.list(Suspended::unpack), in.choice(Entry.Terms.values()));
            case WRITE_OFF -> new Entry.WriteOff(in.list(Unpacker::text), in.text(), in.number());
            case CORRECT -> new Entry.Correct(CorrectionStep.unpack(in));
            case ACTED -> new Entry.History(HistoryLine.unpack(in));
            case ESTIMATED -> new Entry.Estimated(Estimate.unpack(in), in.flag());
            default -> throw new Mistake("an entry of type " + type + " was written by a later Offhook: upgrade");
        };
    }

    private static Entry.Records records(Unpacker in) {
        int loadNameLength = in.integer();
        long load = in.number();
        String source = in.text();
        Layout layout = Layout.unpack(in);
        long firstLine = in.number();
        long receivedMs = in.number();
        Entry.Cursor cursor = in.flag() ? new Entry.Cursor(in.text(), in.number()) : null;
        byte[] bytes = in.rest();
        return new Entry.Records(
                new Chunk(source, layout, firstLine, receivedMs, bytes, bytes.length, load, loadNameLength), cursor);
    }
}
