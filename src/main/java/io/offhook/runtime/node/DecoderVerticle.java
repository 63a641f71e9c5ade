package io.offhook.runtime.node;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.input.chunk.Chunk;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns chunks into batches. It has only so many batches, so it cannot run far ahead of the shards. */
final class DecoderVerticle extends ThreadedVerticle {
    private static final int BATCHES = 32;

    private final BlockingDeque<Batch> free = new LinkedBlockingDeque<>();
    private final AtomicInteger backlog = new AtomicInteger();
    private final BatchDecoder.Depth depth;
    private @Nullable BatchDecoder decoder;

    DecoderVerticle(BatchDecoder.Depth depth) {
        this.depth = depth;
        Stream.generate(Batch::new).limit(BATCHES).forEach(free::add);
    }

    int backlog() {
        return backlog.get();
    }

    CompletableFuture<Batch> decode(long entry, Chunk chunk, Configuration configuration) {
        CompletableFuture<Batch> decoded = new CompletableFuture<>();
        backlog.incrementAndGet();
        execute(() -> {
            try {
                decoder = decoder == null ? new BatchDecoder(configuration, depth) : decoder.under(configuration);
                Batch batch = free.takeFirst();
                begin(entry);
                decoded.complete(decoder.decode(chunk, batch));
            } catch (InterruptedException | RuntimeException | Error failed) {
                free.addFirst(new Batch());
                decoded.completeExceptionally(failed);
            }
            end();
            backlog.decrementAndGet();
        });
        return decoded;
    }

    /** The batch used last is the one still in the processor's cache. */
    void release(Batch batch) {
        batch.clear();
        free.addFirst(batch);
    }
}
