package io.offhook.core.toll;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.math.BigDecimal;

/**
 * Retail calls that were priced alike.
 *
 * @param sixtieths the amount in sixtieths of a dollar, which keeps a per-minute rate times seconds exact
 */
public record TollSum(Key key, long calls, long seconds, BigDecimal sixtieths) {
    /**
     * @param rate empty where unrated
     * @param inPackage whether the minutes count against a package before they cost anything
     */
    public record Key(
            String account, String tariff, String plan, String item, String rate, String section, boolean inPackage) {}

    TollSum plus(TollSum other) {
        return new TollSum(key, calls + other.calls, seconds + other.seconds, sixtieths.add(other.sixtieths));
    }

    public void pack(Packer out) {
        out.text(key.account)
                .text(key.tariff)
                .text(key.plan)
                .text(key.item)
                .text(key.rate)
                .text(key.section)
                .flag(key.inPackage);
        out.number(calls).number(seconds).text(sixtieths.toPlainString());
    }

    public static TollSum unpack(Unpacker in) {
        Key key = new Key(in.text(), in.text(), in.text(), in.text(), in.text(), in.text(), in.flag());
        return new TollSum(key, in.number(), in.number(), new BigDecimal(in.text()));
    }
}
