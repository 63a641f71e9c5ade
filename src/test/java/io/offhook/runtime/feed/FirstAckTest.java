package io.offhook.runtime.feed;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class FirstAckTest {
    private static final int TURNS = 100;
    private static final int SMALL_WINDOW_BYTES = 64 * 1024;

    @Test
    void shouldWaitOutABacklogBehindASmallReceiveWindow(Vertx vertx) {
        assertThat(turnsBeforeTheAck(vertx, SMALL_WINDOW_BYTES, true)).isEqualTo(TURNS);
    }

    @Test
    void shouldNotHoldUpASenderThatTheServerKeepsUpWith(Vertx vertx) {
        assertThat(turnsBeforeTheAck(vertx, SMALL_WINDOW_BYTES, false)).isLessThan(TURNS);
    }

    @Test
    void shouldNotHoldUpASteadyTrickle(Vertx vertx) {
        assertThat(turnsBeforeTheAck(vertx, 500, true)).isLessThan(TURNS);
    }

    /** The turns share an event loop with the checks, so a slow machine delays both alike. */
    private static int turnsBeforeTheAck(Vertx vertx, int turnBytes, boolean moreIsWaiting) {
        AtomicInteger turns = new AtomicInteger();
        CompletableFuture<Integer> allowedAt = new CompletableFuture<>();
        FirstAck firstAck = new FirstAck(vertx, () -> moreIsWaiting, () -> allowedAt.complete(turns.get()));
        vertx.setPeriodic(3, timer -> {
            firstAck.onRead(turnBytes);
            firstAck.onTurnEnded();
            if (turns.incrementAndGet() == TURNS) {
                vertx.cancelTimer(timer);
            }
        });
        return allowedAt.join();
    }
}
