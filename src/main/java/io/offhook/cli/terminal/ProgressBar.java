package io.offhook.cli.terminal;

import java.io.PrintWriter;
import java.util.function.LongConsumer;

/** Shows on a terminal how much of the input has been read. */
public final class ProgressBar implements LongConsumer, AutoCloseable {
    private static final int WIDTH = 30;
    private static final long REDRAW_MS = 100;

    private final PrintWriter err;
    private final long totalBytes;
    private final boolean shown = Terminal.isTerminal(2);
    private long doneBytes;
    private long drawnMs;

    /**
     * @param totalBytes 0 if unknown
     */
    public ProgressBar(PrintWriter err, long totalBytes) {
        this.err = err;
        this.totalBytes = totalBytes;
    }

    @Override
    public void accept(long moreBytes) {
        doneBytes += moreBytes;
        if (shown && System.currentTimeMillis() - drawnMs >= REDRAW_MS) {
            drawnMs = System.currentTimeMillis();
            int percent = (int) Math.min(100, doneBytes * 100 / Math.max(1, totalBytes));
            int filled = percent * WIDTH / 100;
            String bar = totalBytes == 0
                    ? ""
                    : "[" + "#".repeat(filled) + ".".repeat(WIDTH - filled) + "] " + percent + "%  ";
            err.append("\r" + bar + doneBytes / 1_000_000 + " MB").flush();
        }
    }

    @Override
    public void close() {
        if (shown) {
            err.append("\r\u001B[K").flush();
        }
    }
}
