package io.offhook.core.toll;

import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Accounts;
import io.offhook.config.TollTariff;
import io.offhook.core.state.KeyKind;
import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Direction;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prices retail calls one by one, as their tariffs require, and adds them up by account. One writer per end office. */
public final class TollLedger {
    static final BigDecimal SIXTY = BigDecimal.valueOf(60);

    private static final int MOST_HELD = 20_000;

    /** A key names the billing period, the end office, the account and the usage period. */
    private static final int USAGE_STEP = 4;

    private final Store store;
    private final Map<String, Map<TollSum.Key, TollSum>> held = new HashMap<>();

    public TollLedger(Store store) {
        this.store = store;
    }

    static String prefix(YearMonth period) {
        return KeyKind.TOLL.prefix() + period + "/";
    }

    public static YearMonth usagePeriodOf(String key) {
        return TypedValues.period(KeyKind.step(key, USAGE_STEP));
    }

    /**
     * @param farPlace the place of the party who does not pay
     * @param sign -1 to take back a call that was added
     */
    public void add(
            YearMonth period,
            YearMonth usagePeriod,
            int day,
            EndOffice office,
            Accounts.Account account,
            CallRecord call,
            long talkMs,
            int farPlace,
            int sign) {
        TollTariff tariff = account.tariff();
        TollTariff.Plan plan = tariff.plan(account.plan(), day).orElse(null);
        boolean inbound = call.setup.direction == Direction.TERMINATING;
        BigDecimal rate = plan == null ? null : rate(plan, inbound, office.place(), farPlace);
        long seconds = tariff.billedSeconds(talkMs);
        BigDecimal sixtieths = rate == null ? BigDecimal.ZERO : rate.multiply(BigDecimal.valueOf(seconds));
        if (tariff.roundEachCallDown()) {
            sixtieths = sixtieths.divide(SIXTY, 2, RoundingMode.DOWN).multiply(SIXTY);
        }
        String section = plan == null ? "" : plan.section();
        boolean inPackage = plan != null && plan.includedMinutes() > 0 && !inbound && rate != null;
        Map<TollSum.Key, TollSum> sums = held.computeIfAbsent(
                prefix(period) + Store.step(Network.canonical(office.name())) + "/" + Store.step(account.name()) + "/"
                        + usagePeriod,
                key -> new HashMap<>());
        String item = (inbound ? "toll-free-" : "outbound-") + reach(office.place(), farPlace);
        if (Dialed.of(call, false) == Dialed.DIRECTORY_ASSISTANCE) {
            add(
                    sums,
                    perCall(
                            key(
                                    account,
                                    "directory-assistance",
                                    tariff.directoryCharge(),
                                    tariff.directorySection(),
                                    false),
                            tariff.directoryCharge(),
                            sign));
        } else {
            add(
                    sums,
                    new TollSum(
                            key(account, item, rate, section, inPackage),
                            sign,
                            sign * seconds,
                            sixtieths.multiply(BigDecimal.valueOf(sign))));
        }
        if (inbound && plan != null && tariff.payphoneCodes().contains(call.setup.lineInformation)) {
            add(
                    sums,
                    perCall(
                            key(account, "payphone", tariff.payphoneCharge(), tariff.payphoneSection(), false),
                            tariff.payphoneCharge(),
                            sign));
        }
        if (held.size() > MOST_HELD) {
            flush();
        }
    }

    private static TollSum perCall(TollSum.Key key, @Nullable BigDecimal charge, int sign) {
        return new TollSum(
                key, sign, 0, requireNonNullElse(charge, BigDecimal.ZERO).multiply(BigDecimal.valueOf(60L * sign)));
    }

    private static TollSum.Key key(
            Accounts.Account account, String item, @Nullable BigDecimal rate, String section, boolean inPackage) {
        return new TollSum.Key(
                account.name(),
                account.tariff().id(),
                account.plan(),
                item,
                rate == null ? "" : rate.stripTrailingZeros().toPlainString(),
                section,
                inPackage);
    }

    private static String reach(int place, int farPlace) {
        return switch (farPlace) {
            case AreaCodes.ABROAD -> "international";
            case AreaCodes.NOWHERE -> "unknown";
            default -> farPlace == place ? "intrastate" : "interstate";
        };
    }

    /** A call of unknown reach has a price only where both jurisdictions cost the same. */
    private static @Nullable BigDecimal rate(TollTariff.Plan plan, boolean inbound, int place, int farPlace) {
        BigDecimal intrastate = inbound ? plan.tollFreeIntrastate() : plan.intrastate();
        BigDecimal interstate = inbound ? plan.tollFreeInterstate() : plan.interstate();
        return switch (farPlace) {
            case AreaCodes.ABROAD -> null;
            case AreaCodes.NOWHERE ->
                intrastate != null && interstate != null && intrastate.compareTo(interstate) == 0 ? intrastate : null;
            default -> farPlace == place ? intrastate : interstate;
        };
    }

    public static void add(Map<TollSum.Key, TollSum> sums, TollSum sum) {
        sums.merge(sum.key(), sum, TollSum::plus);
        sums.values().removeIf(each -> each.calls() == 0 && each.seconds() == 0);
    }

    public void flush() {
        held.forEach((key, sums) -> {
            byte[] stored = store.get(key);
            if (stored != null) {
                new Unpacker(stored).list(TollSum::unpack).forEach(sum -> add(sums, sum));
            }
            store.put(key, new Packer().list(sums.values(), TollSum::pack).toBytes());
        });
        held.clear();
    }
}
