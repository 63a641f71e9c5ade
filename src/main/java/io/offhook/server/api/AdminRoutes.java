package io.offhook.server.api;

import io.offhook.input.chunk.LoadDay;
import io.offhook.report.suspense.Selection;
import io.offhook.report.suspense.SuspensePreview;
import io.offhook.report.table.Report;
import io.offhook.report.table.Style;
import io.offhook.runtime.node.CoreHost;
import io.offhook.server.admin.Actor;
import io.offhook.server.admin.Administration;
import io.offhook.server.admin.Corrections;
import io.offhook.server.admin.RunningJobs;
import io.offhook.server.admin.Sealer;
import io.offhook.server.admin.SuspenseActions;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import io.vertx.core.http.HttpMethod;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The routes that change the books. Each takes a note for the history. */
final class AdminRoutes {
    private interface Correcting {
        Report run(Query query, Actor actor, boolean dryRun) throws IOException;
    }

    private AdminRoutes() {}

    static void add(Routes routes, CoreHost host, Sealer sealer, Path configurationDirectory) {
        RunningJobs work = new RunningJobs();
        routes.read("/v1/work", List.of("format"), (query, reply) -> reply.report(work.report(), query.style()));
        addMonth(routes, new Administration(host, sealer, configurationDirectory));
        addSuspense(routes, new SuspenseActions(host, work));
        addCorrections(routes, new Corrections(host, work));
    }

    private static void addMonth(Routes routes, Administration administration) {
        routes.administer(
                HttpMethod.POST,
                "/v1/config/reload",
                List.of(),
                (query, reply) -> reply.json(administration.reload(query.actor())));
        routes.administer(
                HttpMethod.POST,
                "/v1/periods/:period/close",
                List.of("dry_run", "date"),
                (query, reply) -> reply.json(administration.close(
                        query.period(),
                        query.optional("date", TypedValues::date).orElse(null),
                        query.flag("dry_run", false),
                        query.actor())));
        routes.administer(
                HttpMethod.POST, "/v1/estimates", Routes.with(ReportRoutes.ESTIMATE, "format"), (query, reply) -> {
                    Style style = query.style();
                    reply.report(administration.acceptEstimate(query, query.actor()), style);
                });
        routes.administer(
                HttpMethod.DELETE,
                "/v1/estimates",
                List.of("end_office", "from"),
                (query, reply) -> reply.json(administration.withdrawEstimate(query, query.actor())));
        routes.administer(
                HttpMethod.POST,
                "/v1/backup",
                List.of(),
                (query, reply) -> reply.json(administration.backUp(query.actor())));
    }

    private static void addSuspense(Routes routes, SuspenseActions suspense) {
        routes.work(
                "/v1/suspense/recycle",
                Routes.with(Selection.NAMES, "ticket", "accept_gaps"),
                (query, reply) -> reply.json(suspense.recycle(
                        SuspensePreview.narrow(routes.books(), Selection.read(query), true, query.text("ticket")),
                        query.flag("accept_gaps", false),
                        query.actor())));
        routes.work("/v1/suspense/write-off", Routes.with(Selection.NAMES, "ticket", "all"), (query, reply) -> {
            Selection selection = selected(routes, query);
            if (selection.equals(Selection.ALL) && !query.flag("all", false)) {
                throw new Mistake("say which records to write off, or give all=true");
            }
            query.required("note");
            reply.json(suspense.writeOff(selection, query.actor()));
        });
    }

    private static void addCorrections(Routes routes, Corrections corrections) {
        correct(routes, "/v1/loads/:load/withdraw", List.of("again", "records"), (query, actor, dryRun) -> {
            long load = query.required("load", LoadDay::parse);
            query.optional("records", typed -> TypedValues.whole(typed, 0, Integer.MAX_VALUE))
                    .ifPresent(records -> corrections.requireRecords(load, records));
            return corrections.withdraw(load, query.flag("again", false), actor, dryRun);
        });
        correct(
                routes,
                "/v1/reprocess",
                List.of("from", "end_office"),
                (query, actor, dryRun) -> corrections.reprocess(
                        query.optional("from", TypedValues::period).orElse(null),
                        query.text("end_office"),
                        actor,
                        dryRun));
        correct(
                routes,
                "/v1/periods/:period/reopen",
                List.of(),
                (query, actor, dryRun) -> corrections.reopen(query.period(), actor, dryRun));
        correct(
                routes,
                "/v1/suspense/prefer",
                Routes.with(Selection.NAMES, "ticket"),
                (query, actor, dryRun) -> corrections.prefer(selected(routes, query), actor, dryRun));
    }

    private static void correct(Routes routes, String path, List<String> parameters, Correcting correcting) {
        routes.work(path, Routes.with(parameters, "dry_run", "format"), (query, reply) -> {
            boolean dryRun = query.flag("dry_run", false);
            Style style = query.style();
            if (!dryRun) {
                query.required("note");
            }
            Report changes = correcting.run(query, query.actor(), dryRun);
            if (style == Style.JSON) {
                reply.json(Administration.answer("done", !dryRun, "changes", Style.asJsonValue(changes)));
            } else {
                reply.report(changes, style);
            }
        });
    }

    private static Selection selected(Routes routes, Query query) {
        return SuspensePreview.narrow(routes.books(), Selection.read(query), false, query.text("ticket"));
    }
}
