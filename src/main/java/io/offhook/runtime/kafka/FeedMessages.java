package io.offhook.runtime.kafka;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Lines;
import io.offhook.input.frame.PassingSink;
import io.offhook.input.frame.Source;
import io.offhook.input.frame.TooLarge;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.stream.RecordStream;
import io.offhook.runtime.node.NotReady;
import io.offhook.text.Mistake;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;

/** Makes chunks of the messages on a feed's topic. */
public final class FeedMessages {
    private static final int MOST_KEPT_BYTES = 1 << 20;
    private static final long MOST_PLAIN_BYTES = 256 << 20;

    private FeedMessages() {}

    public static String source(String topic, int partition) {
        return Feed.KAFKA.source(topic + "/" + partition);
    }

    public static String madeAnew(Object identity) {
        return "the topic has been made anew, as " + identity
                + "; send again whatever had not been read from the old one";
    }

    public static String removed(long from, long first) {
        return "offsets %d to %d were removed from the topic before they were read; send them again"
                .formatted(from, first - 1);
    }

    /** Whether a message is one JSON record on one line, which can join others in a chunk with offsets for line numbers. */
    public static boolean isOneLine(byte[] message) {
        int end = Lines.lineEnd(message, 0, message.length);
        return message.length > 0
                && message.length < Lines.MOST_BYTES
                && message[0] == '{'
                && (end == Lines.INCOMPLETE || end == message.length - 1);
    }

    public static void appendLine(byte[] message, ByteArrayOutputStream lines) {
        lines.writeBytes(message);
        if (message[message.length - 1] != '\n') {
            lines.write('\n');
        }
    }

    public static Chunk ofLines(String source, long firstOffset, ByteArrayOutputStream lines, long nowMs) {
        return new Chunk(source, Layout.of(Format.JSONL), firstOffset, nowMs, lines.toByteArray(), lines.size());
    }

    /** A message that cannot be read goes to suspense whole, since its sender cannot be told. */
    public static void frame(String source, long offset, byte[] message, Mappings mappings, ChunkSink output) {
        AtomicBoolean tookSome = new AtomicBoolean();
        ChunkSink watched = new PassingSink(output) {
            @Override
            public void onChunk(Chunk chunk) {
                tookSome.set(true);
                output.onChunk(chunk);
            }
        };
        try {
            Source whole = new Source(source + "@" + offset, "", false, MOST_PLAIN_BYTES);
            RecordStream.ofFeed(whole, mappings, watched, new ByteArrayInputStream(message))
                    .readAll();
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        } catch (Mistake | TooLarge unreadable) {
            byte[] kept = Arrays.copyOf(message, Math.min(message.length, MOST_KEPT_BYTES));
            output.onChunk(new Chunk(
                    source,
                    Layout.damaged(
                            Format.DAMAGED_TEXT,
                            NotReady.describe(unreadable)
                                    + (tookSome.get()
                                            ? ". The records before that point were taken, in this load."
                                            : "")),
                    offset,
                    output.nowMs(),
                    kept,
                    kept.length));
        }
    }
}
