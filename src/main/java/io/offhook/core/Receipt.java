package io.offhook.core;

import io.offhook.record.CallRecord;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.usage.Line;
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
    public static final String KEY = "receipt/";

    /**
     * @param ms the time it added to its line
     * @param counted false for further time on a long call
     */
    public record Call(
            String endOffice,
            Line line,
            CallRecord call,
            long ms,
            boolean interstate,
            boolean counted,
            String source,
            long position) {
        void pack(Packer out) {
            line.pack(out.text(endOffice));
            call.pack(out);
            out.number(ms).flag(interstate).flag(counted).text(source).number(position);
        }

        static Call unpack(Unpacker in) {
            return new Call(
                    in.text(),
                    Line.unpack(in),
                    CallRecord.unpack(in),
                    in.number(),
                    in.flag(),
                    in.flag(),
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

    byte[] toBytes() {
        return new Packer()
                .text(configuration)
                .bytes(rows.toByteArray())
                .list(calls, Call::pack)
                .toBytes();
    }

    public static Receipt fromBytes(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        return new Receipt(in.text(), BitSet.valueOf(in.bytes()), in.list(Call::unpack));
    }
}
