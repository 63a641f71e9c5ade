package io.offhook.report;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.config.Configuration;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.mediation.Receipt;
import io.offhook.core.usage.Basis;
import io.offhook.core.usage.CallMeasurer;
import io.offhook.core.usage.CellKey;
import io.offhook.core.usage.LineKey;
import io.offhook.core.usage.Measurement;
import io.offhook.core.usage.Parties;
import io.offhook.core.usage.SharedState;
import io.offhook.input.Decoders;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Detail;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.NumberField;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Lists the calls behind lines, by reading again the journal entries that their receipts name. */
public final class CallExport implements RecordSink {
    private static final String COLUMNS = Reports.LINE_KEY
            + ",usage_period,calls,seconds,measured_as,circuit,calling,charge_number,jip,called,dialed,lrn,seized,acknowledged,answered,released,source,position,basis,why_at_office";

    /** From {@code measured_as} to {@code released}. */
    private static final int CALL_COLUMNS = 12;

    /**
     * @param shown a line of the kind that the calls are listed under
     * @param calls how many have been listed for each line
     */
    private record Listing(UsageLine shown, int sign, Report.Row out, Map<Place, Long> calls) {}

    private record Place(String endOffice, LineKey line) {
        static Place of(UsageLine usage) {
            return of(usage.endOffice(), usage.line());
        }

        static Place of(String endOffice, LineKey line) {
            return new Place(Network.canonical(endOffice), line.canonical());
        }
    }

    private final Listing listing;
    private final Set<Place> wanted;
    private final Configuration configuration;
    private final Decoders decoders;
    private final CallMeasurer measurer;
    private BitSet billed = new BitSet();
    private String source = "";
    private int row;
    private long position;
    private long foundMs;

    private CallExport(Listing listing, Set<Place> wanted, Configuration configuration) {
        this.listing = listing;
        this.wanted = wanted;
        this.configuration = configuration;
        this.decoders = configuration.newDecoders();
        this.measurer = new CallMeasurer(configuration);
    }

    /** It fails, and does not stop short, if the calls no longer add up to their lines. */
    public static Report of(Books books, YearMonth period, Filter filter, EntrySource entries) {
        List<UsageLine> lines = books.lines(period, filter);
        return Report.of(
                        COLUMNS,
                        out -> kinds(lines).forEach(own -> {
                            Listing listing = new Listing(own.get(0), 1, out, new HashMap<>());
                            export(books, own, listing, entries);
                            own.stream()
                                    .filter(usage ->
                                            usage.recordedMs() != usage.sums().ms())
                                    .forEach(usage -> addEstimate(usage, listing));
                        }))
                .summing("calls", "seconds");
    }

    /** A corrected line may stand for an estimate as well, which has no calls. One row makes up the difference. */
    private static void addEstimate(UsageLine usage, Listing listing) {
        List<@Nullable Object> row =
                new ArrayList<>(usage.key().subList(0, usage.key().size() - 1));
        row.add(usage.sums().calls() - listing.calls.getOrDefault(Place.of(usage), 0L));
        row.add(BigDecimal.valueOf(usage.sums().ms() - usage.recordedMs(), 3));
        row.addAll(Collections.nCopies(CALL_COLUMNS, null));
        row.addAll(Arrays.asList("estimate", null, usage.basis(), null));
        listing.out.add(row.toArray());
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

    /** The lines share their period, usage period and basis. A reversed line's calls are those of the lines it takes back. */
    private static void export(Books books, List<UsageLine> lines, Listing listing, EntrySource entries) {
        YearMonth period = TypedValues.period(lines.get(0).period());
        YearMonth usagePeriod = TypedValues.period(lines.get(0).usagePeriod());
        Set<Place> wanted = lines.stream().map(Place::of).collect(Collectors.toSet());
        if (lines.get(0).basis() == Basis.REVERSED) {
            List<UsageLine> billed = lines.stream()
                    .map(UsageLine::endOffice)
                    .distinct()
                    .flatMap(office -> books.biller().billedBefore(usagePeriod, period, office).stream())
                    .filter(usage -> wanted.contains(Place.of(usage)))
                    .toList();
            kinds(billed)
                    .forEach(own -> export(
                            books,
                            own,
                            new Listing(listing.shown, -listing.sign, listing.out, listing.calls),
                            entries));
            return;
        }
        Map<String, CallExport> byConfiguration = new HashMap<>();
        for (YearMonth billedIn : lines.get(0).basis() == Basis.CORRECTED
                ? books.biller().billsSince(usagePeriod, period)
                : List.of(period)) {
            books.storeOf(period).forEach(Receipt.prefix(billedIn, usagePeriod), (key, value) -> {
                Receipt receipt = Receipt.fromBytes(value);
                CallExport export = byConfiguration.computeIfAbsent(
                        receipt.configuration(),
                        fingerprint ->
                                new CallExport(listing, wanted, SharedState.configuration(books.store(), fingerprint)));
                receipt.calls().forEach(export::add);
                if (!receipt.rows().isEmpty()
                        && entries.read(Receipt.entry(key)).orElse(null) instanceof Entry.Records records) {
                    export.decode(records.chunk(), receipt.rows());
                }
            });
        }
        if (byConfiguration.values().stream()
                        .mapToLong(export -> export.foundMs)
                        .sum()
                < lines.stream().mapToLong(UsageLine::recordedMs).sum()) {
            throw new Mistake("the journal no longer holds all the calls of " + usagePeriod + ": look in a backup");
        }
    }

    private void decode(Chunk chunk, BitSet rows) {
        billed = rows;
        source = chunk.source();
        row = -1;
        decoders.decode(chunk, this);
    }

    @Override
    public void at(long recordPosition, int from, int to) {
        row++;
        position = recordPosition;
    }

    @Override
    public void onCall(TrunkGroup group, CallRecord call) {
        if (billed.get(row)) {
            Measurement measured = measurer.measure(group, call);
            add(new Receipt.Call(
                    configuration
                            .network()
                            .offices()
                            .get(CellKey.office(measured.cell))
                            .name(),
                    CellKey.line(measured.cell, configuration.network()),
                    call,
                    Measurement.ms(measured.identityLow),
                    Measurement.isInterstate(measured.marks),
                    1,
                    source,
                    position));
        }
    }

    private void add(Receipt.Call found) {
        LineKey line = found.line();
        Place place = Place.of(found.endOffice(), line);
        if (!wanted.contains(place)) {
            return;
        }
        listing.calls.merge(place, (long) found.calls() * listing.sign, Long::sum);
        foundMs += found.ms();
        CallRecord call = found.call();
        Setup setup = call.setup;
        listing.out.add(
                listing.shown.period(),
                Carrier.label(line.carrier()),
                found.endOffice(),
                line.trunkGroup(),
                line.direction(),
                line.traffic(),
                line.detail(),
                listing.shown.usagePeriod(),
                found.calls() * listing.sign,
                BigDecimal.valueOf(listing.sign * found.ms(), 3),
                line.detail() == Detail.INSUFFICIENT
                        ? null
                        : found.interstate() ? Bucket.INTERSTATE : Bucket.INTRASTATE,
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
                found.source(),
                found.position(),
                listing.shown.basis(),
                whyAt(configuration.network().office(found.endOffice()), setup));
    }

    private String whyAt(@Nullable EndOffice office, Setup setup) {
        if (office == null || !office.isHosted()) {
            return "recorded there";
        }
        NumberField field = Parties.localField(setup);
        return office.equals(configuration.network().officeServing(setup.number(field)))
                ? "hosted by " + office.host() + ", and " + field + " " + PhoneNumber.format(setup.number(field))
                        + " is in its exchanges"
                : "its record names it";
    }
}
