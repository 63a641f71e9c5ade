package io.offhook.server.api;

import io.offhook.config.Configuration;
import io.offhook.config.ConfigurationFiles;
import io.offhook.core.billing.Estimate;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.suspense.Balance;
import io.offhook.model.call.Carrier;
import io.offhook.report.bills.Explanation;
import io.offhook.report.bills.Invoice;
import io.offhook.report.bills.NonAccessReport;
import io.offhook.report.bills.Reports;
import io.offhook.report.bills.Summary;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.calls.CallExport;
import io.offhook.report.calls.CallQuery;
import io.offhook.report.calls.CallSearch;
import io.offhook.report.calls.CallStory;
import io.offhook.report.compare.BilledSide;
import io.offhook.report.compare.CallStream;
import io.offhook.report.coverage.Coverage;
import io.offhook.report.effects.WhatIf;
import io.offhook.report.notices.Checklist;
import io.offhook.report.notices.Notices;
import io.offhook.report.statement.Register;
import io.offhook.report.statement.Statement;
import io.offhook.report.statement.StatementHtml;
import io.offhook.report.statement.StatementWorkbook;
import io.offhook.report.suspense.LoadReports;
import io.offhook.report.suspense.Selection;
import io.offhook.report.suspense.SuspensePreview;
import io.offhook.report.suspense.SuspenseReports;
import io.offhook.report.table.Report;
import io.offhook.report.table.Style;
import io.offhook.runtime.node.CoreHost;
import io.offhook.server.admin.Administration;
import io.offhook.text.Mistake;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The routes that read the books. */
final class ReportRoutes {
    private static final int LARGEST_WHAT_IF = 16 << 20;
    static final List<String> ESTIMATE = List.of("end_office", "from", "to");
    private static final String[] STATEMENT_FORMATS = {"html", "xlsx"};

    private static final String[] COVERAGE_STEPS = {"trunk-group", "day"};
    private static final String[] VOID_REPORTS = {"usage", "charges"};

    private ReportRoutes() {}

    static void add(Routes routes, CoreHost host) {
        routes.report(
                "/v1/usage",
                Routes.with(Filter.NAMES, "offset", "limit"),
                (books, query) -> paged(Reports.usage(books, Filter.read(query)), query));
        routes.report(
                "/v1/charges",
                Routes.with(Filter.BROAD, "offset", "limit", "detailed"),
                (books, query) ->
                        paged(Reports.charges(books, Filter.read(query), query.flag("detailed", false)), query));
        routes.report("/v1/summary", Routes.with(Filter.NAMES, "by", "from", "to"), Summary::of);
        routes.report(
                "/v1/charges/totals", Filter.BROAD, (books, query) -> Reports.chargeTotals(books, Filter.read(query)));
        routes.report(
                "/v1/non-access",
                List.of("period", "end_office", "trunk_group", "direction", "offset", "limit"),
                (books, query) -> paged(NonAccessReport.of(books, Filter.read(query)), query));
        routes.report("/v1/toll", List.of("period"), (books, query) -> Reports.toll(books, Filter.read(query)));
        routes.report(
                "/v1/loads",
                List.of("source", "newest_first", "offset", "limit"),
                (books, query) -> paged(LoadReports.list(books, query.text("source")), query));
        routes.report(
                "/v1/history",
                List.of("newest_first", "offset", "limit"),
                (books, query) -> paged(Reports.history(books), query));
        routes.report(
                "/v1/void-bills",
                Routes.with(Filter.BROAD, "report"),
                (books, query) -> Reports.voidBills(
                        books,
                        query.period(),
                        Filter.read(query),
                        query.choice("report", VOID_REPORTS).orElse("usage").equals("usage")));
        routes.report("/v1/periods", List.of(), (books, query) -> Reports.periods(books));
        routes.report(
                "/v1/notices",
                Routes.with(Filter.BROAD, "offset", "limit"),
                (books, query) -> paged(
                        Notices.report(books, Filter.read(query), books.today(System.currentTimeMillis())), query));
        routes.report(
                "/v1/suspense",
                Routes.with(Selection.NAMES, "offset", "limit", "detailed"),
                (books, query) -> SuspenseReports.list(
                        books, Selection.read(query), query.offset(), query.limit(), query.flag("detailed", false)));
        routes.read("/v1/suspense/preview", Routes.with(Selection.NAMES, "for_recycle"), (query, reply) -> {
            SuspensePreview preview =
                    new SuspensePreview(routes.books(), Selection.read(query), query.flag("for_recycle", false));
            reply.json(
                    Administration.answer("ticket", preview.ticket(), "sources", Style.asJsonValue(preview.report())));
        });
        routes.report(
                "/v1/suspense/counts",
                Selection.NAMES,
                (books, query) -> SuspenseReports.counts(books, Selection.read(query)));
        routes.report(
                "/v1/suspense/written-off",
                Selection.NAMES,
                (books, query) -> SuspenseReports.writtenOff(books, Selection.read(query)));
        routes.report(
                "/v1/estimates",
                List.of("period", "end_office"),
                (books, query) -> Reports.estimates(
                        books,
                        books.periods(Filter.read(query)).stream()
                                .flatMap(period ->
                                        Estimate.accepted(books.store(), period, query.text("end_office")).stream())
                                .toList()));
        routes.report(
                "/v1/estimates/proposal",
                ESTIMATE,
                (books, query) -> Reports.estimates(books, List.of(Administration.propose(books, query))));
        routes.read(
                "/v1/balance", List.of("format"), (query, reply) -> balance(Balance.total(host.store()), query, reply));
        routes.read(
                "/v1/explain",
                Routes.with(Filter.NAMES, "format"),
                (query, reply) -> explain(routes.books(), query, reply));
        routes.search("/v1/explain/calls", Routes.with(Filter.NAMES, "format"), (query, reply) -> {
            reply.report(CallExport.of(routes.books(), query.period(), Filter.read(query)), query.style());
        });
        routes.search(
                "/v1/calls", Routes.with(CallQuery.NAMES, "open", "record", "limit", "format"), (query, reply) -> {
                    reply.reportByWayOfDisk(() -> calls(host, routes.books(), query), query.style());
                });
        routes.search("/v1/compare/ours", BilledSide.NAMES, (query, reply) -> {
            BilledSide side = BilledSide.of(query);
            reply.bytes(CallStream.MEDIA_TYPE, new byte[0]);
            side.read(routes.books(), CallStream.writingTo(reply));
        });
        routes.report(
                "/v1/coverage",
                List.of("period", "end_office", "trunk_group", "by", "offset", "limit"),
                (books, query) -> {
                    LocalDate today = books.today(System.currentTimeMillis());
                    return paged(
                            query.choice("by", COVERAGE_STEPS)
                                            .orElse("trunk-group")
                                            .equals("day")
                                    ? Coverage.byDay(books, query.period(), Filter.read(query), today)
                                    : Coverage.report(books, query.period(), Filter.read(query), today),
                            query);
                });
        routes.report(
                "/v1/checklist",
                List.of("period"),
                (books, query) -> Checklist.of(books, query.period(), System.currentTimeMillis())
                        .report());
        routes.read(
                "/v1/statement",
                Routes.with(Filter.BROAD, "format"),
                (query, reply) -> statement(routes.books(), query, reply));
        routes.report(
                "/v1/register", List.of("period", "carrier"), (books, query) -> Register.of(books, Filter.read(query)));
        routes.read(
                "/v1/statements",
                List.of("period"),
                (query, reply) -> statements(routes.books(), query.period(), reply));
        routes.readWithBody(
                "/v1/what-if",
                Routes.with(Filter.BROAD, "report", "format"),
                LARGEST_WHAT_IF,
                body -> (query, reply) -> reply.report(
                        WhatIf.of(
                                routes.books(),
                                uploaded(body),
                                query.period(),
                                Filter.read(query),
                                query.choice("report", WhatIf.Shown.values()).orElse(WhatIf.Shown.SUMMARY)),
                        query.style()));
    }

    private static Report calls(CoreHost host, Books books, Query query) throws IOException {
        if (!query.text("record").isEmpty()) {
            try (EntrySource entries = host.entries()) {
                return CallStory.of(books, query.text("record"), entries);
            }
        }
        CallQuery wanted = CallQuery.read(query, books.periods().cycle());
        return query.flag("open", false)
                ? CallSearch.inProgress(books, wanted, query.limit(), host.held())
                : CallSearch.of(books, wanted, query.limit(), host::held);
    }

    private static Report paged(Report report, Query query) {
        return (query.flag("newest_first", false) ? report.reversed() : report).page(query.offset(), query.limit());
    }

    private static void balance(Balance balance, Query query, Reply reply) throws IOException {
        if (query.style() == Style.JSON) {
            reply.json(balance.figures());
        } else {
            reply.report(Reports.balance(balance), query.style());
        }
    }

    private static void explain(Books books, Query query, Reply reply) throws IOException {
        if (query.style() == Style.TABLE) {
            reply.text(Style.TABLE.mediaType(), Explanation.asText(books, query.period(), Filter.read(query)));
        } else {
            reply.report(Explanation.of(books, query.period(), Filter.read(query)), query.style());
        }
    }

    private static void statement(Books books, Query query, Reply reply) throws IOException {
        String carrier = Carrier.label(query.required("carrier", Carrier::parse));
        Statement statement = Statement.of(books, query.period(), Filter.read(query));
        if (query.choice("format", STATEMENT_FORMATS).orElse("html").equals("html")) {
            reply.text("text/html; charset=utf-8", StatementHtml.of(statement));
        } else {
            reply.saveAs("statement-" + query.period() + "-" + carrier + ".xlsx");
            reply.bytes(StatementWorkbook.MEDIA_TYPE, StatementWorkbook.of(statement));
        }
    }

    private static void statements(Books books, YearMonth period, Reply reply) throws IOException {
        List<Invoice> invoices = Invoice.all(books, period, Filter.ALL);
        if (invoices.isEmpty()) {
            throw new Mistake("no carrier has usage in " + period);
        }
        reply.saveAs("statements-" + period + ".zip");
        reply.bytes(Register.MEDIA_TYPE, new byte[0]);
        Register.writeArchive(books, invoices, reply);
    }

    /** A JSON object of file names and their contents in base64. */
    private static Configuration uploaded(Buffer body) {
        Map<String, byte[]> files = new HashMap<>();
        try {
            body.toJsonObject()
                    .forEach(file ->
                            files.put(file.getKey(), Base64.getDecoder().decode(String.valueOf(file.getValue()))));
        } catch (RuntimeException malformed) {
            throw new Mistake(
                    "the body must be a JSON object of configuration file names and their contents in base64");
        }
        return Configuration.of(ConfigurationFiles.of(files));
    }
}
