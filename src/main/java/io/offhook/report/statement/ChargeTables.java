package io.offhook.report.statement;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.offhook.config.Adjustments;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.PricedQuantity;
import io.offhook.core.billing.UsageLine;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Element;
import io.offhook.report.bills.ChargeShares;
import io.offhook.report.bills.Invoice;
import io.offhook.report.books.Books;
import io.offhook.report.table.Report;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A statement's charges, numbered, and the part of each that comes from each usage line. */
final class ChargeTables {
    private static final String COLUMNS =
            "Charge,End office,Jurisdiction,Element,Direction,Usage month,Routing,Miles,Billing %,Quantity,Unit,Rate,Amount,Tariff and section";
    private static final int AMOUNT = List.of(COLUMNS.split(",")).indexOf("Amount");
    private static final int DECIMALS = 12;

    /** What a charge has in one direction under one tariff. Its amount is its own quantity times the rate. */
    private record Piece(
            int number, Charge charge, List<ChargeShares.Share> shares, BigDecimal quantity, String authority) {
        @Nullable
        BigDecimal amount() {
            BigDecimal rate = charge.priced().rate();
            return rate == null ? null : quantity.multiply(rate).setScale(2, RoundingMode.HALF_UP);
        }
    }

    private final Books books;
    private final Invoice invoice;
    private final List<Charge> charges;
    private final List<Piece> pieces = new ArrayList<>();
    private final Map<Charge, List<Piece>> piecesByCharge = new HashMap<>();

    /** The period's own charges come first, and then the corrections of each earlier month. */
    ChargeTables(Books books, Invoice invoice, ChargeShares shares) {
        this.books = books;
        this.invoice = invoice;
        this.charges = invoice.charges().stream()
                .sorted(comparing(ChargeTables::corrects)
                        .thenComparing(Charge::endOffice)
                        .thenComparing(charge -> charge.priced().bucket()))
                .toList();
        for (Charge charge : charges) {
            int first = pieces.size();
            for (List<ChargeShares.Share> alike : split(
                    shares.of(charge),
                    share -> List.of(
                            share.usage().line().direction(), share.priced().authority()))) {
                pieces.add(new Piece(
                        pieces.size() + 1,
                        charge,
                        alike,
                        alike.stream().map(share -> share.priced().quantity()).reduce(BigDecimal.ZERO, BigDecimal::add),
                        alike.get(0).priced().authority()));
            }
            piecesByCharge.put(charge, List.copyOf(pieces.subList(first, pieces.size())));
        }
    }

    private static String corrects(Charge charge) {
        return requireNonNullElse(charge.corrects(), "");
    }

    Report charges() {
        return Report.of(COLUMNS, out -> {
            List<@Nullable Object[]> rows = new ArrayList<>();
            addOffices(
                    charges.stream().filter(charge -> charge.corrects() == null).toList(), rows);
            for (Adjustments.Row adjustment : invoice.adjustments()) {
                String jurisdiction =
                        adjustment.state() + " " + (adjustment.bucket() == null ? "" : Wording.of(adjustment.bucket()));
                rows.add(sparse(
                        "",
                        jurisdiction.strip(),
                        "Adjustment",
                        new Report.Money(adjustment.amount()),
                        adjustment.reason()));
            }
            for (List<Charge> month : split(
                    charges.stream().filter(charge -> charge.corrects() != null).toList(), ChargeTables::corrects)) {
                int first = rows.size();
                addOffices(month, rows);
                rows.add(subtotal(
                        "",
                        "",
                        "Net correction of " + month.get(0).corrects(),
                        Charge.total(month),
                        rows.size() - first));
            }
            rows.add(subtotal("", "", "Total", invoice.total(), rows.size()));
            rows.forEach(out::add);
        });
    }

    private void addOffices(List<Charge> some, List<@Nullable Object[]> rows) {
        for (List<Charge> office : split(some, Charge::endOffice)) {
            int officeRow = rows.size();
            for (List<Charge> bucket : split(office, charge -> charge.priced().bucket())) {
                int bucketRow = rows.size();
                bucket.forEach(charge -> addCharge(charge, rows));
                rows.add(subtotal(
                        office.get(0).endOffice(),
                        Wording.of(bucket.get(0).priced().bucket()),
                        "Subtotal",
                        Charge.total(bucket),
                        rows.size() - bucketRow));
            }
            rows.add(subtotal(
                    office.get(0).endOffice(), "", "End office total", Charge.total(office), rows.size() - officeRow));
        }
    }

    /** A charge is rounded once. Where its pieces round to another sum, a row makes up the cent. */
    private void addCharge(Charge charge, List<@Nullable Object[]> rows) {
        BigDecimal left = requireNonNullElse(charge.amount(), BigDecimal.ZERO);
        for (Piece piece : piecesByCharge.getOrDefault(charge, List.of())) {
            rows.add(row(piece));
            left = left.subtract(requireNonNullElse(piece.amount(), BigDecimal.ZERO));
        }
        if (left.signum() != 0) {
            rows.add(sparse(
                    charge.endOffice(),
                    Wording.of(charge.priced().bucket()),
                    "Rounding",
                    new Report.Money(left),
                    "The " + charge.priced().element() + " rows above are rounded as one"));
        }
    }

    private static <T> Collection<List<T>> split(List<T> all, Function<T, Object> by) {
        return all.stream()
                .collect(groupingBy(by, LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    private static @Nullable Object[] subtotal(String office, String bucket, String name, BigDecimal amount, int rows) {
        return sparse(office, bucket, name, new Subtotal(new Report.Money(amount), rows), null);
    }

    /** A row with an amount and no quantity. */
    private static @Nullable Object[] sparse(
            String office, String jurisdiction, String name, Object amount, @Nullable String remark) {
        @Nullable Object[] cells = Arrays.copyOf(new @Nullable Object[] {null, office, jurisdiction, name}, AMOUNT + 2);
        cells[AMOUNT] = amount;
        cells[AMOUNT + 1] = remark;
        return cells;
    }

    private @Nullable Object[] row(Piece piece) {
        Charge charge = piece.charge;
        PricedQuantity priced = charge.priced();
        List<TrunkGroup> groups = piece.shares.stream()
                .flatMap(share -> groupRows(share).stream())
                .toList();
        return new @Nullable Object[] {
            piece.number,
            charge.endOffice(),
            Wording.of(priced.bucket()),
            priced.element(),
            piece.shares.get(0).usage().line().direction(),
            charge.basis() == null
                    ? listed(piece.shares, share -> share.usage().usagePeriod())
                    : charge.corrects() + " " + charge.basis(),
            listed(groups, TrunkGroup::routing),
            isMileage(priced) ? listed(groups, TrunkGroup::miles) : null,
            priced.scaled() ? listed(groups, TrunkGroup::billingPercent) : null,
            piece.quantity,
            priced.unit(),
            priced.rate(),
            Report.Money.of(piece.amount()),
            priced.rate() == null ? "unrated" : piece.authority
        };
    }

    /** A line's trunk group on the first and last day of its usage month. */
    private List<TrunkGroup> groupRows(ChargeShares.Share share) {
        UsageLine usage = share.usage();
        YearMonth month = TypedValues.period(usage.usagePeriod());
        TrunkGroup group = books.biller()
                .group(
                        books.biller().configurationOf(invoice.period()),
                        usage.endOffice(),
                        usage.line().trunkGroup());
        return List.of(
                group.on(books.periods().firstDay(month)),
                group.on(books.periods().lastDay(month)));
    }

    Report quantities() {
        return Report.of(
                "Charge,Line,End office,Trunk group,Element,Minutes or count,Miles,Billing %,Quantity",
                out -> {
                    for (Piece piece : pieces) {
                        for (ChargeShares.Share share : piece.shares) {
                            PricedQuantity priced = share.priced();
                            List<TrunkGroup> rows = groupRows(share);
                            out.add(
                                    piece.number,
                                    share.number() == ChargeShares.UNCHANGED ? "as before" : share.number(),
                                    share.usage().endOffice(),
                                    share.usage().line().trunkGroup(),
                                    priced.element(),
                                    isMileage(priced) || priced.scaled() ? count(priced, rows) : priced.quantity(),
                                    isMileage(priced) ? listed(rows, TrunkGroup::miles) : null,
                                    priced.scaled() ? listed(rows, TrunkGroup::billingPercent) : null,
                                    priced.quantity());
                        }
                    }
                });
    }

    /** The minutes or count before miles and the billing percentage. Null if those changed during the month. */
    private static @Nullable BigDecimal count(PricedQuantity priced, List<TrunkGroup> rows) {
        List<BigDecimal> billed = rows.stream()
                .map(row -> (isMileage(priced) ? requireNonNullElse(row.miles(), BigDecimal.ZERO) : BigDecimal.ONE)
                        .multiply(priced.scaled() ? row.billingPercent().movePointLeft(2) : BigDecimal.ONE))
                .toList();
        return billed.get(0).signum() == 0 || billed.get(0).compareTo(billed.get(1)) != 0
                ? null
                : priced.quantity().divide(billed.get(0), DECIMALS, RoundingMode.HALF_UP);
    }

    private static boolean isMileage(PricedQuantity priced) {
        return priced.unit() == Element.Unit.MINUTE_MILE;
    }

    private static <T> String listed(List<T> all, Function<T, @Nullable Object> what) {
        return all.stream()
                .map(each -> Report.text(what.apply(each)))
                .filter(text -> !text.isEmpty())
                .distinct()
                .sorted()
                .collect(joining(", "));
    }
}
