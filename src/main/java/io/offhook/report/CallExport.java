package io.offhook.report;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.billing.Bucket;
import io.offhook.core.shard.Entry;
import io.offhook.core.shard.EntrySource;
import io.offhook.core.shard.Receipt;
import io.offhook.core.usage.Basis;
import io.offhook.core.usage.CallMeasurer;
import io.offhook.core.usage.CellKey;
import io.offhook.core.usage.LineKey;
import io.offhook.core.usage.Measurement;
import io.offhook.core.usage.SharedState;
import io.offhook.input.Decoders;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Chunk;
import io.offhook.input.record.Edition;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Detail;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Lists the calls behind lines, by reading again the journal entries that their receipts name. */
public final class CallExport implements RecordSink {
    private static final String COLUMNS = Reports.LINE_KEY
            + ",usage_period,calls,seconds,measured_as,circuit,calling,charge_number,jip,called,dialed,lrn,seized,acknowledged,answered,released,source,position";

    private final YearMonth period;
    private final YearMonth usagePeriod;
    private final Filter filter;
    private final Report.Row out;
    private final Configuration configuration;
    private final Decoders decoders;
    private final CallMeasurer measurer;
    private BitSet billed = new BitSet();
    private String source = "";
    private Edition edition = Edition.CURRENT;
    private int row;
    private long position;

    private CallExport(
            YearMonth period, YearMonth usagePeriod, Filter filter, Report.Row out, Configuration configuration) {
        this.period = period;
        this.usagePeriod = usagePeriod;
        this.filter = filter;
        this.out = out;
        this.configuration = configuration;
        this.decoders = configuration.newDecoders();
        this.measurer = new CallMeasurer(configuration);
    }

    /** It fails, and does not stop short, if the calls no longer add up to their lines. */
    public static Report of(Books books, YearMonth period, Filter filter, EntrySource entries) {
        Map<String, Long> billedMs = new TreeMap<>();
        books.lines(period, filter).stream()
                .filter(usage -> usage.basis() == Basis.RECORDED)
                .forEach(usage ->
                        billedMs.merge(usage.usagePeriod(), usage.sums().ms(), Long::sum));
        int secondsColumn = List.of(COLUMNS.split(",")).indexOf("seconds");
        return Report.of(
                        COLUMNS,
                        out -> billedMs.forEach((usagePeriod, ms) -> {
                            long[] foundMs = {0};
                            export(books, period, TypedValues.period(usagePeriod), filter, entries, cells -> {
                                foundMs[0] += ((BigDecimal) requireNonNull(cells[secondsColumn]))
                                        .movePointRight(3)
                                        .longValue();
                                out.add(cells);
                            });
                            if (foundMs[0] < ms) {
                                throw new Mistake("the journal no longer holds all the calls of " + usagePeriod
                                        + ": look in a backup");
                            }
                        }))
                .summing("calls", "seconds");
    }

    private static void export(
            Books books, YearMonth period, YearMonth usagePeriod, Filter filter, EntrySource entries, Report.Row out) {
        Map<String, CallExport> byConfiguration = new HashMap<>();
        books.store().forEach(Receipt.prefix(period, usagePeriod), (key, value) -> {
            Receipt receipt = Receipt.fromBytes(value);
            CallExport export = byConfiguration.computeIfAbsent(
                    receipt.configuration(),
                    fingerprint -> new CallExport(
                            period, usagePeriod, filter, out, SharedState.configuration(books.store(), fingerprint)));
            receipt.calls().forEach(export::add);
            if (!receipt.rows().isEmpty()
                    && entries.read(Receipt.entry(key)).orElse(null) instanceof Entry.Records records) {
                export.decode(records.chunk(), receipt.rows());
            }
        });
    }

    private void decode(Chunk chunk, BitSet rows) {
        billed = rows;
        source = chunk.source();
        edition = chunk.layout().edition();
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
            call.edition = edition;
            Measurement measured = measurer.measure(group, call);
            add(new Receipt.Call(
                    group.office().name(),
                    CellKey.line(measured.cell, configuration.network()),
                    call,
                    Measurement.ms(measured.identityLow),
                    Measurement.isInterstate(measured.marks),
                    true,
                    source,
                    position));
        }
    }

    private void add(Receipt.Call found) {
        LineKey line = found.line();
        if (!filter.has(line) || !filter.hasOffice(found.endOffice())) {
            return;
        }
        CallRecord call = found.call();
        Setup setup = call.setup;
        out.add(
                period,
                Carrier.label(line.carrier()),
                found.endOffice(),
                line.trunkGroup(),
                line.direction(),
                line.traffic(),
                line.detail(),
                usagePeriod,
                found.counted() ? 1 : 0,
                BigDecimal.valueOf(found.ms(), 3),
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
                found.position());
    }
}
