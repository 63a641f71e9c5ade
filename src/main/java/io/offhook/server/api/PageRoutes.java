package io.offhook.server.api;

import io.offhook.config.Resources;
import io.offhook.core.suspense.Balance;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Revision;
import io.offhook.report.table.Style;
import io.offhook.server.admin.Administration;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Router;
import java.util.List;
import java.util.Map;

/** The built-in page's files, and the routes that tell it where things stand. */
final class PageRoutes {
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");
    private static final List<String> FILES = List.of(
            "index.html",
            "page.css",
            "page.js",
            "address.js",
            "api.js",
            "acts.js",
            "books.js",
            "chart.js",
            "dialog.js",
            "format.js",
            "screen.js",
            "table.js",
            "tokens.js",
            "overview.js",
            "loads.js",
            "suspense.js",
            "usage.js",
            "calls.js",
            "closing.js",
            "history.js");

    /** The view library, where its own jar has it. */
    private static final String LIBRARY = "/META-INF/resources/webjars/lit-html/3.3.1/lit-html.js";

    private PageRoutes() {}

    static void add(Router router, Routes routes, RouteGuard guard) {
        FILES.forEach(name -> serve(router, name, Resources.read("page/" + name)));
        serve(router, "lit-html.js", Resources.read(LIBRARY));
        router.get("/v1/token").handler(guard::describeToken);
        routes.read("/v1/status", List.of(), (query, reply) -> reply.json(status(routes.books())));
        routes.report("/v1/end-offices", List.of(), (books, query) -> Reports.endOffices(books));
    }

    private static void serve(Router router, String name, byte[] content) {
        String type = TYPES.get(name.substring(name.lastIndexOf('.') + 1)) + "; charset=utf-8";
        router.get(name.equals("index.html") ? "/" : "/" + name).handler(request -> {
            request.request().resume();
            request.response().putHeader("Content-Type", type).end(Buffer.buffer(content));
        });
    }

    private static Map<String, Object> status(Books books) {
        Revision revision = Revision.of(books);
        Map<String, Object> status = Administration.answer("revision", revision.all(), "acts", revision.acts());
        status.put("today", books.today(System.currentTimeMillis()).toString());
        status.put("balance", Balance.total(books.store()).figures());
        status.put("periods", Style.asJsonValue(Reports.periods(books)));
        return status;
    }
}
