package io.offhook.server.api;

import io.netty.handler.timeout.IdleStateHandler;
import io.vertx.ext.web.RoutingContext;
import java.util.function.BooleanSupplier;

/** Suspends one connection's idle timeout. */
final class IdleTimeout {
    private IdleTimeout() {}

    /** A connection is not idle while the server works on its request, only once a reply has begun to stall. */
    static void suspendUntilReply(RoutingContext request) {
        suspendWhile(request, () -> true);
    }

    static void suspendWhile(RoutingContext request, BooleanSupplier working) {
        IdleStateHandler idle = NettyChannel.of(request).pipeline().get(IdleStateHandler.class);
        if (idle != null) {
            long timer = request.vertx().setPeriodic(500, id -> {
                if (!request.response().headWritten() && working.getAsBoolean()) {
                    idle.resetWriteTimeout();
                }
            });
            request.addEndHandler(ended -> request.vertx().cancelTimer(timer));
        }
    }
}
