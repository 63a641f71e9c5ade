package io.offhook.report.calls;

import io.offhook.core.billing.CorrectionMark;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.CallBook;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Shelf;
import io.offhook.core.ledger.Basis;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.LineKey;
import io.offhook.core.period.DaySet;
import io.offhook.input.record.Refusal;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.books.Books;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls that stand in the call book, each with the bill that carries it. It streams, whatever their number. One thread. */
public final class BookedCalls {
    /**
     * A row and its bill. The row is good only while it is being visited. A long call has a row for each record that added time to it, with one trunk group, circuit, numbers and seizure.
     *
     * @param group as the call's end office has it
     * @param bill null unless the row is {@link Fate#MEDIATED} and adds to one
     * @param basis {@link Basis#CORRECTED} if its bill has it on a line that puts a closed period right, and otherwise {@link Basis#RECORDED}
     */
    public record Booked(
            BookRow row,
            TrunkGroup group,
            YearMonth usagePeriod,
            @Nullable YearMonth bill,
            Basis basis) {
        /** For a row that {@link BookRow#isPosting}. */
        public LineKey line() {
            return CellKey.line(group.name(), CellKey.code(row.cell));
        }
    }

    /** What one bill has of an earlier period at one end office. */
    private record Sheet(String endOffice, YearMonth bill, YearMonth usagePeriod) {}

    final CallBook book;
    private final Books books;
    private final Map<String, List<CorrectionMark>> marks = new HashMap<>();
    private final Map<Sheet, Map<LineKey, Basis>> lines = new HashMap<>();
    private int day = Refusal.NO_DAY;
    private YearMonth periodOfDay = Shelf.NO_PERIOD;

    public BookedCalls(Books books) {
        this.books = books;
        this.book = new CallBook(books.store());
    }

    /** Every row of some days that has a call, and is not set aside: postings, copies, ignored and withdrawn calls. */
    public void forEach(DaySet days, Consumer<Booked> visitor) {
        for (int each : Arrays.stream(book.days()).filter(days::has).toArray()) {
            book.forEachCall(
                    book.blocks(each).stream()
                            .filter(block -> !block.shelf().isSetAside())
                            .toList(),
                    (shelf, row) -> row.form.hasCall() && row.form != BookRow.Form.DIFFERENCE,
                    (shelf, row) -> visitor.accept(of(shelf, row)));
        }
    }

    Booked of(Shelf shelf, BookRow row) {
        TrunkGroup group = group(shelf, row);
        if (row.day != day) {
            day = row.day;
            periodOfDay = books.periods().cycle().periodOf(day);
        }
        if (row.fate != Fate.MEDIATED || (row.calls == 0 && row.ms == 0)) {
            return new Booked(row, group, periodOfDay, null, Basis.RECORDED);
        }
        if (!isAfterClose(shelf.generation(), shelf.period())
                && (shelf.period().equals(periodOfDay) || !row.isAccess)) {
            return new Booked(row, group, periodOfDay, shelf.period(), Basis.RECORDED);
        }
        return onBill(shelf, row).orElseGet(() -> new Booked(row, group, periodOfDay, shelf.period(), Basis.RECORDED));
    }

    /**
     * Finds the bill that has a row's line: the first that could carry the row. Changes that cancel out make no correction of their
     * line, which then stands as an earlier bill has it.
     */
    Optional<Booked> onBill(Shelf shelf, BookRow row) {
        TrunkGroup group = group(shelf, row);
        String office = group.office().name();
        YearMonth usage = books.periods().cycle().periodOf(row.day);
        Stream<YearMonth> later =
                marks.computeIfAbsent(office, any -> CorrectionMark.read(books.store(), office)).stream()
                        .filter(mark -> mark.usagePeriod().equals(usage)
                                && isAfterClose(shelf.generation(), shelf.period())
                                && !isAfterClose(shelf.generation(), mark.period()))
                        .map(CorrectionMark::period);
        Stream<YearMonth> earlier =
                Stream.iterate(shelf.period(), bill -> !bill.isBefore(usage), bill -> bill.minusMonths(1));
        LineKey line = CellKey.line(group.name(), CellKey.code(row.cell)).canonical();
        for (YearMonth bill : Stream.concat(later, earlier).toList()) {
            Basis basis = row.isAccess
                    ? lines.computeIfAbsent(new Sheet(office, bill, usage), this::linesOn)
                            .get(line)
                    : bill.equals(shelf.period()) ? Basis.RECORDED : Basis.CORRECTED;
            if (basis != null) {
                return Optional.of(new Booked(row, group, usage, bill, basis));
            }
        }
        return Optional.empty();
    }

    private Map<LineKey, Basis> linesOn(Sheet sheet) {
        return books.biller().bill(sheet.bill, sheet.endOffice, false).lines().stream()
                .filter(usage -> usage.usagePeriod().equals(sheet.usagePeriod.toString())
                        && (usage.basis() == Basis.RECORDED || usage.basis() == Basis.CORRECTED))
                .collect(Collectors.toMap(
                        usage -> usage.line().canonical(), UsageLine::basis, (first, second) -> first));
    }

    TrunkGroup group(Shelf shelf, BookRow row) {
        return CellKey.trunkGroup(row.cell, book.configuration(shelf).network());
    }

    private boolean isAfterClose(int generation, YearMonth period) {
        return generation > 0 && generation > books.shared().generations().generationOf(period, books.periods());
    }
}
