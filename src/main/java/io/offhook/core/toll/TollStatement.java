package io.offhook.core.toll;

import static java.util.Comparator.comparing;

import io.offhook.config.Accounts;
import io.offhook.config.TollTariff;
import io.offhook.core.billing.ClosedResult;
import io.offhook.core.period.Periods;
import io.offhook.model.network.Dated;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Works out a period's retail bills from the toll ledger: packages, overage and each account's rounding. */
public final class TollStatement {
    private static final int EXACT_DECIMALS = 10;

    private static final String DOCUMENT = "toll";

    private TollStatement() {}

    public static void store(List<TollLine> lines, ClosedResult.Writer out) {
        out.add(DOCUMENT, new Packer().list(lines, TollLine::pack));
    }

    /** Empty unless the period is sealed. */
    public static Optional<List<TollLine>> stored(Store store, YearMonth period, Periods periods) {
        return ClosedResult.of(store, periods, period)
                .flatMap(result -> result.read(DOCUMENT, in -> in.list(TollLine::unpack)));
    }

    /** Packages follow the plan in force on the period's last day. */
    public static List<TollLine> lines(Store store, Accounts accounts, YearMonth period, Periods periods) {
        int lastDay = periods.lastDay(period);
        Map<String, Map<TollSum.Key, TollSum>> byAccount = new TreeMap<>();
        store.forEach(
                TollLedger.prefix(period),
                (key, value) -> new Unpacker(value)
                        .list(TollSum::unpack)
                        .forEach(sum -> TollLedger.add(
                                byAccount.computeIfAbsent(sum.key().account(), name -> new HashMap<>()), sum)));
        Map<String, Accounts.Account> current = new HashMap<>();
        for (Accounts.Account account : accounts.during(new Dated.Days(periods.firstDay(period), lastDay))) {
            current.put(account.name(), account);
            byAccount.putIfAbsent(account.name(), Map.of());
        }
        List<TollLine> lines = new ArrayList<>();
        byAccount.forEach((name, sums) -> lines.addAll(account(current.get(name), sums.values(), lastDay)));
        return lines;
    }

    private static List<TollLine> account(Accounts.@Nullable Account account, Collection<TollSum> sums, int lastDay) {
        List<TollLine> lines = new ArrayList<>();
        TollTariff.Plan plan = account == null
                ? null
                : account.tariff().plan(account.plan(), lastDay).orElse(null);
        long includedSeconds = plan == null ? 0 : plan.includedMinutes() * 60L;
        if (account != null && plan != null && plan.monthlyCharge().signum() > 0) {
            lines.add(new TollLine(
                    account.name(),
                    account.tariff().id(),
                    plan.name(),
                    "package",
                    0,
                    BigDecimal.ZERO,
                    plan.monthlyCharge(),
                    plan.monthlyCharge(),
                    plan.section()));
        }
        for (TollSum sum :
                sums.stream().sorted(comparing(each -> each.key().toString())).toList()) {
            TollSum.Key key = sum.key();
            BigDecimal rate = key.rate().isEmpty() ? null : new BigDecimal(key.rate());
            lines.add(line(key, key.item(), sum.calls(), sum.seconds(), rate, sum.sixtieths()));
            long freeSeconds = key.inPackage() ? Math.min(includedSeconds, sum.seconds()) : 0;
            if (freeSeconds > 0 && rate != null) {
                includedSeconds -= freeSeconds;
                BigDecimal credit =
                        rate.multiply(BigDecimal.valueOf(freeSeconds)).min(sum.sixtieths());
                lines.add(line(key, "included-minutes", 0, -freeSeconds, rate, credit.negate()));
            }
        }
        BigDecimal exact =
                lines.stream().map(TollLine::amount).filter(Objects::nonNull).reduce(BigDecimal.ZERO, BigDecimal::add);
        BigDecimal rounding = exact.setScale(2, RoundingMode.HALF_UP).subtract(exact);
        if (rounding.signum() != 0) {
            TollLine first = lines.get(0);
            lines.add(new TollLine(
                    first.account(),
                    first.tariff(),
                    first.plan(),
                    "rounding",
                    0,
                    BigDecimal.ZERO,
                    null,
                    rounding,
                    "ours"));
        }
        return lines;
    }

    private static TollLine line(
            TollSum.Key key, String item, long calls, long seconds, @Nullable BigDecimal rate, BigDecimal sixtieths) {
        return new TollLine(
                key.account(),
                key.tariff(),
                key.plan(),
                item,
                calls,
                perSixty(BigDecimal.valueOf(seconds)),
                rate,
                rate == null ? null : perSixty(sixtieths),
                key.section());
    }

    private static BigDecimal perSixty(BigDecimal value) {
        return value.divide(TollLedger.SIXTY, EXACT_DECIMALS, RoundingMode.HALF_UP);
    }
}
