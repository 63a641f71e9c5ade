package io.offhook.server.api;

import io.netty.channel.Channel;
import io.vertx.core.net.impl.ConnectionBase;
import io.vertx.ext.web.RoutingContext;

/** The one use of Vert.x's {@code impl} package. Its public API can neither suspend an idle timeout nor stop reading at once. */
final class NettyChannel {
    private NettyChannel() {}

    static Channel of(RoutingContext request) {
        return ((ConnectionBase) request.request().connection()).channel();
    }
}
