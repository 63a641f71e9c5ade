package io.offhook.server.compare;

import io.offhook.config.Configuration;
import io.offhook.core.measure.CallMeasurer;
import io.offhook.core.measure.Measurement;
import io.offhook.core.suspense.Balance;
import io.offhook.input.Decoders;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.Format;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Carrier;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.books.Books;
import io.offhook.report.compare.Call;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.runtime.node.OneShot;
import io.offhook.runtime.node.Verticles;
import io.vertx.core.Vertx;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads one side of a comparison. A whole call record is measured on the spot. Chunks with events, or with parts of calls,
 * go through a pipeline, which is started only for them.
 */
public final class ComparedFiles implements ChunkSink, RecordSink, Closeable {
    private static final int MOST_REMARKS = 20;

    private final Configuration configuration;
    private final int carrier;
    private final MemoryShare memory;
    private final Consumer<Call> calls;
    private final Decoders decoders;
    private final CallMeasurer measurer;
    private final List<String> remarks = new ArrayList<>();
    private @Nullable Vertx vertx;
    private @Nullable OneShot pipeline;
    private boolean needsPipeline;
    private String source = "";
    private long position;
    private String firstProblem = "";
    private long refused;
    private long notAccess;
    private long refusedInChunk;
    private long notAccessInChunk;

    /**
     * @param carrier the one that is asked about, or {@link Carrier#NONE} for all
     * @param calls may be called by several threads at once
     */
    public ComparedFiles(Configuration configuration, int carrier, MemoryShare memory, Consumer<Call> calls) {
        this.memory = memory;
        this.configuration = configuration;
        this.carrier = carrier;
        this.calls = calls;
        this.decoders = configuration.newDecoders();
        this.measurer = new CallMeasurer(configuration);
    }

    @Override
    public void onChunk(Chunk chunk) {
        needsPipeline = chunk.layout().format() == Format.PCAP;
        refusedInChunk = 0;
        notAccessInChunk = 0;
        source = chunk.source();
        if (!needsPipeline) {
            decoders.decode(chunk, this);
        }
        if (needsPipeline) {
            pipeline().onChunk(chunk);
        } else {
            refused += refusedInChunk;
            notAccess += notAccessInChunk;
            Buffers.release(chunk.bytes());
        }
    }

    private OneShot pipeline() {
        if (pipeline == null) {
            vertx = Vertx.vertx(Verticles.options());
            try {
                pipeline = new OneShot(
                        vertx,
                        configuration,
                        memory,
                        Verticles.defaultShards(),
                        false,
                        (call, measured, ms) -> add(call, measured, true, ms));
            } catch (IOException failed) {
                throw new UncheckedIOException(failed);
            }
        }
        return pipeline;
    }

    @Override
    public void onNote(FileNote note) {
        if (!note.problem().isEmpty() && remarks.size() < MOST_REMARKS) {
            remarks.add(note.source() + ": " + note.problem());
        }
    }

    @Override
    public void at(long recordPosition, int from, int to) {
        position = recordPosition;
    }

    /** A call whose carrier is unknown could not be billed, but can be matched. */
    @Override
    public void onCall(TrunkGroup group, CallRecord call) {
        if (call.part != CallRecord.Part.WHOLE) {
            needsPipeline = true;
            return;
        }
        Measurement measured = measurer.measure(group, call);
        if (measured.refusal != null
                && (measured.refusal.reason() == Reason.BAD_TIMES || measured.refusal.reason() == Reason.TOO_LONG)) {
            onRefused(measured.refusal);
        } else if (measured.access) {
            add(call, measured, false, measured.ms);
        } else {
            notAccessInChunk++;
        }
    }

    private void add(CallRecord call, Measurement measured, boolean isPart, long ms) {
        if (measured.access) {
            boolean isAsked =
                    carrier == Carrier.NONE || measured.carrier == carrier || measured.carrier == Carrier.NONE;
            calls.accept(Call.of(
                    call,
                    measured.identityHigh,
                    isPart,
                    ms,
                    isAsked ? Call.Scope.ASKED : Call.Scope.OTHER_CARRIER,
                    null));
        }
    }

    @Override
    public void onEvent(TrunkGroup group, SupervisionEvent event) {
        needsPipeline = true;
    }

    @Override
    public void onIgnored(String why) {
        notAccessInChunk++;
    }

    @Override
    public void onRefused(Refusal refusal) {
        refusedInChunk++;
        firstProblem = firstProblem.isEmpty() ? source + ":" + position + ": " + refusal.message() : firstProblem;
    }

    /** Ends the input, and says what is left out of the comparison. */
    public List<String> finish(String side) {
        if (pipeline != null) {
            Balance balance = Balance.total(Books.open(pipeline.finish()).store());
            refused += balance.count(Outcome.SUSPENDED);
            notAccess += balance.count(Outcome.IGNORED);
        }
        List<String> lines = new ArrayList<>(remarks);
        if (refused > 0) {
            lines.add(refused + " of " + side
                    + " records would be suspended, and are left out. See them with 'offhook mediate --report suspense'"
                    + (firstProblem.isEmpty() ? "." : ". The first: " + firstProblem));
        }
        if (notAccess > 0) {
            lines.add(notAccess + " of " + side + " records are of no access call, and are left out.");
        }
        return lines;
    }

    public boolean refusedAny() {
        return refused > 0;
    }

    @Override
    public void close() {
        if (pipeline != null) {
            pipeline.close();
        }
        if (vertx != null) {
            Verticles.await(vertx.close());
        }
    }
}
