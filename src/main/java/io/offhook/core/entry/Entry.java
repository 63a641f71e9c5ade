package io.offhook.core.entry;

import io.offhook.config.ConfigurationFiles;
import io.offhook.core.billing.Estimate;
import io.offhook.core.state.KeyKind;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.model.call.Hashing;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the core is told, in order. The same entries always give the same state. */
public sealed interface Entry {
    /** A method for each kind of entry, so that a kind which is not handled does not compile. */
    interface Handler {
        void onRecords(long id, Records records);

        void onTick(long id, Tick tick);

        void onConfigure(long id, Configure configure);

        void onClose(long id, Close close);

        void onSeal(long id, Seal seal);

        void onRecycle(long id, Recycle recycle);

        void onRecycled(long id, Recycled recycled);

        void onWriteOff(long id, WriteOff writeOff);

        void onEstimated(long id, Estimated estimated);

        void onCorrect(long id, CorrectionStep step);

        void onMemo(long id, Memo memo);
    }

    /** An entry that is only stored, and changes no record's fate. */
    sealed interface Memo extends Entry {
        void write(Store store);

        @Override
        default void handTo(Handler handler, long id) {
            handler.onMemo(id, this);
        }
    }

    void handTo(Handler handler, long id);

    /** Whether every shard must finish it before any goes on, because it touches what others own. */
    default boolean isCommand() {
        return true;
    }

    /**
     * @param cursor how far its source has got with this chunk, if the source can resume
     */
    record Records(Chunk chunk, @Nullable Cursor cursor) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onRecords(id, this);
        }

        @Override
        public boolean isCommand() {
            return false;
        }
    }

    /** How far a spool file or a Kafka partition has been journaled. {@link #DONE} forgets the source. */
    record Cursor(String source, long position) implements Memo {
        public static final long DONE = -1;

        private static final String KEY = KeyKind.CURSOR.prefix();

        public static String key(String source) {
            return KEY + Store.step(source);
        }

        public static long read(Store store, String source) {
            byte[] stored = store.get(key(source));
            return stored == null ? DONE : new Unpacker(stored).number();
        }

        @Override
        public void write(Store store) {
            if (position == DONE) {
                store.delete(key(source));
            } else {
                store.put(key(source), new Packer().number(position).toBytes());
            }
        }

        @Override
        public boolean isCommand() {
            return false;
        }
    }

    /** The core's only clock. */
    record Tick(long nowMs) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onTick(id, this);
        }

        @Override
        public boolean isCommand() {
            return false;
        }
    }

    record Note(FileNote note) implements Memo {
        private static final String KEY = KeyKind.NOTE.prefix();

        public static List<FileNote> all(Store store) {
            List<FileNote> notes = new ArrayList<>();
            store.forEach(KEY, (key, value) -> notes.add(FileNote.unpack(new Unpacker(value))));
            return notes;
        }

        /** A file's latest note replaces its earlier ones, so a sound resend clears a fault. */
        @Override
        public void write(Store store) {
            Packer out = new Packer();
            note.pack(out);
            store.put(
                    KEY + Store.step(note.sensor()) + "/" + Store.step(note.day()) + "/" + note.sequence(),
                    out.toBytes());
        }

        @Override
        public boolean isCommand() {
            return false;
        }
    }

    /** Word that a feed may have lost records for good. */
    record Loss(String source, String message, long nowMs) implements Memo {
        private static final String KEY = KeyKind.LOSS.prefix();

        public static List<Loss> all(Store store) {
            List<Loss> losses = new ArrayList<>();
            store.forEach(KEY, (key, value) -> losses.add(unpack(new Unpacker(value))));
            return losses;
        }

        static Loss unpack(Unpacker in) {
            return new Loss(in.text(), in.text(), in.number());
        }

        Packer pack(Packer out) {
            return out.text(source).text(message).number(nowMs);
        }

        @Override
        public void write(Store store) {
            store.put(
                    KEY + Store.step(source) + "/" + Store.step(Hashing.high(message)),
                    pack(new Packer()).toBytes());
        }

        @Override
        public boolean isCommand() {
            return false;
        }
    }

    record Configure(ConfigurationFiles files) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onConfigure(id, this);
        }
    }

    record Close(YearMonth period, long nowMs, LocalDate statementDate) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onClose(id, this);
        }
    }

    /** A part of the {@link io.offhook.core.billing.ClosedResult} of the close made at that time. */
    @SuppressWarnings("ArrayRecordComponent")
    record Seal(YearMonth period, long closedMs, byte[] part) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onSeal(id, this);
        }
    }

    /** Takes records out of suspense, to be handed back as {@link Recycled}. */
    record Recycle(List<String> ids, Terms terms) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onRecycle(id, this);
        }
    }

    /** How records are recycled. Stored by ordinal. */
    enum Terms {
        USUAL,
        /** Calls that were open across a gap in their capture are billed as measured. */
        ACROSS_GAPS
    }

    record Recycled(List<Suspended> records, Terms terms) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onRecycled(id, this);
        }
    }

    record WriteOff(List<String> ids, String note, long nowMs) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onWriteOff(id, this);
        }
    }

    record Correct(CorrectionStep step) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onCorrect(id, step);
        }

        @Override
        public boolean isCommand() {
            return !(step instanceof CorrectionStep.Part);
        }
    }

    record History(HistoryLine act) implements Memo {
        @Override
        public void write(Store store) {
            act.write(store);
        }
    }

    /** Accepts an estimate, or withdraws it. */
    record Estimated(Estimate estimate, boolean accepted) implements Entry {
        @Override
        public void handTo(Handler handler, long id) {
            handler.onEstimated(id, this);
        }
    }
}
