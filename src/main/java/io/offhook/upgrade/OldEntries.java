package io.offhook.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.writer.CsvWriter;
import io.offhook.config.ConfigurationFiles;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Hours;
import io.offhook.core.state.Extent;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.LoadDay;
import io.offhook.model.call.Times;
import io.offhook.model.network.NetworkReader;
import io.offhook.store.Unpacker;
import io.offhook.text.Labels;
import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Reads the journal entries of formats 1 to 4. Each format added its fields at an entry's end. */
final class OldEntries {
    /** A correction of format 2 stored no extent, since it replaced all the books. */
    static final Extent EVERYTHING = new Extent(Hours.around(DaySet.ALL), DaySet.ALL);

    /** Among a configuration's files from format 3 on, which gave two more columns a meaning. */
    private static final String MARK_OF_FORMAT_THREE = "built-in/edition";

    private OldEntries() {}

    static Entry entry(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        return switch (in.integer()) {
            case 1 -> records(-1, LoadDay.UNNUMBERED, in);
            case 3 -> new Entry.Tick(in.number());
            case 5 -> new Entry.Configure(configuration(in.bytes()));
            case 6 -> close(in);
            case 7 -> new Entry.Recycle(in.list(Unpacker::text), terms(in));
            case 8 -> new Entry.Recycled(in.list(OldRecords::suspended), terms(in));
            case 12 -> records(-1, in.number(), in);
            case 13 -> step(in, stored);
            case 15 -> records(in.integer(), in.number(), in);
            default -> EntryCodec.read(new Unpacker(stored));
        };
    }

    /** @param loadNameLength negative if the whole source names the load */
    private static Entry records(int loadNameLength, long load, Unpacker in) {
        String source = in.text();
        OldRecords.Reading reading = OldRecords.Reading.unpack(in);
        long firstLine = in.number();
        long receivedMs = in.number();
        Entry.Cursor cursor = in.flag() ? new Entry.Cursor(in.text(), in.number()) : null;
        byte[] bytes = in.rest();
        Chunk chunk =
                reading.renew(new Chunk(source, reading.layout(), firstLine, receivedMs, bytes, bytes.length, load));
        return new Entry.Records(loadNameLength < 0 ? chunk : chunk.within(loadNameLength), cursor);
    }

    /** One that has no date is dated as today's are by default. */
    private static Entry close(Unpacker in) {
        YearMonth period = TypedValues.period(in.text());
        long nowMs = in.number();
        if (in.hasMore()) {
            in.number();
        }
        String date = in.hasMore() ? in.text() : "";
        return new Entry.Close(
                period, nowMs, date.isEmpty() ? LocalDate.ofEpochDay(nowMs / Times.DAY_MS) : LocalDate.parse(date));
    }

    private static Entry.Terms terms(Unpacker in) {
        return in.hasMore() && in.number() == 2 ? Entry.Terms.ACROSS_GAPS : Entry.Terms.USUAL;
    }

    /** Only the swap has changed. The values in a part stay as they were, until {@link BooksUpgrade} swaps them in. */
    private static Entry step(Unpacker in, byte[] stored) {
        in.number();
        if (in.integer() != 4) {
            return EntryCodec.read(new Unpacker(stored));
        }
        Correction correction = correction(in);
        HistoryLine act = HistoryLine.unpack(in);
        return new Entry.Correct(new CorrectionStep.Swap(withExtent(correction, in), act));
    }

    static Correction correction(Unpacker in) {
        long token = in.number();
        long atMs = in.number();
        Correction.Change change = switch (in.integer()) {
            case 1 -> new Correction.Withdraw(in.number());
            case 2 -> new Correction.Reprocess(TypedValues.period(in.text()), in.text(), in.text());
            case 3 -> new Correction.Reopen(TypedValues.period(in.text()));
            default -> new Correction.Prefer(in.list(OldRecords::suspended), in.text(), in.text());
        };
        if (change instanceof Correction.Reprocess) {
            // It named the rules to read by.
            in.number();
        }
        return new Correction(token, atMs, change, null);
    }

    static Correction withExtent(Correction correction, Unpacker in) {
        return new Correction(
                correction.token(), correction.atMs(), correction.change(), in.hasMore() ? extent(in) : EVERYTHING);
    }

    static Extent extent(Unpacker in) {
        return new Extent(Hours.around(new DaySet(in.list(Unpacker::integer))), new DaySet(in.list(Unpacker::integer)));
    }

    static ConfigurationFiles configuration(byte[] stored) {
        SortedMap<String, byte[]> files =
                new TreeMap<>(ConfigurationFiles.fromBytes(stored).files());
        if (!files.containsKey(MARK_OF_FORMAT_THREE)) {
            dropOwnColumn(files, "end-offices", NetworkReader.OFFICES, "host");
            dropOwnColumn(files, "trunk-groups", NetworkReader.TRUNK_GROUPS, "tandem_owner");
        }
        // The built-in mappings are among the rules for reading records, so they are today's too.
        ConfigurationFiles.of(Map.of()).files().forEach((name, content) -> {
            if (name.startsWith("built-in/mappings/")) {
                files.computeIfPresent(name, (same, old) -> content);
            }
        });
        return new ConfigurationFiles(files);
    }

    /** Takes a column of the user's own out of a table, since its name means something now. */
    private static void dropOwnColumn(
            SortedMap<String, byte[]> files, String stem, Table.Columns columns, String column) {
        new ConfigurationFiles(files).find(stem).ifPresent(name -> {
            List<Table.Row> rows = Table.read(name, requireNonNull(files.get(name)), columns.required(), List.of());
            Set<String> header = new LinkedHashSet<>();
            rows.forEach(row -> header.addAll(row.cells().keySet()));
            if (header.remove(Labels.fold(column))) {
                StringWriter text = new StringWriter();
                try (CsvWriter out = CsvWriter.builder().build(text)) {
                    out.writeRecord(header);
                    rows.forEach(row ->
                            out.writeRecord(header.stream().map(row::text).toList()));
                } catch (IOException impossible) {
                    throw new UncheckedIOException(impossible);
                }
                files.put(name, text.toString().getBytes(UTF_8));
            }
        });
    }

    /** That of an entry's configuration, as its own release knew it. */
    static String fingerprintIn(byte[] configure) {
        Unpacker in = new Unpacker(configure);
        in.integer();
        return ConfigurationFiles.fromBytes(in.bytes()).fingerprint();
    }
}
