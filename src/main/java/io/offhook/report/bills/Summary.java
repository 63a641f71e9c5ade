package io.offhook.report.bills;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.offhook.config.Adjustments;
import io.offhook.config.Configuration;
import io.offhook.core.billing.CorrectionMark;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.Basis;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Detail;
import io.offhook.model.call.Times;
import io.offhook.model.tariff.Bucket;
import io.offhook.report.books.Books;
import io.offhook.report.books.Buckets;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import io.offhook.text.Fields;
import io.offhook.text.Labels;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Minutes and dollars, added up by whatever accounting posts them by. */
public final class Summary {

    private static final String[] MINUTES = {"minutes", "interstate", "intrastate_voip", "intrastate"};

    /** What rows may be told apart by. */
    private enum By {
        PERIOD,
        STATE,
        CARRIER,
        END_OFFICE,
        DIRECTION,
        TRAFFIC,
        BUCKET,
        USAGE_PERIOD,
        DAY;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The figures of one row. */
    private static final class Sum {
        Buckets buckets = Buckets.ZERO;
        BigDecimal amount = BigDecimal.ZERO;
        boolean partial;
        boolean hasLines;

        /** The time of recorded calls whose two ends could be placed, and its interstate part. */
        long placedMs;

        long interstateMs;
    }

    private final Books books;
    private final Filter filter;
    private final List<By> by;

    /** What stands for the period where several are added up; otherwise empty. */
    private final String range;

    private final SortedMap<List<String>, Sum> sums =
            new TreeMap<>((one, other) -> Arrays.compare(one.toArray(String[]::new), other.toArray(String[]::new)));

    private final Map<List<Object>, String> states = new HashMap<>();

    private Summary(Books books, Filter filter, List<By> by, String range) {
        this.books = books;
        this.filter = filter;
        this.by = by;
        this.range = range;
    }

    /** A range's periods are added together, unless they are asked for one by one. */
    public static Report of(Books books, Fields query) {
        Filter filter = Filter.read(query);
        Optional<YearMonth> from = query.optional("from", TypedValues::period);
        Optional<YearMonth> to = query.optional("to", TypedValues::period);
        boolean isRange = from.isPresent() || to.isPresent();
        if (isRange && filter.period() != null) {
            throw query.mistake("period", "give period, or from and to, but not both");
        }
        if (from.isPresent() && to.isPresent() && to.get().isBefore(from.get())) {
            throw query.mistake("to", "to is before from: correct one");
        }
        List<YearMonth> periods = books.periods(filter).stream()
                .filter(period -> !period.isBefore(from.orElse(period)) && !period.isAfter(to.orElse(period)))
                .toList();
        List<By> asked = query.optional(
                        "by",
                        typed -> Stream.of(typed.split(","))
                                .map(word -> Labels.parse(By.values(), word.strip()))
                                .distinct()
                                .toList())
                .orElse(List.of(By.END_OFFICE));
        List<By> by = asked.equals(List.of(By.END_OFFICE)) && !isRange
                ? List.of(By.CARRIER, By.END_OFFICE)
                : asked.stream().filter(each -> each != By.PERIOD).toList();
        if (by.contains(By.DAY)) {
            if (by.size() > 1) {
                throw query.mistake(
                        "by", "a day's time is not rounded or priced, so day cannot be combined with others");
            }
            return DailySummary.of(books, periods, filter).summing(MINUTES);
        }
        String range = isRange && !asked.contains(By.PERIOD) && !periods.isEmpty()
                ? from.orElse(periods.get(0)) + "/" + to.orElse(periods.get(periods.size() - 1))
                : "";
        String columns = Stream.of(
                        Stream.of(By.PERIOD),
                        by.stream(),
                        Stream.of(MINUTES),
                        Stream.of("amount,partial,billed_piu,measured_piu,measured_minutes"))
                .flatMap(each -> each)
                .map(Object::toString)
                .collect(joining(","));
        return Report.of(columns, row -> new Summary(books, filter, by, range).write(periods, row))
                .summing("minutes", "interstate", "intrastate_voip", "intrastate", "amount");
    }

    private void write(List<YearMonth> periods, Report.Row row) {
        periods.forEach(period -> Invoice.all(books, period, filter).forEach(this::add));
        // Lines that a correction left alone are reversed and billed again, and come to nothing.
        sums.values().removeIf(sum -> !sum.hasLines && !sum.partial && sum.amount.signum() == 0);
        sums.forEach((key, sum) -> {
            List<@Nullable Object> cells = new ArrayList<>(key);
            Buckets buckets = sum.buckets;
            cells.addAll(Arrays.asList(
                    buckets.minutes(),
                    buckets.interstate(),
                    buckets.intrastateVoip(),
                    buckets.intrastate(),
                    new Report.Money(sum.amount),
                    sum.partial ? "yes" : "no"));
            cells.addAll(
                    by.contains(By.BUCKET)
                            ? Collections.nCopies(3, null)
                            : Arrays.asList(
                                    percent(buckets.interstate(), buckets.minutes()),
                                    percent(BigDecimal.valueOf(sum.interstateMs), BigDecimal.valueOf(sum.placedMs)),
                                    BigDecimal.valueOf(sum.placedMs)
                                            .divide(BigDecimal.valueOf(Times.MINUTE_MS), 2, RoundingMode.HALF_UP)));
            row.add(cells.toArray());
        });
    }

    /** A correction's net minutes can be next to none, and then a share of them means nothing. */
    private static @Nullable BigDecimal percent(BigDecimal part, BigDecimal whole) {
        return whole.signum() <= 0 || part.signum() < 0 || part.compareTo(whole) > 0
                ? null
                : part.movePointRight(2).divide(whole, 2, RoundingMode.HALF_UP);
    }

    private void add(Invoice invoice) {
        invoice.lines().stream().filter(filter::has).forEach(usage -> addTime(invoice, usage));
        new ChargeShares(books, invoice)
                .all()
                .filter(share -> filter.has(share.usage()))
                .forEach(share -> {
                    Sum sum = sumOf(invoice, share.usage(), share.priced().bucket());
                    sum.amount = sum.amount.add(requireNonNullElse(share.amount(), BigDecimal.ZERO));
                    sum.partial |= share.amount() == null && share.number() != ChargeShares.UNCHANGED;
                });
        for (Adjustments.Row adjustment : invoice.adjustments()) {
            Sum sum = sumOf(invoice, each -> switch (each) {
                case STATE -> adjustment.state();
                case BUCKET -> adjustment.bucket();
                case USAGE_PERIOD -> adjustment.period();
                default -> null;
            });
            sum.amount = sum.amount.add(adjustment.amount());
        }
    }

    private void addTime(Invoice invoice, UsageLine usage) {
        if (by.contains(By.BUCKET)) {
            for (Bucket bucket : Bucket.values()) {
                if (usage.minutesIn(bucket).signum() != 0) {
                    Sum sum = sumOf(invoice, usage, bucket);
                    sum.hasLines = true;
                    sum.buckets = sum.buckets.plus(Buckets.only(bucket, usage.minutesIn(bucket)));
                }
            }
            return;
        }
        Sum sum = sumOf(invoice, usage, null);
        sum.hasLines = true;
        sum.buckets = sum.buckets.plus(Buckets.of(usage));
        if (usage.line().detail() == Detail.ADEQUATE && usage.recordedMs() != 0) {
            sum.placedMs += usage.recordedMs();
            sum.interstateMs += Math.round(usage.sums().interstateMs()
                    * ((double) usage.recordedMs() / usage.sums().ms()));
        }
    }

    private Sum sumOf(Invoice invoice, UsageLine usage, @Nullable Bucket bucket) {
        return sumOf(invoice, each -> switch (each) {
            case STATE -> stateOf(invoice.period(), usage);
            case END_OFFICE -> usage.endOffice();
            case DIRECTION -> usage.line().direction();
            case TRAFFIC -> usage.line().traffic();
            case BUCKET -> bucket;
            case USAGE_PERIOD -> usage.usagePeriod();
            default -> null;
        });
    }

    private Sum sumOf(Invoice invoice, Function<By, @Nullable Object> cell) {
        List<String> key =
                new ArrayList<>(List.of(range.isEmpty() ? invoice.period().toString() : range));
        by.forEach(
                each -> key.add(each == By.CARRIER ? Carrier.label(invoice.carrier()) : Report.text(cell.apply(each))));
        return sums.computeIfAbsent(key, any -> new Sum());
    }

    /** A line that is reversed goes to the state that it was billed in, though a correction may have moved its end office. */
    private String stateOf(YearMonth period, UsageLine usage) {
        boolean reversed = usage.basis() == Basis.REVERSED;
        return states.computeIfAbsent(List.of(period, usage.endOffice(), usage.usagePeriod(), reversed), any -> {
            List<YearMonth> earlier = books.periods().closedBefore(period);
            List<CorrectionMark> marks = CorrectionMark.read(books.store(), usage.endOffice()).stream()
                    .filter(mark -> earlier.contains(mark.period())
                            || (!reversed && mark.period().equals(period)))
                    .toList();
            Configuration governing = books.biller().governing(TypedValues.period(usage.usagePeriod()), marks);
            return books.biller()
                    .group(governing, usage.endOffice(), usage.line().trunkGroup())
                    .office()
                    .state();
        });
    }
}
