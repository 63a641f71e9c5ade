package io.offhook.report.suspense;

import static java.util.Comparator.comparing;

import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.table.Report;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The reports of what could not be billed. */
public final class SuspenseReports {
    private static final String COLUMNS = "reason,source,position,message,record";
    private static final String DETAIL = ",id,end_office,carrier,period";
    private static final int MOST_SORTED = 200_000;

    private record Place(String reason, String source, long position, String id) {
        static final Comparator<Place> ORDER =
                comparing(Place::reason).thenComparing(Place::source).thenComparingLong(Place::position);
    }

    private SuspenseReports() {}

    /**
     * The first records to have arrived, up to a limit, sorted by reason, source and position. More than can be sorted
     * on the heap come by reason, then in order of arrival.
     */
    public static Report list(Books books, Selection selection, long limit, boolean detailed) {
        return list(books, selection, 0, limit, detailed);
    }

    /** @param offset how many of the first to have arrived are left out */
    public static Report list(Books books, Selection selection, long offset, long limit, boolean detailed) {
        return Report.of(COLUMNS + (detailed ? DETAIL : ""), row -> {
                    KeptRecord kept = new KeptRecord(books.configuration());
                    List<Place> places = new ArrayList<>();
                    long[] passed = {0};
                    selection.scan(books, record -> {
                        if (passed[0]++ < offset) {
                            return true;
                        }
                        Origin origin = record.arrival().origin();
                        places.add(new Place(
                                record.refusal().reason().toString().intern(),
                                origin.source().intern(),
                                origin.position(),
                                record.arrival().id()));
                        return places.size() < Math.min(limit, MOST_SORTED + 1);
                    });
                    Consumer<Suspended> add = record ->
                            row.add(cells(record, books, kept, detailed).toArray());
                    if (places.size() > MOST_SORTED && offset > 0) {
                        throw new Mistake("with an offset, give a limit of " + MOST_SORTED + " or less");
                    }
                    if (places.size() > MOST_SORTED) {
                        for (Reason reason : selection.counts(books).keySet()) {
                            selection.withReason(reason).forEach(books, add);
                        }
                        return;
                    }
                    places.sort(Place.ORDER);
                    places.stream()
                            .map(place -> books.store().get(Suspended.KEY + place.id()))
                            .filter(Objects::nonNull)
                            .forEach(stored -> add.accept(Suspended.unpack(new Unpacker(stored))));
                })
                .page(0, limit);
    }

    public static Report counts(Books books, Selection selection) {
        return Report.of(
                        "reason,records",
                        row -> selection.counts(books).forEach((reason, count) -> row.add(reason, count)))
                .summing("records");
    }

    public static Report writtenOff(Books books, Selection selection) {
        KeptRecord kept = new KeptRecord(books.configuration());
        return Report.of(
                COLUMNS + DETAIL + ",written_off_at,note",
                row -> books.store().forEach(Suspended.WRITTEN_OFF, (key, value) -> {
                    Suspended.WrittenOff off = Suspended.WrittenOff.unpack(new Unpacker(value));
                    if (selection.has(off.record(), books.periods().cycle())) {
                        row.add(Stream.concat(
                                        cells(off.record(), books, kept, true).stream(),
                                        Stream.of(Times.format(off.atMs()), off.note()))
                                .toArray());
                    }
                }));
    }

    private static List<Object> cells(Suspended record, Books books, KeptRecord kept, boolean detailed) {
        Refusal refusal = record.refusal();
        Origin origin = record.arrival().origin();
        List<Object> cells = new ArrayList<>(
                List.of(refusal.reason(), origin.source(), origin.position(), refusal.message(), kept.shown(origin)));
        if (detailed) {
            Object period = refusal.day() == Refusal.NO_DAY
                    ? ""
                    : books.periods().cycle().periodOf(refusal.day());
            cells.addAll(List.of(record.arrival().id(), refusal.endOffice(), Carrier.label(refusal.carrier()), period));
        }
        return cells;
    }
}
