package io.offhook.core.suspense;

import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.state.KeyKind;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.record.Refusal;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * A record in suspense.
 *
 * @param seen whether its identity has been stored already. If so, it is not checked for duplicates when it is
 *     recycled, since it would find itself
 */
public record Suspended(Arrival arrival, Refusal refusal, boolean seen, CallBounds bounds) {
    public static final String KEY = KeyKind.SUSPENSE.prefix();
    public static final String WRITTEN_OFF = KeyKind.WRITTEN_OFF.prefix();

    public void pack(Packer out) {
        refusal.pack(out);
        arrival.pack(out);
        out.flag(seen).number(bounds.notAfterMs()).number(bounds.resetMs());
    }

    public byte[] toBytes() {
        Packer out = new Packer(400);
        pack(out);
        return out.toBytes();
    }

    /** Some of those in a store, in order of arrival. */
    public static List<Suspended> all(Store store, Predicate<Suspended> wanted) {
        List<Suspended> records = new ArrayList<>();
        store.forEach(
                KEY,
                (key, value) ->
                        Optional.of(unpack(new Unpacker(value))).filter(wanted).ifPresent(records::add));
        return records;
    }

    public static Suspended unpack(Unpacker in) {
        Refusal refusal = Refusal.unpack(in);
        return new Suspended(Arrival.unpack(in), refusal, in.flag(), new CallBounds(in.number(), in.number()));
    }

    /** A record that will never be billed, kept with the reason why not. */
    public record WrittenOff(Suspended record, String note, long atMs) {
        public byte[] toBytes() {
            Packer out = new Packer();
            record.pack(out);
            return out.text(note).number(atMs).toBytes();
        }

        public static WrittenOff unpack(Unpacker in) {
            return new WrittenOff(Suspended.unpack(in), in.text(), in.number());
        }
    }
}
