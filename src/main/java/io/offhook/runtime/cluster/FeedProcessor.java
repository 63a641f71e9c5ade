package io.offhook.runtime.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Configuration;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.frame.ChunkSink;
import io.offhook.runtime.kafka.FeedMessages;
import io.offhook.runtime.kafka.PartitionPosition;
import java.io.ByteArrayOutputStream;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Moves messages from the feed's topic to the journal's, by end office, however their sender keyed them. */
final class FeedProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> implements ChunkSink {
    private final Supplier<Configuration> configuration;
    private final PartitionSplitter splitter;
    private final IntFunction<String> cursorNames;
    private final CommitPace pace;
    private CommitPace.@Nullable Timer timer;
    private Entry.@Nullable Cursor cursor;

    FeedProcessor(
            int partitions, Supplier<Configuration> configuration, IntFunction<String> cursorNames, CommitPace pace) {
        this.pace = pace;
        this.cursorNames = cursorNames;
        this.configuration = configuration;
        this.splitter = new PartitionSplitter(partitions, BatchDecoder::forRouting);
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        super.init(context);
        timer = pace.new Timer(context);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        RecordMetadata from = context().recordMetadata().orElseThrow();
        String source = FeedMessages.source(from.topic(), from.partition());
        // All chunks of a message commit together, so each can say that the message is done.
        cursor = new Entry.Cursor(cursorNames.apply(from.partition()), PartitionPosition.before(from.offset() + 1));
        byte[] message = requireNonNullElse(record.value(), new byte[0]);
        if (FeedMessages.isOneLine(message)) {
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            FeedMessages.appendLine(message, line);
            onChunk(FeedMessages.ofLines(source, from.offset(), line, nowMs()));
        } else {
            FeedMessages.frame(
                    source, from.offset(), message, configuration.get().mappings(), this);
        }
        requireNonNull(timer).onProcessed();
    }

    @Override
    public void onChunk(Chunk chunk) {
        splitter.split(splitter.decode(chunk, configuration.get()))
                .forEach((partition, own) -> send(partition, new Entry.Records(own, cursor)));
        Buffers.release(chunk.bytes());
    }

    @Override
    public void onNote(FileNote note) {
        send(0, new Entry.Note(note));
    }

    private void send(int partition, Entry entry) {
        context()
                .forward(new Record<>(
                        Topics.key(partition), JournalMessage.Apply.of(entry).toBytes(), nowMs()));
    }
}
