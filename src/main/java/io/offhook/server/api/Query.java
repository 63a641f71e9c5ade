package io.offhook.server.api;

import io.offhook.report.table.Style;
import io.offhook.server.admin.Actor;
import io.offhook.text.Fields;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import io.vertx.ext.web.RoutingContext;
import java.time.YearMonth;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** A request's parameters. An unknown one is refused, since a misspelled filter would select everything. */
final class Query implements Fields {
    private final Map<String, String> values = new HashMap<>();
    private final RoutingContext request;

    Query(RoutingContext request, Collection<String> known) {
        this.request = request;
        request.queryParams().forEach((name, value) -> {
            if (!known.contains(name)) {
                throw new Mistake("unknown parameter " + Labels.quote(name)
                        + (known.isEmpty() ? "" : ": use " + String.join(", ", known)));
            }
            values.merge(name, value.strip(), (first, second) -> first + "," + second);
        });
        values.putAll(request.pathParams());
    }

    @Override
    public String text(String name) {
        return values.getOrDefault(name, "");
    }

    @Override
    public Mistake mistake(String name, String problem) {
        return new Mistake(problem);
    }

    Actor actor() {
        return new Actor(
                request.get(RouteGuard.TOKEN_NAME, ""),
                request.request().remoteAddress().hostAddress(),
                text("note"));
    }

    Style style() {
        return choice("format", Style.values()).orElse(Style.JSON);
    }

    YearMonth period() {
        return required("period", TypedValues::period);
    }

    long offset() {
        return whole("offset", 0, Integer.MAX_VALUE, 0);
    }

    long limit() {
        return optional("limit", typed -> (long) TypedValues.whole(typed, 1, Integer.MAX_VALUE))
                .orElse(Long.MAX_VALUE);
    }
}
