package io.offhook.core.mediation;

import io.offhook.core.usage.CellKey;
import io.offhook.core.usage.KeyKind;
import io.offhook.core.usage.LineKey;
import io.offhook.core.usage.Measurement;
import io.offhook.input.record.CallRecord;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;

/**
 * Which calls of one journal entry went on the ledger for one period. Plain calls cost a bit each, since the journal
 * holds their records; a call assembled from several records, or recycled, is written out.
 *
 * @param configuration the fingerprint under which the entry was decoded
 */
public record Receipt(String configuration, BitSet rows, List<Call> calls) {
    public static final String KEY = KeyKind.RECEIPT.prefix();

    /**
     * @param ms the time it added to its line
     * @param calls 0 for further time on a call, and -1 for one that a further row of it replaced
     */
    public record Call(
            String endOffice,
            LineKey line,
            CallRecord call,
            long ms,
            boolean interstate,
            int calls,
            String source,
            long position) {
        static Call unpack(Unpacker in) {
            return new Call(
                    in.text(),
                    LineKey.unpack(in),
                    CallRecord.unpack(in),
                    in.number(),
                    in.flag(),
                    in.integer(),
                    in.text(),
                    in.number());
        }
    }

    public static String prefix(YearMonth period, YearMonth usagePeriod) {
        return KEY + period + "/" + usagePeriod + "/";
    }

    /** The journal entry that a receipt's key names. */
    public static long entry(String key) {
        return HexFormat.fromHexDigitsToLong(key.split("/")[3]);
    }

    /** A receipt being written. Its calls go straight into their stored form. */
    static final class Draft {
        private final BitSet rows = new BitSet();
        private final Packer calls = new Packer();
        private final Packer out = new Packer();
        private int callCount;

        void addRow(int row) {
            rows.set(row);
        }

        void addCall(
                TrunkGroup group,
                CallRecord call,
                Measurement measured,
                long ms,
                int count,
                String source,
                long position) {
            call.pack(calls.text(group.office().name()).text(group.name()).number(CellKey.code(measured.cell)));
            calls.number(ms)
                    .flag(Measurement.isInterstate(measured.marks))
                    .number(count)
                    .text(source)
                    .number(position);
            callCount++;
        }

        int bytes() {
            return calls.size();
        }

        byte[] toBytes(String configuration) {
            out.clear()
                    .text(configuration)
                    .bytes(rows.toByteArray())
                    .number(callCount)
                    .append(calls);
            return out.toBytes();
        }

        /** Makes it blank, and keeps its memory. */
        Draft clear() {
            rows.clear();
            calls.clear();
            callCount = 0;
            return this;
        }
    }

    public static Receipt fromBytes(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        return new Receipt(in.text(), BitSet.valueOf(in.bytes()), in.list(Call::unpack));
    }
}
