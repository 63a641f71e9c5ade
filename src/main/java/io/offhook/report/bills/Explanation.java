package io.offhook.report.bills;

import io.offhook.core.billing.PricedQuantity;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.Basis;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.RoundingUnit;
import io.offhook.report.books.Books;
import io.offhook.report.books.Buckets;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import io.offhook.text.Decimals;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The arithmetic from a line's seconds to its buckets and charges, with the factor rows and sections behind it. */
public final class Explanation {
    private record Step(String name, String working) {}

    private Explanation() {}

    public static Report of(Books books, YearMonth period, Filter filter) {
        List<UsageLine> lines = lines(books, period, filter);
        return Report.of(Reports.LINE_KEY + ",usage_period,basis,step,working", row -> {
            for (UsageLine usage : lines) {
                steps(books, usage)
                        .forEach(step ->
                                row.add(Stream.concat(usage.key().stream(), Stream.of(step.name(), step.working()))
                                        .toArray()));
            }
        });
    }

    /** The same, as a paragraph for each line. */
    public static String asText(Books books, YearMonth period, Filter filter) {
        StringBuilder text = new StringBuilder();
        for (UsageLine usage : lines(books, period, filter)) {
            text.append(Labels.printable("%s, carrier %s, %s, trunk group %s, %s, %s, %s detail"
                    .formatted(usage.key().toArray())));
            steps(books, usage)
                    .forEach(step ->
                            text.append("\n  %-16s %s".formatted(step.name(), Labels.printable(step.working()))));
            text.append("\n\n");
        }
        return text.toString();
    }

    private static List<UsageLine> lines(Books books, YearMonth period, Filter filter) {
        List<UsageLine> lines = Books.lines(books.bills(period, filter, true), filter);
        if (lines.isEmpty()) {
            throw new Mistake("no line of " + period + " matches: see the usage report for those there are");
        }
        return lines;
    }

    private static List<Step> steps(Books books, UsageLine usage) {
        List<Step> steps = new ArrayList<>();
        EndOffice office = books.biller()
                .group(
                        books.biller().configurationOf(TypedValues.period(usage.period())),
                        usage.endOffice(),
                        usage.line().trunkGroup())
                .office();
        if (office.isHosted()) {
            steps.add(new Step(
                    "end_office",
                    "%s recorded these calls. They belong to %s, which it hosts, since their local party (%s) is in the exchanges %s (ours)"
                            .formatted(
                                    office.host(),
                                    office.name(),
                                    usage.line().direction() == Direction.ORIGINATING
                                            ? "the charge number, else the number that forwarded the call, else the calling number; the JIP for one that was ported in"
                                            : "the called number; the LRN for one that was ported in",
                                    String.join(" ", office.exchanges()))));
        }
        if (usage.basis().corrects()) {
            steps.add(new Step(
                    "correction",
                    (usage.basis() == Basis.REVERSED
                                    ? "takes back all that earlier bills gave this line of %s"
                                    : "bills this line of %s again, as it should have been")
                            .formatted(usage.usagePeriod())));
        }
        if (usage.basis().corrects() && usage.recordedMs() != usage.sums().ms()) {
            steps.add(new Step(
                    "estimate",
                    Decimals.seconds(usage.sums().ms() - usage.recordedMs())
                            + " s of this line are estimated. Its exported calls show that part as one row"));
        }
        Buckets buckets = Buckets.of(usage);
        Buckets plain =
                Buckets.of(usage.split(), BigDecimal.valueOf(usage.share().minutes()));
        if (usage.basis() == Basis.REVERSED
                || Arrays.stream(Bucket.values())
                        .anyMatch(bucket -> buckets.in(bucket).compareTo(plain.in(bucket)) != 0)) {
            steps.add(new Step(
                    "time",
                    "%d calls, %s s and %d minutes"
                            .formatted(
                                    usage.sums().calls(),
                                    Decimals.seconds(usage.sums().ms()),
                                    usage.share().minutes())));
            Arrays.stream(Bucket.values())
                    .forEach(bucket -> steps.add(new Step(
                            bucket.toString(),
                            Decimals.plain(buckets.in(bucket)) + ", added up from the lines that it stands for")));
        } else {
            steps.addAll(working(usage));
        }
        usage.prices().forEach(priced -> steps.add(new Step("charge", charge(priced))));
        return steps;
    }

    private static List<Step> working(UsageLine usage) {
        UsageLine.Share share = usage.share();
        UsageLine.Split split = usage.split();
        String interstate = Decimals.plain(usage.minutesIn(Bucket.INTERSTATE));
        String voip = Decimals.plain(usage.minutesIn(Bucket.INTRASTATE_VOIP));
        return List.of(
                new Step("tariff", share.tariff()),
                new Step(
                        "time",
                        "%d %s calls add up to %s s (%s)%s"
                                .formatted(
                                        usage.sums().calls(),
                                        usage.basis(),
                                        Decimals.seconds(usage.sums().ms()),
                                        cite(share.timingSection()),
                                        usage.usagePeriod().equals(usage.period())
                                                        || usage.basis().corrects()
                                                ? ""
                                                : "; they arrived after " + usage.usagePeriod() + " had closed")),
                new Step("rounding", rounding(usage)),
                new Step(
                        "piu",
                        "%d%%, %s: %s (%s)"
                                .formatted(
                                        split.piu(), split.piuSource(), split.piuEvidence(), cite(split.piuSection()))),
                new Step(
                        "pvu",
                        "%s%% = customer + company x (1 - customer): %s (%s)"
                                .formatted(
                                        Decimals.plain(split.pvu()),
                                        String.join("; ", split.pvuEvidence()),
                                        cite(split.pvuSection()))),
                new Step("interstate", "%d x %d%% = %s".formatted(share.minutes(), split.piu(), interstate)),
                new Step(
                        "intrastate_voip",
                        "(%d - %s) x %s%% = %s"
                                .formatted(share.minutes(), interstate, Decimals.plain(split.pvu()), voip)),
                new Step(
                        "intrastate",
                        "%d - %s - %s = %s"
                                .formatted(
                                        share.minutes(),
                                        interstate,
                                        voip,
                                        Decimals.plain(usage.minutesIn(Bucket.INTRASTATE)))));
    }

    private static String cite(String section) {
        return section.isEmpty() ? "no section given" : section.startsWith("ours") ? section : "section " + section;
    }

    private static String rounding(UsageLine usage) {
        UsageLine.Share share = usage.share();
        long whole = usage.sums().ms() / Times.MINUTE_MS;
        return "%s has %s s, rounded up once to %d minutes (%s)%s; this line gets its %d whole minutes%s, so %d"
                .formatted(
                        share.per() == RoundingUnit.LINE ? "the line" : "the carrier at this end office",
                        Decimals.seconds(share.poolMs()),
                        (share.poolMs() + Times.MINUTE_MS - 1) / Times.MINUTE_MS,
                        cite(share.section()),
                        share.billedBefore() == 0 ? "" : ", of which " + share.billedBefore() + " were billed before",
                        whole,
                        share.minutes() > whole
                                ? " and 1 for its leftover of "
                                        + Decimals.seconds(usage.sums().ms() % Times.MINUTE_MS) + " s"
                                : "",
                        share.minutes());
    }

    private static String charge(PricedQuantity priced) {
        String quantity = priced.element() + ", " + priced.bucket() + ": " + Decimals.plain(priced.quantity());
        BigDecimal rate = priced.rate();
        return rate == null
                ? quantity + " unrated, since no rate is on file"
                : "%s x $%s = $%s before rounding (%s)"
                        .formatted(
                                quantity,
                                Decimals.plain(rate),
                                Decimals.plain(rate.multiply(priced.quantity())),
                                priced.authority());
    }
}
