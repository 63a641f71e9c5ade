package io.offhook.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.report.table.Report;
import io.offhook.report.table.Style;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.concurrent.CompletionException;
import org.apache.commons.io.function.IOSupplier;

/** Writes a response from a worker thread, at the pace of its reader. */
final class Reply extends OutputStream {
    private static final int CHUNK_BYTES = 256 * 1024;
    private static final ObjectMapper JSON = new ObjectMapper();

    private final HttpServerResponse response;
    private final ByteArrayOutputStream held = new ByteArrayOutputStream();
    private Runnable beforeFirstPart = () -> {};
    private Runnable beforeEachPart = () -> {};
    private Runnable afterEachPart = () -> {};

    Reply(HttpServerResponse response) {
        this.response = response;
    }

    /** Sets what to do once the reply proves too long to send whole. Nothing has gone out by then, so it may still refuse. */
    void beforeFirstPart(Runnable action) {
        beforeFirstPart = action;
    }

    /** Sets what to do as it starts to wait for the reader to take a part, and when that wait ends, in whatever way. */
    void aroundEachPart(Runnable before, Runnable after) {
        beforeEachPart = before;
        afterEachPart = after;
    }

    void report(Report report, Style style) throws IOException {
        response.putHeader("Content-Type", style.mediaType());
        style.write(report, new OutputStreamWriter(this, UTF_8));
    }

    /** For a report that holds all its rows in memory. They are let go of before a slow reader is waited for. */
    void reportByWayOfDisk(IOSupplier<Report> report, Style style) throws IOException {
        try (FileChannel file =
                FileChannel.open(Files.createTempFile("offhook-reply", ""), READ, WRITE, DELETE_ON_CLOSE)) {
            style.write(report.get(), new OutputStreamWriter(Channels.newOutputStream(file), UTF_8));
            response.putHeader("Content-Type", style.mediaType());
            Channels.newInputStream(file.position(0)).transferTo(this);
        }
    }

    void json(Object value) throws IOException {
        text(Style.JSON.mediaType(), JSON.writeValueAsString(value) + "\n");
    }

    void text(String mediaType, String text) {
        bytes(mediaType, text.getBytes(UTF_8));
    }

    void bytes(String mediaType, byte[] bytes) {
        response.putHeader("Content-Type", mediaType);
        held.writeBytes(bytes);
    }

    /** The name must be Offhook's own, never a user's text. */
    void saveAs(String fileName) {
        response.putHeader("Content-Disposition", "attachment; filename=\"" + fileName + "\"");
    }

    @Override
    public void write(int next) throws IOException {
        write(new byte[] {(byte) next}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
        held.write(bytes, from, length);
        if (held.size() >= CHUNK_BYTES) {
            if (!response.headWritten()) {
                beforeFirstPart.run();
                response.setChunked(true);
            }
            beforeEachPart.run();
            try {
                response.write(Buffer.buffer(held.toByteArray()))
                        .toCompletionStage()
                        .toCompletableFuture()
                        .join();
            } catch (CompletionException gone) {
                throw new IOException("the reader has gone", gone);
            } finally {
                afterEachPart.run();
            }
            held.reset();
        }
    }

    void end() {
        response.end(Buffer.buffer(held.toByteArray()));
    }
}
