package io.offhook.core.billing;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.ledger.Basis;
import io.offhook.core.ledger.Sums;
import io.offhook.core.measure.LineKey;
import io.offhook.model.tariff.Bucket;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What puts one end office's closed period right: whatever differs, once as billed so far and negated, once as it should be. */
final class BillDifference {
    /** A line is put right if any of these differs. */
    private record Substance(
            long calls,
            long ms,
            long recordedMs,
            List<BigDecimal> minutes,
            Map<PricedQuantity.Price, BigDecimal> quantities) {}

    private final String period;
    private final String usagePeriod;
    private final String endOffice;

    BillDifference(YearMonth period, YearMonth usagePeriod, String endOffice) {
        this.period = period.toString();
        this.usagePeriod = usagePeriod.toString();
        this.endOffice = endOffice;
    }

    Bill between(List<UsageLine> billed, List<UsageLine> right) {
        return new Bill(lines(billed, right), charges(billed, right));
    }

    /** One line for each that several bills had a part of. */
    List<UsageLine> combined(List<UsageLine> billed) {
        return byLine(billed).values().stream()
                .flatMap(parts -> combine(parts, Basis.CORRECTED).stream())
                .sorted(UsageLine.ORDER)
                .toList();
    }

    private List<UsageLine> lines(List<UsageLine> billed, List<UsageLine> right) {
        Map<LineKey, List<UsageLine>> before = byLine(billed);
        Map<LineKey, List<UsageLine>> after = byLine(right);
        List<UsageLine> lines = new ArrayList<>();
        Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .forEach(key -> {
                    Optional<UsageLine> was = combine(before.getOrDefault(key, List.of()), Basis.REVERSED);
                    Optional<UsageLine> is = combine(after.getOrDefault(key, List.of()), Basis.CORRECTED);
                    if (!was.map(BillDifference::substance).equals(is.map(BillDifference::substance))) {
                        was.map(UsageLine::negated).ifPresent(lines::add);
                        is.ifPresent(lines::add);
                    }
                });
        return lines;
    }

    /** A whole row of the closed bill is reversed, so that the cents of all bills add up to those of the right one. */
    private List<Charge> charges(List<UsageLine> billed, List<UsageLine> right) {
        List<Charge> charges = new ArrayList<>();
        Stream.concat(billed.stream(), right.stream())
                .map(usage -> usage.line().carrier())
                .distinct()
                .forEach(carrier -> {
                    Map<PricedQuantity.Price, PricedQuantity> was = Charge.sums(billed.stream()
                            .filter(usage -> usage.line().carrier() == carrier)
                            .toList());
                    Map<PricedQuantity.Price, PricedQuantity> is = Charge.sums(right.stream()
                            .filter(usage -> usage.line().carrier() == carrier)
                            .toList());
                    differing(was, is)
                            .forEach(sum -> charges.add(
                                    Charge.of(period, carrier, endOffice, sum.negate(), usagePeriod, Basis.REVERSED)));
                    differing(is, was)
                            .forEach(sum -> charges.add(
                                    Charge.of(period, carrier, endOffice, sum, usagePeriod, Basis.CORRECTED)));
                });
        return charges;
    }

    private static Stream<PricedQuantity> differing(
            Map<PricedQuantity.Price, PricedQuantity> sums, Map<PricedQuantity.Price, PricedQuantity> others) {
        Map<PricedQuantity.Price, BigDecimal> quantities = quantities(others);
        return sums.entrySet().stream()
                .filter(sum ->
                        sum.getValue().quantity().compareTo(quantities.getOrDefault(sum.getKey(), BigDecimal.ZERO))
                                != 0)
                .map(Map.Entry::getValue);
    }

    private static Map<PricedQuantity.Price, BigDecimal> quantities(Map<PricedQuantity.Price, PricedQuantity> sums) {
        Map<PricedQuantity.Price, BigDecimal> quantities = new HashMap<>();
        sums.forEach((key, sum) -> quantities.put(key, sum.quantity().stripTrailingZeros()));
        return quantities;
    }

    private static Map<LineKey, List<UsageLine>> byLine(List<UsageLine> lines) {
        return lines.stream().collect(groupingBy(usage -> usage.line().canonical()));
    }

    private static Substance substance(UsageLine usage) {
        return new Substance(
                usage.sums().calls(),
                usage.sums().ms(),
                usage.recordedMs(),
                Arrays.stream(Bucket.values())
                        .map(bucket -> usage.minutesIn(bucket).stripTrailingZeros())
                        .toList(),
                quantities(Charge.sums(List.of(usage))));
    }

    /** The factors shown are those of the largest part that still stands. Empty if the parts cancel out. */
    private Optional<UsageLine> combine(List<UsageLine> parts, Basis basis) {
        Sums sums = parts.stream().map(UsageLine::sums).reduce(Sums.ZERO, Sums::plus);
        long minutes =
                parts.stream().mapToLong(usage -> usage.share().minutes()).sum();
        if (sums.calls() == 0 && sums.ms() == 0 && minutes == 0) {
            return Optional.empty();
        }
        int standingFrom = IntStream.range(0, parts.size())
                .filter(i -> parts.get(i).basis() == Basis.CORRECTED)
                .max()
                .orElse(0);
        UsageLine main = Collections.max(
                parts.subList(standingFrom, parts.size()),
                comparingLong(usage -> usage.sums().ms()));
        List<BigDecimal> buckets = Arrays.stream(Bucket.values())
                .map(bucket ->
                        parts.stream().map(usage -> usage.minutesIn(bucket)).reduce(BigDecimal.ZERO, BigDecimal::add))
                .toList();
        return Optional.of(new UsageLine(
                period,
                endOffice,
                main.line(),
                usagePeriod,
                basis,
                sums,
                main.share().withMinutes(minutes),
                main.split(),
                List.copyOf(Charge.sums(parts).values()),
                new UsageLine.Combined(
                        buckets,
                        sums.ms()
                                - parts.stream()
                                        .mapToLong(UsageLine::recordedMs)
                                        .sum())));
    }
}
