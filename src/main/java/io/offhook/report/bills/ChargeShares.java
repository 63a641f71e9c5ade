package io.offhook.report.bills;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.offhook.core.billing.Charge;
import io.offhook.core.billing.PricedQuantity;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.Basis;
import io.offhook.core.measure.LineKey;
import io.offhook.report.books.Books;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The part of each of an invoice's charges that comes from each usage line. A charge is rounded to a cent once, so its cents are
 * shared among its lines by largest remainder.
 */
public final class ChargeShares {
    /** In place of the number of a line that stands on an earlier statement. */
    public static final int UNCHANGED = 0;

    /** What tells one of a carrier's charges from the others. */
    private record Key(
            String endOffice,
            PricedQuantity.Price price,
            @Nullable String corrects,
            @Nullable Basis basis) {
        Key opposite() {
            return new Key(endOffice, price, corrects, basis == Basis.REVERSED ? Basis.CORRECTED : Basis.REVERSED);
        }
    }

    private record Corrected(String endOffice, String usagePeriod) {}

    /**
     * @param number its line's place on the invoice, from 1, or {@link #UNCHANGED}
     * @param amount null where unrated
     */
    public record Share(
            int number,
            UsageLine usage,
            PricedQuantity priced,
            @Nullable BigDecimal amount) {}

    private final Map<Key, List<Share>> shares = new LinkedHashMap<>();

    public ChargeShares(Books books, Invoice invoice) {
        for (int i = 0; i < invoice.lines().size(); i++) {
            add(i + 1, invoice.lines().get(i), invoice.lines().get(i).basis());
        }
        invoice.charges().stream()
                .filter(charge -> charge.basis() != null)
                .map(charge -> new Corrected(charge.endOffice(), requireNonNull(charge.corrects())))
                .distinct()
                .forEach(corrected -> addUnchanged(books, invoice, corrected));
        Map<Key, BigDecimal> amounts = new HashMap<>();
        invoice.charges()
                .forEach(charge -> amounts.merge(
                        key(charge), requireNonNullElse(charge.amount(), BigDecimal.ZERO), BigDecimal::add));
        shares.replaceAll((key, own) -> key.price.rate() == null
                ? own
                : divide(requireNonNullElseGet(amounts.get(key), () -> uncharged(key, own, amounts)), own));
    }

    /** A correction that only moves a quantity from line to line has no charge, but the money moves with it. */
    private BigDecimal uncharged(Key key, List<Share> own, Map<Key, BigDecimal> amounts) {
        boolean moved = key.basis != null
                && !amounts.containsKey(key.opposite())
                && exact(own)
                                .add(exact(shares.getOrDefault(key.opposite(), List.of())))
                                .signum()
                        == 0;
        return moved ? exact(own).setScale(2, RoundingMode.HALF_UP) : BigDecimal.ZERO;
    }

    /** A charge is reversed and billed again whole, so it also takes in the lines that the correction left as they were. */
    private void addUnchanged(Books books, Invoice invoice, Corrected corrected) {
        Set<LineKey> changed = invoice.lines().stream()
                .filter(usage -> usage.basis().corrects()
                        && usage.endOffice().equals(corrected.endOffice)
                        && usage.usagePeriod().equals(corrected.usagePeriod))
                .map(usage -> usage.line().canonical())
                .collect(Collectors.toSet());
        for (UsageLine billed : books.biller()
                .billedSoFar(TypedValues.period(corrected.usagePeriod), invoice.period(), corrected.endOffice)) {
            if (billed.line().carrier() == invoice.carrier()
                    && !changed.contains(billed.line().canonical())) {
                add(UNCHANGED, billed.negated(), Basis.REVERSED);
                add(UNCHANGED, billed, Basis.CORRECTED);
            }
        }
    }

    private void add(int number, UsageLine usage, Basis basis) {
        for (PricedQuantity priced : usage.prices()) {
            shares.computeIfAbsent(
                            new Key(
                                    usage.endOffice(),
                                    priced.price(),
                                    basis.corrects() ? usage.usagePeriod() : null,
                                    basis.corrects() ? basis : null),
                            any -> new ArrayList<>())
                    .add(new Share(number, usage, priced, null));
        }
    }

    private static Key key(Charge charge) {
        return new Key(charge.endOffice(), charge.priced().price(), charge.corrects(), charge.basis());
    }

    private static BigDecimal exact(List<Share> some) {
        return some.stream().map(ChargeShares::exact).reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private static BigDecimal exact(Share share) {
        return share.priced.quantity().multiply(requireNonNull(share.priced.rate()));
    }

    /** A reversal is divided as its original was, with the signs turned. */
    private static List<Share> divide(BigDecimal amount, List<Share> own) {
        BigDecimal toCents = BigDecimal.valueOf(exact(own).signum() < 0 ? -100 : 100);
        List<BigDecimal> exact =
                own.stream().map(share -> exact(share).multiply(toCents)).toList();
        long[] cents = exact.stream()
                .mapToLong(part -> part.setScale(0, RoundingMode.FLOOR).longValueExact())
                .toArray();
        long left =
                amount.multiply(toCents).longValueExact() - Arrays.stream(cents).sum();
        List<Integer> byRemainder = IntStream.range(0, cents.length)
                .boxed()
                .sorted(comparing(i -> BigDecimal.valueOf(cents[i]).subtract(exact.get(i))))
                .toList();
        for (int rank = 0; rank < cents.length; rank++) {
            cents[byRemainder.get(rank)] +=
                    Math.floorDiv(left, cents.length) + (rank < Math.floorMod(left, cents.length) ? 1 : 0);
        }
        return IntStream.range(0, cents.length)
                .mapToObj(i -> new Share(
                        own.get(i).number,
                        own.get(i).usage,
                        own.get(i).priced,
                        BigDecimal.valueOf(cents[i] * toCents.signum(), 2)))
                .toList();
    }

    public List<Share> of(Charge charge) {
        return shares.getOrDefault(key(charge), List.of());
    }

    /** Their amounts add up to those of the invoice's charges. */
    public Stream<Share> all() {
        return shares.values().stream().flatMap(List::stream);
    }
}
