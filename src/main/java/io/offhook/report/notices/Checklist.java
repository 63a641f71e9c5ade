package io.offhook.report.notices;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.offhook.core.assembly.supervision.Switchboard;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.PricedQuantity;
import io.offhook.core.suspense.Balance;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.model.tariff.Element;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.coverage.Coverage;
import io.offhook.report.suspense.KeptRecord;
import io.offhook.report.suspense.Selection;
import io.offhook.report.table.Report;
import io.offhook.text.Decimals;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What to look at before a period is closed. The close, its dry run and the page all give this one list. */
public final class Checklist {
    private static final int MOST_NAMED = 5;
    private static final int LARGE_CHANGE_PERCENT = 25;
    private static final long FEWEST_MINUTES_CHANGED = 100;

    /** @param count of days, records, calls or notices, as its check has them */
    private record Item(
            String check,
            boolean warns,
            long count,
            @Nullable BigDecimal minutes,
            String detail) {}

    private final Books books;
    private final YearMonth period;
    private final List<Item> items = new ArrayList<>();

    private Checklist(Books books, YearMonth period) {
        this.books = books;
        this.period = period;
    }

    public static Checklist of(Books books, YearMonth period, long nowMs) {
        Checklist list = new Checklist(books, period);
        Map<Boolean, List<Notice>> notices = Notices.find(books, Filter.of(period), books.today(nowMs)).stream()
                .collect(Collectors.partitioningBy(
                        notice -> notice.kind() == NoticeKind.MISSING_DAY || notice.kind() == NoticeKind.LOW_DAY));
        List<Bill> bills = books.bills(period, Filter.ALL, true);
        list.checkSuspense();
        list.checkOpenCalls();
        list.checkDates(nowMs);
        list.checkCoverage(notices.getOrDefault(true, List.of()), books.today(nowMs));
        list.checkRates(Books.charges(bills, Filter.ALL));
        list.checkNotices(notices.getOrDefault(false, List.of()));
        list.checkCarriers(bills);
        return list;
    }

    public List<String> warnings() {
        return items.stream().filter(Item::warns).map(Item::detail).toList();
    }

    public Report report() {
        return Report.of(
                "check,status,count,minutes,detail",
                row -> items.forEach(item ->
                        row.add(item.check, item.warns ? "warning" : "ok", item.count, item.minutes, item.detail)));
    }

    /** A record whose day is unknown may be of any period. Only a call record whose times can be read has minutes. */
    private void checkSuspense() {
        KeptRecord kept = new KeptRecord(books.configuration());
        // The records, the time of those that can be measured, and how many those are.
        long[] sums = {0, 0, 0};
        Selection.ALL.forEach(books, record -> {
            int day = record.refusal().day();
            if (day == Refusal.NO_DAY
                    || books.periods().billingPeriod(day).equals(period)
                    || books.periods().cycle().periodOf(day).equals(period)) {
                sums[0]++;
                OptionalLong ms = kept.measuredMs(record.arrival().origin());
                sums[1] += ms.orElse(0);
                sums[2] += ms.isPresent() ? 1 : 0;
            }
        });
        BigDecimal minutes = BigDecimal.valueOf((sums[1] + Times.MINUTE_MS - 1) / Times.MINUTE_MS);
        items.add(new Item(
                "suspense",
                sums[0] > 0,
                sums[0],
                minutes,
                sums[0] == 0
                        ? "no suspended record is of this period"
                        : sums[0] + " suspended records are or may be of this period, "
                                + (sums[2] == 0
                                        ? "and their minutes cannot be known yet"
                                        : "with " + minutes + " minutes in those that can be measured")
                                + "; once recycled they are billed as late usage"));
    }

    private void checkOpenCalls() {
        long open = Switchboard.openCalls(books.store());
        long pending = Balance.total(books.store()).pending();
        items.add(new Item(
                "open-calls",
                pending > 0,
                open,
                null,
                pending == 0
                        ? "no call is in progress"
                        : open + " open calls and " + pending
                                + " pending events are not billed yet; those of this period will be late usage"));
    }

    private void checkDates(long nowMs) {
        boolean ended = books.hadEnded(period, nowMs);
        items.add(new Item(
                "ended",
                !ended,
                0,
                null,
                (ended ? "it ended on " : "it does not end until ")
                        + books.periods().cycle().lastDay(period)));
        books.periods(Filter.ALL).stream()
                .filter(earlier -> earlier.isBefore(period) && !books.periods().isClosed(earlier))
                .forEach(earlier -> items.add(
                        new Item("earlier-period", true, 1, null, "the earlier period " + earlier + " is still open")));
    }

    private void checkCoverage(List<Notice> gaps, LocalDate today) {
        items.add(new Item(
                "coverage",
                !gaps.isEmpty(),
                gaps.size(),
                minutes(gaps),
                gaps.isEmpty()
                        ? "no day is missing or low"
                        : "records are missing: "
                                + named(gaps.stream()
                                        .map(gap -> gap.endOffice() + ", "
                                                + gap.message()
                                                        .substring(
                                                                0, gap.message().lastIndexOf(':')))
                                        .toList())));
        List<String> idle = Coverage.of(books, period, Filter.ALL, today).stream()
                .flatMap(coverage ->
                        coverage.idleGroups().stream().map(group -> group + " of " + coverage.office.name()))
                .toList();
        if (!idle.isEmpty()) {
            items.add(new Item(
                    "idle-trunk-groups",
                    false,
                    idle.size(),
                    null,
                    "these trunk groups have had no call at all: " + named(idle)));
        }
    }

    private void checkRates(List<Charge> charges) {
        List<PricedQuantity> unrated = charges.stream()
                .filter(charge -> charge.amount() == null)
                .map(Charge::priced)
                .toList();
        BigDecimal minutes = unrated.stream()
                .filter(priced -> priced.unit() == Element.Unit.MINUTE)
                .map(PricedQuantity::quantity)
                .reduce(BigDecimal.ZERO, BigDecimal::add);
        items.add(
                new Item(
                        "unrated",
                        !unrated.isEmpty(),
                        unrated.size(),
                        minutes,
                        unrated.isEmpty()
                                ? "everything has a rate"
                                : unrated.size() + " charges, with "
                                        + Decimals.plain(minutes.setScale(2, RoundingMode.HALF_UP))
                                        + " minutes, are unrated and would be frozen with no amount: add your federal rates first"));
    }

    private void checkNotices(List<Notice> notices) {
        Map<NoticeKind, List<Notice>> byKind =
                notices.stream().collect(groupingBy(Notice::kind, TreeMap::new, Collectors.toList()));
        if (byKind.isEmpty()) {
            items.add(new Item("notices", false, 0, null, "no other notice stands"));
        }
        byKind.forEach((kind, own) -> items.add(new Item(
                "notices",
                true,
                own.size(),
                minutes(own),
                kind
                        + (own.size() == 1 ? ": " : ", first of " + own.size() + ": ")
                        + (own.get(0).endOffice().isEmpty() ? "" : own.get(0).endOffice() + ": ")
                        + own.get(0).message())));
    }

    /** Each month's own usage is compared, since late usage and corrections would blur a change. */
    private void checkCarriers(List<Bill> bills) {
        YearMonth before = period.minusMonths(1);
        Map<Integer, Long> was = minutesByCarrier(books.bills(before, Filter.ALL, false));
        Map<Integer, Long> is = minutesByCarrier(bills);
        for (int carrier : Stream.concat(was.keySet().stream(), is.keySet().stream())
                .distinct()
                .sorted()
                .toList()) {
            long earlier = was.getOrDefault(carrier, 0L);
            long change = is.getOrDefault(carrier, 0L) - earlier;
            boolean large = !was.isEmpty()
                    && Math.abs(change) >= FEWEST_MINUTES_CHANGED
                    && 100 * Math.abs(change) >= LARGE_CHANGE_PERCENT * earlier;
            items.add(new Item(
                    "carrier",
                    large,
                    1,
                    BigDecimal.valueOf(change),
                    "carrier " + Carrier.label(carrier) + " has " + (earlier + change) + " minutes, against " + earlier
                            + " in " + before
                            + (earlier == 0 ? "" : String.format(Locale.ROOT, " (%+d%%)", 100 * change / earlier))));
        }
    }

    private static Map<Integer, Long> minutesByCarrier(List<Bill> bills) {
        return bills.stream()
                .flatMap(bill -> bill.lines().stream())
                .filter(usage -> usage.usagePeriod().equals(usage.period()))
                .collect(groupingBy(
                        usage -> usage.line().carrier(),
                        Collectors.summingLong(usage -> usage.share().minutes())));
    }

    private static BigDecimal minutes(List<Notice> notices) {
        return notices.stream().map(Notice::minutes).filter(Objects::nonNull).reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private static String named(List<String> all) {
        return all.stream().limit(MOST_NAMED).collect(joining("; "))
                + (all.size() > MOST_NAMED ? "; and " + (all.size() - MOST_NAMED) + " more" : "");
    }
}
