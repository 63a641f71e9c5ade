package io.offhook.server.api;

import static java.util.Objects.requireNonNullElse;

import io.offhook.runtime.feed.Role;
import io.offhook.runtime.feed.Tokens;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import java.util.regex.Pattern;

/** Decides who may use a route. Call records are private, even from a web page in a browser on the same machine. */
final class RouteGuard {
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");
    static final String TOKEN_NAME = "token-name";

    private static final String BEARER = "Bearer ";
    private static final String POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

    private final Tokens tokens;

    RouteGuard(Tokens tokens) {
        this.tokens = tokens;
    }

    void screen(RoutingContext context) {
        HttpServerRequest request = context.request();
        context.response()
                .putHeader("Content-Security-Policy", POLICY)
                .putHeader("X-Content-Type-Options", "nosniff")
                .putHeader("Cross-Origin-Resource-Policy", "same-origin")
                .putHeader("Cache-Control", "no-store");
        String host = requireNonNullElse(request.getHeader("Host"), "localhost");
        String origin = request.getHeader("Origin");
        String site = requireNonNullElse(request.getHeader("Sec-Fetch-Site"), "none");
        boolean foreign =
                (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host))
                        || !(site.equals("none") || site.equals("same-origin"));
        if (!tokens.areRequired() && !LOOPBACK.matcher(host).matches()) {
            // Another site's name can be made to resolve to this machine.
            ApiVerticle.refuse(context, 403, "without tokens, the server answers only to localhost");
        } else if (foreign && !"/".equals(request.path())) {
            ApiVerticle.refuse(context, 403, "requests from another web origin are refused");
        } else {
            context.next();
        }
    }

    Handler<RoutingContext> require(Role role) {
        return context -> {
            String token = tokenOf(context);
            if (tokens.allow(token, role)) {
                context.put(TOKEN_NAME, tokens.nameOf(token));
                context.next();
            } else {
                tokens.logRefusal(token, role, context.request().remoteAddress().hostAddress());
                context.response().putHeader("WWW-Authenticate", "Bearer");
                ApiVerticle.refuse(
                        context,
                        tokens.isKnown(token) ? 403 : 401,
                        "this needs the " + role + " token, as 'Authorization: Bearer TOKEN'");
            }
        };
    }

    /** Tells a token's holder its name and role. Without tokens, anyone may do anything. */
    void describeToken(RoutingContext context) {
        String token = tokenOf(context);
        if (tokens.areRequired() && !tokens.isKnown(token)) {
            tokens.logRefusal(
                    token, Role.READ, context.request().remoteAddress().hostAddress());
            context.response().putHeader("WWW-Authenticate", "Bearer");
            ApiVerticle.refuse(context, 401, "this server does not know that token");
        } else {
            ApiVerticle.answer(
                    context,
                    200,
                    new JsonObject()
                            .put("name", tokens.nameOf(token))
                            .put(
                                    "role",
                                    tokens.roleOf(token).map(Role::toString).orElse("any")));
        }
    }

    private static String tokenOf(RoutingContext context) {
        String header = requireNonNullElse(context.request().getHeader("Authorization"), "");
        return header.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? header.substring(BEARER.length()).strip()
                : "";
    }
}
