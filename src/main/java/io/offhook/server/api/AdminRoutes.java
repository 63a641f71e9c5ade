package io.offhook.server.api;

import io.offhook.report.Selection;
import io.offhook.report.Style;
import io.offhook.runtime.node.CoreHost;
import io.offhook.server.admin.Administration;
import io.offhook.server.admin.SuspenseActions;
import io.offhook.server.admin.Work;
import io.offhook.text.Mistake;
import io.vertx.core.http.HttpMethod;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The routes that change the books. */
final class AdminRoutes {
    private AdminRoutes() {}

    static void add(Routes routes, CoreHost host, Path configurationDirectory) {
        Administration administration = new Administration(host, configurationDirectory);
        Work work = new Work();
        SuspenseActions suspense = new SuspenseActions(host, work);
        routes.read("/v1/work", List.of("format"), (query, reply) -> reply.report(work.report(), query.style()));
        routes.administer(
                HttpMethod.POST, "/v1/config/reload", List.of(), (query, reply) -> reply.json(administration.reload()));
        routes.work(
                "/v1/suspense/recycle",
                Routes.with(Selection.NAMES, "accept_gaps"),
                (query, reply) ->
                        reply.json(suspense.recycle(Selection.read(query), query.flag("accept_gaps", false))));
        routes.work("/v1/suspense/write-off", Routes.with(Selection.NAMES, "note", "all"), (query, reply) -> {
            Selection selection = Selection.read(query);
            if (selection.equals(Selection.ALL) && !query.flag("all", false)) {
                throw new Mistake("say which records to write off, or give all=true");
            }
            reply.json(suspense.writeOff(selection, query.required("note")));
        });
        routes.administer(
                HttpMethod.POST,
                "/v1/periods/:period/close",
                List.of("dry_run"),
                (query, reply) -> reply.json(administration.close(query.period(), query.flag("dry_run", false))));
        routes.administer(
                HttpMethod.POST, "/v1/estimates", Routes.with(ReportRoutes.ESTIMATE, "format"), (query, reply) -> {
                    Style style = query.style();
                    reply.report(administration.acceptEstimate(query), style);
                });
        routes.administer(
                HttpMethod.DELETE,
                "/v1/estimates",
                List.of("end_office", "from"),
                (query, reply) -> reply.json(administration.withdrawEstimate(query)));
        routes.administer(
                HttpMethod.POST,
                "/v1/backup",
                List.of(),
                (query, reply) -> reply.json(Map.of("backup", host.backUp().toString())));
    }
}
