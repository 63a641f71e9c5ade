package io.offhook.report.statement;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.offhook.core.billing.Charge;
import io.offhook.core.billing.PricedQuantity;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.usage.Basis;
import io.offhook.core.usage.LineKey;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Element;
import io.offhook.report.Books;
import io.offhook.report.Report;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A statement's charges, numbered, and the part of each that comes from each usage line. */
final class ChargeTables {
    /** What tells one of a carrier's charges from the others. */
    private record Key(
            String endOffice,
            PricedQuantity.Price price,
            @Nullable String corrects,
            @Nullable Basis basis) {}

    private static final int DECIMALS = 12;

    /** In place of the number of a line that stands on an earlier statement. */
    private static final String UNCHANGED = "as before";

    /** @param rows its trunk group on the first and last day of its usage month */
    private record Part(Object number, UsageLine usage, BigDecimal quantity, List<TrunkGroup> rows) {}

    private record Corrected(String endOffice, int carrier, String usagePeriod) {}

    private final List<Charge> charges;
    private final Map<Key, List<Part>> parts = new HashMap<>();

    ChargeTables(Books books, YearMonth period, List<UsageLine> lines, List<Charge> charges) {
        this.charges = charges.stream()
                .sorted(comparing(Charge::endOffice)
                        .thenComparing(charge -> charge.priced().bucket()))
                .toList();
        for (int i = 0; i < lines.size(); i++) {
            UsageLine usage = lines.get(i);
            add(books, period, i + 1, usage, usage.basis());
        }
        charges.stream()
                .filter(charge -> charge.basis() != null)
                .map(charge -> new Corrected(charge.endOffice(), charge.carrier(), requireNonNull(charge.corrects())))
                .distinct()
                .forEach(corrected -> addUnchanged(books, period, lines, corrected));
    }

    /** A charge is reversed and billed again whole, so it also takes in the lines that the correction left as they were. */
    private void addUnchanged(Books books, YearMonth period, List<UsageLine> lines, Corrected corrected) {
        Set<LineKey> changed = lines.stream()
                .filter(usage -> usage.basis().corrects()
                        && usage.endOffice().equals(corrected.endOffice)
                        && usage.usagePeriod().equals(corrected.usagePeriod))
                .map(usage -> usage.line().canonical())
                .collect(Collectors.toSet());
        for (UsageLine billed :
                books.biller().billedSoFar(TypedValues.period(corrected.usagePeriod), period, corrected.endOffice)) {
            if (billed.line().carrier() == corrected.carrier
                    && !changed.contains(billed.line().canonical())) {
                add(books, period, UNCHANGED, billed.negated(), Basis.REVERSED);
                add(books, period, UNCHANGED, billed, Basis.CORRECTED);
            }
        }
    }

    private void add(Books books, YearMonth period, Object number, UsageLine usage, Basis basis) {
        YearMonth month = TypedValues.period(usage.usagePeriod());
        TrunkGroup group = books.biller()
                .group(
                        books.biller().configurationOf(period),
                        usage.endOffice(),
                        usage.line().trunkGroup());
        List<TrunkGroup> rows = List.of(
                group.on(books.periods().firstDay(month)),
                group.on(books.periods().lastDay(month)));
        for (PricedQuantity priced : usage.prices()) {
            parts.computeIfAbsent(
                            new Key(
                                    usage.endOffice(),
                                    priced.price(),
                                    basis.corrects() ? usage.usagePeriod() : null,
                                    basis.corrects() ? basis : null),
                            any -> new ArrayList<>())
                    .add(new Part(number, usage, priced.quantity(), rows));
        }
    }

    private List<Part> partsOf(Charge charge) {
        return parts.getOrDefault(
                new Key(charge.endOffice(), charge.priced().price(), charge.corrects(), charge.basis()), List.of());
    }

    Report charges() {
        return Report.of(
                "Charge,End office,Jurisdiction,Element,Direction,Usage month,Routing,Miles,Billing %,Quantity,Unit,Rate,Amount,Tariff and section",
                out -> {
                    List<@Nullable Object[]> rows = new ArrayList<>();
                    int number = 0;
                    for (List<Charge> office : split(charges, Charge::endOffice)) {
                        int officeRow = rows.size();
                        for (List<Charge> bucket :
                                split(office, charge -> charge.priced().bucket())) {
                            for (Charge charge : bucket) {
                                rows.add(row(++number, charge));
                            }
                            rows.add(subtotal(
                                    office.get(0).endOffice(),
                                    Wording.of(bucket.get(0).priced().bucket()),
                                    "Subtotal",
                                    bucket,
                                    bucket.size()));
                        }
                        rows.add(subtotal(
                                office.get(0).endOffice(), "", "End office total", office, rows.size() - officeRow));
                    }
                    rows.add(subtotal("", "", "Total", charges, rows.size()));
                    rows.forEach(out::add);
                });
    }

    private static Collection<List<Charge>> split(List<Charge> all, Function<Charge, Object> by) {
        return all.stream()
                .collect(groupingBy(by, LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    private static @Nullable Object[] subtotal(String office, String bucket, String name, List<Charge> own, int rows) {
        return new @Nullable Object[] {
            null,
            office,
            bucket,
            name,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            new Subtotal(new Report.Money(Charge.total(own)), rows),
            null
        };
    }

    private @Nullable Object[] row(int number, Charge charge) {
        PricedQuantity priced = charge.priced();
        List<Part> own = partsOf(charge);
        List<TrunkGroup> groups =
                own.stream().flatMap(part -> part.rows.stream()).toList();
        return new @Nullable Object[] {
            number,
            charge.endOffice(),
            Wording.of(priced.bucket()),
            priced.element(),
            listed(own, part -> part.usage.line().direction()),
            charge.basis() == null
                    ? listed(own, part -> part.usage.usagePeriod())
                    : charge.corrects() + " " + charge.basis(),
            listed(groups, TrunkGroup::routing),
            isMileage(priced) ? listed(groups, TrunkGroup::miles) : null,
            priced.scaled() ? listed(groups, TrunkGroup::billingPercent) : null,
            priced.quantity(),
            priced.unit(),
            priced.rate(),
            Report.Money.of(charge.amount()),
            priced.rate() == null ? "unrated" : priced.authority()
        };
    }

    Report quantities() {
        return Report.of(
                "Charge,Line,End office,Trunk group,Element,Minutes or count,Miles,Billing %,Quantity",
                out -> {
                    for (int i = 0; i < charges.size(); i++) {
                        PricedQuantity priced = charges.get(i).priced();
                        for (Part part : partsOf(charges.get(i))) {
                            out.add(
                                    i + 1,
                                    part.number,
                                    part.usage.endOffice(),
                                    part.usage.line().trunkGroup(),
                                    priced.element(),
                                    isMileage(priced) || priced.scaled() ? count(priced, part) : part.quantity,
                                    isMileage(priced) ? listed(part.rows, TrunkGroup::miles) : null,
                                    priced.scaled() ? listed(part.rows, TrunkGroup::billingPercent) : null,
                                    part.quantity);
                        }
                    }
                });
    }

    /** The minutes or count before miles and the billing percentage. Null if those changed during the month. */
    private static @Nullable BigDecimal count(PricedQuantity priced, Part part) {
        List<BigDecimal> billed = part.rows.stream()
                .map(row -> (isMileage(priced) ? requireNonNullElse(row.miles(), BigDecimal.ZERO) : BigDecimal.ONE)
                        .multiply(priced.scaled() ? row.billingPercent().movePointLeft(2) : BigDecimal.ONE))
                .toList();
        return billed.get(0).signum() == 0 || billed.get(0).compareTo(billed.get(1)) != 0
                ? null
                : part.quantity.divide(billed.get(0), DECIMALS, RoundingMode.HALF_UP);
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
