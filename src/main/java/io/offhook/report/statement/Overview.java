package io.offhook.report.statement;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.offhook.core.billing.UsageLine;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Periods;
import io.offhook.report.bills.ChargeShares;
import io.offhook.report.bills.Invoice;
import io.offhook.report.books.Books;
import io.offhook.report.effects.Changes;
import io.offhook.report.table.Report;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What leads a statement that bills more than its own period's usage: the net of each usage month, and why it is there. */
final class Overview {
    private static final Set<String> CORRECTING_ACTS = Set.of("reassemble", "withdraw", "reprocess", "prefer");

    /** In the order of the rows. */
    private enum Kind {
        OWN("Usage"),
        LATE("Late usage"),
        CORRECTION("Correction");

        final String label;

        Kind(String label) {
            this.label = label;
        }
    }

    private record Item(Kind kind, String usagePeriod) {
        static Item of(UsageLine usage) {
            return new Item(
                    usage.basis().corrects()
                            ? Kind.CORRECTION
                            : usage.usagePeriod().equals(usage.period()) ? Kind.OWN : Kind.LATE,
                    usage.usagePeriod());
        }
    }

    private Overview() {}

    static Optional<Report> of(Books books, Invoice invoice, ChargeShares shares) {
        Map<Item, List<UsageLine>> lines = invoice.lines().stream().collect(groupingBy(Item::of));
        Map<Item, BigDecimal> amounts = new TreeMap<>(comparing(Item::kind).thenComparing(Item::usagePeriod));
        lines.keySet().forEach(item -> amounts.put(item, BigDecimal.ZERO));
        shares.all()
                .forEach(share -> amounts.merge(
                        Item.of(share.usage()), requireNonNullElse(share.amount(), BigDecimal.ZERO), BigDecimal::add));
        if (invoice.adjustments().isEmpty() && amounts.keySet().stream().allMatch(item -> item.kind == Kind.OWN)) {
            return Optional.empty();
        }
        return Optional.of(Report.of("Item,Usage month,Net minutes,Net amount,Reason", row -> {
            amounts.forEach((item, amount) -> {
                List<UsageLine> own = lines.getOrDefault(item, List.of());
                row.add(
                        item.kind.label,
                        item.usagePeriod,
                        own.stream().mapToLong(usage -> usage.share().minutes()).sum(),
                        new Report.Money(amount),
                        switch (item.kind) {
                            case OWN -> "";
                            case LATE -> "The records came after that month was billed";
                            case CORRECTION -> reason(books, invoice, TypedValues.period(item.usagePeriod), own);
                        });
            });
            invoice.adjustments()
                    .forEach(adjustment -> row.add(
                            "Adjustment", null, null, new Report.Money(adjustment.amount()), adjustment.reason()));
            row.add(
                    "Total",
                    null,
                    null,
                    new Subtotal(
                            new Report.Money(invoice.total()),
                            amounts.size() + invoice.adjustments().size()),
                    null);
        }));
    }

    /**
     * The notes of the acts that changed this carrier's bill and worked that month out anew. Only an open bill can be changed, so a
     * later act never adds to a closed one's.
     */
    private static String reason(Books books, Invoice invoice, YearMonth month, List<UsageLine> lines) {
        long closedMs =
                books.periods().closure(month).map(Periods.Closure::closedMs).orElse(0L);
        List<Correction> corrections = Correction.all(books.store());
        String notes = HistoryLine.all(books.store()).stream()
                .filter(act -> CORRECTING_ACTS.contains(act.what())
                        && Changes.names(act.outcome(), invoice.period(), invoice.carrier()))
                .filter(act -> corrections.stream()
                        .filter(made -> made.atMs() >= act.atMs())
                        .findFirst()
                        .map(made -> made.atMs() >= closedMs
                                && requireNonNull(made.extent()).usage().overlaps(DaySet.of(month, books.periods())))
                        .orElse(true))
                .map(HistoryLine::note)
                .filter(note -> !note.isEmpty())
                .distinct()
                .collect(joining("; "));
        boolean estimateReplaced = lines.stream()
                        .mapToLong(usage -> usage.sums().ms() - usage.recordedMs())
                        .sum()
                < 0;
        String reasons = Stream.of(notes, estimateReplaced ? "Records have come for days that were estimated" : "")
                .filter(part -> !part.isEmpty())
                .collect(joining("; "));
        return (reasons.isEmpty() ? "That month's usage was worked out again" : reasons)
                + (!estimateReplaced && hasLateUsage(books, invoice, month, lines)
                        ? "; this includes records that came after that month was billed"
                        : "");
    }

    /** A corrected line takes in any late usage that was waiting for this bill. */
    private static boolean hasLateUsage(Books books, Invoice invoice, YearMonth month, List<UsageLine> lines) {
        return lines.stream()
                .map(UsageLine::endOffice)
                .distinct()
                .flatMap(office -> DailyUsage.read(books.storeOf(invoice.period()), invoice.period(), office).stream())
                .filter(daily -> books.periods().cycle().periodOf(daily.day()).equals(month))
                .flatMap(daily -> daily.cells().stream())
                .anyMatch(cell -> cell.line().carrier() == invoice.carrier());
    }
}
