package io.offhook.runtime.feed;

import io.vertx.core.Vertx;
import java.util.function.BooleanSupplier;

/**
 * Decides when a connection may get its first ACK. A sender that closes with an ACK unread resets the connection, and
 * its own system drops whatever it had not sent yet. So a file that is poured in gets none until the pouring stops, or
 * for a few seconds. Any other sender waits a moment, once. It runs on the connection's event loop.
 */
final class FirstAck {
    private static final long CHECK_MS = 10;
    private static final int CALM_CHECKS = 5;
    private static final int MOST_CHECKS = 500;
    private static final long SMALL_STREAM_BYTES = 32 * 1024;
    /** A turn of reading this long is a backlog. So is a shorter one that leaves more: the receive window cut it. */
    private static final long FULL_TURN_BYTES = 128 * 1024;
    /** This much between two checks is a backlog too, which a warm server just keeps up with. */
    private static final long BUSY_CHECK_BYTES = 2 << 20;

    private final Vertx vertx;
    private final BooleanSupplier moreIsWaiting;
    private final Runnable onAllowed;
    private long bytes;
    private long bytesAtTurn;
    private long backlogBytes;
    private boolean wasPaused;
    private boolean paused;
    private boolean allowed;

    FirstAck(Vertx vertx, BooleanSupplier moreIsWaiting, Runnable onAllowed) {
        this.vertx = vertx;
        this.moreIsWaiting = moreIsWaiting;
        this.onAllowed = onAllowed;
    }

    boolean isAllowed() {
        return allowed;
    }

    void onRead(int count) {
        if (bytes == 0 && count > 0) {
            checkLater(1, 0, 0);
        }
        bytes += count;
    }

    void onTurnEnded() {
        long turn = bytes - bytesAtTurn;
        bytesAtTurn = bytes;
        if (!allowed && (turn >= FULL_TURN_BYTES || (turn >= SMALL_STREAM_BYTES && moreIsWaiting.getAsBoolean()))) {
            backlogBytes += turn;
        }
    }

    void setPaused(boolean now) {
        wasPaused = true;
        paused = now;
    }

    private void checkLater(int check, int calmBefore, long bytesBefore) {
        vertx.setTimer(CHECK_MS, timer -> {
            long read = bytes - bytesBefore;
            boolean busy = wasPaused || read >= BUSY_CHECK_BYTES || backlogBytes * 4 > read * 3;
            int calm = busy ? 0 : calmBefore + 1;
            backlogBytes = 0;
            wasPaused = paused;
            allowed = calm >= CALM_CHECKS || check >= MOST_CHECKS || (read == 0 && bytes < SMALL_STREAM_BYTES);
            if (allowed) {
                onAllowed.run();
            } else {
                checkLater(check + 1, calm, bytes);
            }
        });
    }
}
