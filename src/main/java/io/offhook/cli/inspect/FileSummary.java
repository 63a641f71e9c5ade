package io.offhook.cli.inspect;

import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Configuration;
import io.offhook.core.tap.LinkLog;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.Format;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.tap.TapReport;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.table.Report;
import io.offhook.store.MemoryStore;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a file holds: its first records decoded, a count of each kind, and what the configuration lacks for it. */
public final class FileSummary implements ChunkSink, RecordSink {
    private final LenientDecoder decoder;
    private final long mostShown;
    private final List<Object[]> shown = new ArrayList<>();
    private final Map<String, Long> kinds = new TreeMap<>();
    private final List<String> problems = new ArrayList<>();
    private final LinkLog links = new LinkLog(new MemoryStore());
    private long position;
    private @Nullable String jsonStart;

    public FileSummary(Configuration configuration, long mostShown) {
        this.decoder = new LenientDecoder(configuration);
        this.mostShown = mostShown;
    }

    @Override
    public void onChunk(Chunk chunk) {
        if (jsonStart == null) {
            jsonStart =
                    chunk.layout().format() == Format.JSONL ? SavedText.narrow(chunk.bytes(), 0, chunk.length()) : "";
        }
        decoder.decode(chunk, this);
        Buffers.release(chunk.bytes());
    }

    @Override
    public void onNote(FileNote note) {
        if (!note.problem().isEmpty()) {
            problems.add(note.problem());
        }
    }

    @Override
    public void at(long recordPosition, int from, int to) {
        position = recordPosition;
    }

    @Override
    public void onCall(TrunkGroup group, CallRecord call) {
        add(
                "call",
                group,
                call.circuit,
                () -> describe(call.setup)
                        + time(" acknowledged ", call.acknowledgedMs)
                        + time(" answered ", call.answeredMs)
                        + time(" released ", call.releasedMs),
                call.seizedMs);
    }

    @Override
    public void onEvent(TrunkGroup group, SupervisionEvent event) {
        add(
                event.signal.toString(),
                group,
                event.circuit,
                () -> !event.signal.opens()
                        ? "from " + event.sender
                        : describe(event.setup) + (event.testCall ? " test call" : ""),
                event.timeMs);
    }

    @Override
    public void onIgnored(String why) {
        add("ignored", null, -1, () -> why, Times.NONE);
    }

    @Override
    public void onRefused(Refusal refusal) {
        add(refusal.reason().toString(), null, -1, refusal::message, Times.NONE);
    }

    private void add(String kind, @Nullable TrunkGroup group, long circuit, Supplier<String> detail, long timeMs) {
        // The first of each kind is shown too, so that a rare fault is not lost among sound records.
        if (kinds.merge(kind, 1L, Long::sum) == 1 || shown.size() < mostShown) {
            shown.add(new Object[] {
                position,
                kind,
                group == null ? "" : group.office().name(),
                group == null ? "" : group.name(),
                circuit < 0 ? "" : circuit,
                Times.format(timeMs),
                detail.get()
            });
        }
    }

    private static String describe(Setup setup) {
        return setup.direction + setup.describe();
    }

    private static String time(String label, long timeMs) {
        return timeMs == Times.NONE ? "" : label + Times.format(timeMs);
    }

    public Map<String, Long> kinds() {
        return kinds;
    }

    @Override
    public void onTapReport(TapReport report, int from, int to) {
        links.add(report);
    }

    public List<String> problems() {
        return Stream.concat(problems.stream(), links.gaps().stream().map(LinkLog.Gap::describe))
                .toList();
    }

    public Report records() {
        return Report.of("position,kind,end_office,trunk_group,circuit,time,detail", row -> shown.forEach(row::add));
    }

    public Set<Refusal.Missing> lacking() {
        return decoder.missing().keySet();
    }

    public Report missing() {
        return Report.of(
                "end_office,sensor_id,trunk_group,point_code,far_point_code,records,address,far_address",
                row -> decoder.missing()
                        .forEach((lacking, records) -> row.add(
                                lacking.endOffice(),
                                lacking.sensorId(),
                                lacking.trunkGroup(),
                                lacking.pointCode(),
                                lacking.farPointCode(),
                                records,
                                lacking.address(),
                                lacking.farAddress())));
    }

    /** The first lines of JSON that lacks Offhook's own names, from which to draft a mapping; otherwise empty. */
    public String foreignJson() {
        String folded = Labels.fold(requireNonNullElse(jsonStart, ""));
        return jsonStart == null || (folded.contains("seized") || folded.contains("endoffice")) ? "" : jsonStart;
    }
}
