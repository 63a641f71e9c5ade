package io.offhook.server.api;

import io.netty.handler.timeout.IdleStateHandler;
import io.vertx.core.net.impl.ConnectionBase;
import io.vertx.ext.web.RoutingContext;
import java.util.function.BooleanSupplier;

/** The one use of Vert.x's {@code impl} package. Its public API sets an idle timeout for a whole server, and cannot suspend it. */
final class IdleTimeout {
    private IdleTimeout() {}

    /** A connection is not idle while the server works on its request, only once a reply has begun to stall. */
    static void suspendUntilReply(RoutingContext request) {
        suspendWhile(request, () -> true);
    }

    static void suspendWhile(RoutingContext request, BooleanSupplier working) {
        IdleStateHandler idle = ((ConnectionBase) request.request().connection())
                .channelHandlerContext()
                .pipeline()
                .get(IdleStateHandler.class);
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
