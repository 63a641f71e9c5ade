package io.offhook.report.calls;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.billing.UsageLine;
import io.offhook.core.book.Block;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.CallBook;
import io.offhook.core.book.Shelf;
import io.offhook.core.ledger.Basis;
import io.offhook.core.ledger.Sums;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.LineKey;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Detail;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.model.tariff.Bucket;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Lists the calls behind lines, from the call book. */
public final class CallExport {
    private static final String COLUMNS = Reports.LINE_KEY
            + ",usage_period,calls,seconds,measured_as,circuit,calling,charge_number,jip,called,dialed,lrn,seized,acknowledged,answered,released,source,position,basis,"
            + PartyCells.COLUMNS;

    /** From {@code measured_as} to {@code released}. */
    private static final int CALL_COLUMNS = 12;

    private record Key(String endOffice, LineKey line) {
        static Key of(UsageLine usage) {
            return of(usage.endOffice(), usage.line());
        }

        static Key of(String endOffice, LineKey line) {
            return new Key(Network.canonical(endOffice), line.canonical());
        }
    }

    /** A line that is being listed, and what has been listed of it. */
    private static final class Listed {
        final UsageLine usage;
        final String carrier;
        long calls;

        Listed(UsageLine usage) {
            this.usage = usage;
            this.carrier = Carrier.label(usage.line().carrier());
        }
    }

    private final Books books;
    private final CallBook book;
    private final PartyCells parties;
    private final Map<Key, Listed> listed;
    private final Report.Row out;
    private long foundMs;

    /** The lines share their period, usage period and basis. */
    private CallExport(Books books, List<UsageLine> lines, Report.Row out) {
        this.books = books;
        this.book = new CallBook(books.store());
        this.parties = new PartyCells(book::configuration);
        this.listed = lines.stream()
                .collect(Collectors.toMap(Key::of, Listed::new, (first, second) -> first, LinkedHashMap::new));
        this.out = out;
    }

    /** It fails, and does not stop short, if the calls no longer add up to their lines. */
    public static Report of(Books books, YearMonth period, Filter filter) {
        List<UsageLine> lines = books.lines(period, filter);
        return Report.of(
                        COLUMNS,
                        out -> kinds(lines).forEach(own -> {
                            CallExport export = new CallExport(books, own, out);
                            export.list(own, 1);
                            export.listed.values().forEach(export::addEstimate);
                        }))
                .summing("calls", "seconds");
    }

    private static Collection<List<UsageLine>> kinds(List<UsageLine> lines) {
        return lines.stream()
                .filter(usage -> usage.basis() != Basis.ESTIMATED)
                .collect(groupingBy(
                        usage -> usage.usagePeriod()
                                + usage.period()
                                + usage.basis().ordinal(),
                        TreeMap::new,
                        Collectors.toList()))
                .values();
    }

    /** The lines are of one kind. A reversed line's calls are those of the lines that it takes back. */
    private void list(List<UsageLine> lines, int sign) {
        YearMonth period = TypedValues.period(lines.get(0).period());
        YearMonth usagePeriod = TypedValues.period(lines.get(0).usagePeriod());
        Set<Key> wanted = lines.stream().map(Key::of).collect(Collectors.toSet());
        if (lines.get(0).basis() == Basis.REVERSED) {
            kinds(lines.stream()
                            .map(UsageLine::endOffice)
                            .distinct()
                            .flatMap(office -> books.biller().billedBefore(usagePeriod, period, office).stream())
                            .filter(usage -> wanted.contains(Key.of(usage)))
                            .toList())
                    .forEach(own -> list(own, -sign));
            return;
        }

        List<YearMonth> ledgers = lines.get(0).basis() == Basis.CORRECTED
                ? books.biller().billsSince(usagePeriod, period)
                : List.of(period);
        int generation = books.shared().generations().generationOf(period, books.periods());
        foundMs = 0;
        for (int day = books.periods().firstDay(usagePeriod);
                day <= books.periods().lastDay(usagePeriod);
                day++) {
            List<Block> blocks = book.blocks(day).stream()
                    .filter(block -> ledgers.contains(block.shelf().period())
                            && block.shelf().generation() <= generation)
                    .toList();
            Map<String, Map<Long, Optional<Listed>>> byCell = new HashMap<>();
            book.forEachStanding(blocks, (shelf, row) -> row.isPosting(), (shelf, row) -> {
                Network network = book.configuration(shelf).network();
                byCell.computeIfAbsent(shelf.configuration(), any -> new HashMap<>())
                        // An odd factor keeps cells apart, and spreads them over the table.
                        .computeIfAbsent(
                                row.cell * 0x9E3779B97F4A7C15L,
                                any -> Optional.of(Key.of(
                                                network.offices()
                                                        .get(CellKey.office(row.cell))
                                                        .name(),
                                                CellKey.line(row.cell, network)))
                                        .filter(wanted::contains)
                                        .map(listed::get))
                        .ifPresent(line -> add(line, shelf, row, sign));
            });
        }
        if (foundMs < lines.stream().mapToLong(UsageLine::recordedMs).sum()) {
            throw new Mistake("the call book no longer holds all the calls of " + usagePeriod + ": look in a backup");
        }
    }

    private void add(Listed line, Shelf shelf, BookRow row, int sign) {
        line.calls += (long) sign * row.calls;
        foundMs += row.ms;
        if (row.form == BookRow.Form.DIFFERENCE) {
            addWithoutCall(line, (long) sign * row.calls, sign * row.ms, row.place.file());
            return;
        }
        UsageLine usage = line.usage;
        CallRecord call = row.call;
        Setup setup = call.setup;
        List<@Nullable Object> cells = new ArrayList<>(Arrays.asList(
                usage.period(),
                line.carrier,
                usage.endOffice(),
                usage.line().trunkGroup(),
                usage.line().direction(),
                usage.line().traffic(),
                usage.line().detail(),
                usage.usagePeriod(),
                row.calls * sign,
                BigDecimal.valueOf(sign * row.ms, 3),
                usage.line().detail() == Detail.INSUFFICIENT
                        ? null
                        : row.isInterstate ? Bucket.INTERSTATE : Bucket.INTRASTATE,
                call.circuit < 0 ? null : call.circuit,
                PhoneNumber.format(setup.calling),
                PhoneNumber.format(setup.chargeNumber),
                PhoneNumber.format(setup.jip),
                PhoneNumber.format(setup.called),
                PhoneNumber.format(setup.dialed),
                PhoneNumber.format(setup.lrn),
                Times.format(call.seizedMs),
                Times.format(call.acknowledgedMs),
                Times.format(call.answeredMs),
                Times.format(call.releasedMs),
                row.place.file(),
                row.place.positionInFile(),
                usage.basis()));
        cells.addAll(parties.of(shelf, row));
        out.add(cells.toArray());
    }

    /** A corrected line may stand for an estimate as well, which has no calls. One row makes up the difference. */
    private void addEstimate(Listed line) {
        Sums sums = line.usage.sums();
        if (line.usage.recordedMs() != sums.ms()) {
            addWithoutCall(line, sums.calls() - line.calls, sums.ms() - line.usage.recordedMs(), "estimate");
        }
    }

    private void addWithoutCall(Listed line, long calls, long ms, String source) {
        List<@Nullable Object> row =
                new ArrayList<>(line.usage.key().subList(0, line.usage.key().size() - 1));
        row.addAll(List.of(calls, BigDecimal.valueOf(ms, 3)));
        row.addAll(Collections.nCopies(CALL_COLUMNS, null));
        row.addAll(Arrays.asList(source, null, line.usage.basis()));
        row.addAll(PartyCells.NONE);
        out.add(row.toArray());
    }
}
