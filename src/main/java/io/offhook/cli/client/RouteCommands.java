package io.offhook.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.cli.client.RouteCommand.Parameter;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.ConfigurationFiles;
import io.offhook.store.Store;
import io.offhook.text.Mistake;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** The commands of the billing month, each with the route it calls. */
public final class RouteCommands {
    static final Parameter OUTPUT = parameter("output", "STYLE", "table (the default), csv or json.");

    private static final Parameter PERIOD = parameter("period", "YYYY-MM", "The billing period.");
    private static final Parameter CARRIER = parameter("carrier", "CODE", "The carrier.");
    private static final Parameter OFFICE = parameter("end_office", "NAME", "The end office.");
    private static final Parameter NOTE = parameter("note", "TEXT", "Why, for the history.");
    private static final List<Parameter> CORRECTING = List.of(
            parameter("note", "TEXT", "Why, for the history. Only a dry run does without."),
            parameter("dry_run", "", "Show the change in minutes and money, and make none."),
            OUTPUT);
    private static final Parameter FROM =
            parameter("from", "DATE", "The first day.").required();
    private static final List<Parameter> LINE = List.of(
            parameter("trunk_group", "NAME", "The trunk group."),
            parameter("direction", "WORD", "originating or terminating."),
            parameter("traffic", "WORD", "standard, operator, 950, toll-free, 500 or 700."),
            parameter("detail", "WORD", "adequate or insufficient."),
            parameter("usage_period", "YYYY-MM", "The period that late usage belongs to."),
            parameter("basis", "WORD", "recorded, estimated, reversed or corrected."));
    private static final List<Parameter> SELECTION = List.of(
            PERIOD,
            CARRIER,
            OFFICE,
            parameter("reason", "CODE", "The reason for suspense."),
            parameter("source", "NAME", "The source. A * stands for any text."),
            parameter("id", "IDS", "Record ids, with commas between."));
    private static final List<Parameter> DAYS =
            List.of(OFFICE.required(), FROM, parameter("to", "DATE", "The last day, if not the first."), OUTPUT);

    private final Terminal terminal;

    private RouteCommands(Terminal terminal) {
        this.terminal = terminal;
    }

    public static void addTo(Map<String, Supplier<Object>> all, Terminal terminal) {
        RouteCommands commands = new RouteCommands(terminal);
        List<Parameter> broad = List.of(PERIOD, CARRIER, OFFICE, OUTPUT);
        all.put("usage", () -> commands.plain("Show a server's usage report.", "GET /v1/usage", with(broad, LINE)));
        all.put(
                "charges",
                () -> commands.plain(
                        "Show a server's charges.",
                        "GET /v1/charges",
                        with(
                                broad,
                                List.of(parameter(
                                        "detailed", "", "Add which closed period a row puts right, and how.")))));
        all.put(
                "non-access",
                () -> commands.plain(
                        "Show the time of calls that are not access.",
                        "GET /v1/non-access",
                        with(List.of(PERIOD, OFFICE, OUTPUT), LINE.subList(0, 2))));
        all.put(
                "toll",
                () -> commands.plain("Show retail long-distance charges.", "GET /v1/toll", List.of(PERIOD, OUTPUT)));
        all.put(
                "balance",
                () -> commands.plain("Show where every record read stands.", "GET /v1/balance", List.of(OUTPUT)));
        all.put("notices", () -> commands.plain("Show revenue assurance notices.", "GET /v1/notices", broad));
        all.put(
                "coverage",
                () -> commands.plain(
                        "Show each trunk group's calls on each day, against the usual.",
                        "GET /v1/coverage",
                        List.of(
                                PERIOD.required(),
                                OFFICE,
                                LINE.get(0),
                                parameter("by", "WORD", "trunk-group (the default), or day for all of them together."),
                                OUTPUT)));
        all.put(
                "checklist",
                () -> commands.plain(
                        "Show what to look at before closing a period.",
                        "GET /v1/checklist",
                        List.of(PERIOD.required(), OUTPUT)));
        all.put("calls", commands::calls);
        all.put("suspense", commands::suspense);
        all.put("explain", commands::explain);
        all.put("estimate", commands::estimate);
        all.put("what-if", commands::whatIf);
        all.put("periods", () -> commands.plain("List the billing periods.", "GET /v1/periods", List.of(OUTPUT)));
        all.put("close", commands::close);
        all.put(
                "reopen",
                () -> commands.correcting(
                        "Reopen a period that was closed before it had ended.",
                        "/v1/periods/%s/reopen",
                        "period",
                        List.of(PERIOD.required())));
        all.put(
                "loads",
                () -> commands.plain(
                        "List what has been sent, and what became of it.",
                        "GET /v1/loads",
                        List.of(parameter("source", "NAME", "The source. A * stands for any text."), OUTPUT)));
        all.put(
                "withdraw",
                () -> commands.correcting(
                        "Take a load out of the books, as if it had never come.",
                        "/v1/loads/%s/withdraw",
                        "load",
                        List.of(
                                parameter("load", "ID", "The load, as 'loads' lists it.")
                                        .required(),
                                parameter("again", "", "Also take what it has brought since it was last withdrawn."))));
        all.put(
                "reprocess",
                () -> commands.correcting(
                        "Read the stored records again under the configuration in force.",
                        "/v1/reprocess",
                        "",
                        List.of(
                                parameter("from", "YYYY-MM", "The first period. Default: the earliest open one."),
                                OFFICE)));
        all.put("history", () -> commands.plain("List every administrative act.", "GET /v1/history", List.of(OUTPUT)));
        all.put(
                "void-bills",
                () -> commands.plain(
                        "Show the bills that a reopening made void.",
                        "GET /v1/void-bills",
                        List.of(
                                PERIOD.required(),
                                CARRIER,
                                OFFICE,
                                parameter("report", "NAME", "usage (the default) or charges."),
                                OUTPUT)));
        all.put("statement", commands::statement);
        all.put("statements", commands::statements);
        all.put(
                "register",
                () -> commands.plain(
                        "List the invoices, with their dates and totals.",
                        "GET /v1/register",
                        List.of(PERIOD, CARRIER, OUTPUT)));
        all.put(
                "summary",
                () -> commands.plain(
                        "Add up minutes and dollars, for accounting or a PIU study.",
                        "GET /v1/summary",
                        with(
                                with(
                                        List.of(
                                                parameter(
                                                        "by",
                                                        "NAMES",
                                                        "Any of period, state, carrier, end_office, direction, traffic, bucket and usage_period, with commas between; or day."),
                                                parameter("from", "YYYY-MM", "The first period of a range."),
                                                parameter("to", "YYYY-MM", "Its last.")),
                                        broad),
                                LINE)));
        all.put(
                "reload",
                () -> commands.plain(
                        "Have a server check and apply its configuration directory.",
                        "POST /v1/config/reload",
                        List.of(NOTE)));
        all.put(
                "work",
                () -> commands.plain("Show how far a server has got with long work.", "GET /v1/work", List.of(OUTPUT)));
        all.put(
                "backup",
                () -> commands.plain(
                        "Have a server make a consistent copy of its data.", "POST /v1/backup", List.of(NOTE)));
    }

    private CommandLine suspense() {
        List<Parameter> listing = with(SELECTION, List.of(OUTPUT));
        return group("List, count, recycle or write off suspended records.")
                .addSubcommand(
                        "list",
                        plain(
                                "List suspended records.",
                                "GET /v1/suspense",
                                with(
                                        listing,
                                        List.of(
                                                parameter("limit", "N", "Only the first N to arrive."),
                                                parameter(
                                                        "detailed",
                                                        "",
                                                        "Add each record's id, end office, carrier and period.")))))
                .addSubcommand("count", plain("Count suspended records by reason.", "GET /v1/suspense/counts", listing))
                .addSubcommand(
                        "recycle",
                        plain(
                                "Try suspended records again.",
                                "POST /v1/suspense/recycle",
                                with(
                                        SELECTION,
                                        List.of(
                                                NOTE,
                                                parameter(
                                                        "accept_gaps",
                                                        "",
                                                        "Bill calls that were open across a capture gap as measured.")))))
                .addSubcommand(
                        "write-off",
                        plain(
                                "Give up suspended records for good.",
                                "POST /v1/suspense/write-off",
                                with(
                                        SELECTION,
                                        List.of(
                                                parameter("note", "TEXT", "Why, for the audit.")
                                                        .required(),
                                                parameter("all", "", "Every suspended record.")))))
                .addSubcommand(
                        "prefer",
                        correcting(
                                "Bill records in conflict in place of the earlier ones.",
                                "/v1/suspense/prefer",
                                "",
                                SELECTION))
                .addSubcommand(
                        "written-off",
                        plain("List the records that were written off.", "GET /v1/suspense/written-off", listing));
    }

    private CommandLine calls() {
        return plain(
                "Find calls, whatever became of them.",
                "GET /v1/calls",
                List.of(
                        parameter("number", "NUMBER", "Any of the call's numbers."),
                        parameter("from", "DATE", "The first day, or a local time such as 2026-03-02T09:00."),
                        parameter("to", "DATE", "The last day or time."),
                        parameter("period", "YYYY-MM", "The period in which the call was seized."),
                        CARRIER,
                        OFFICE,
                        LINE.get(0),
                        LINE.get(1),
                        parameter("id", "ID", "The switch's own id, or a SIP Call-ID."),
                        parameter("load", "ID", "The load, as 'loads' lists it."),
                        parameter(
                                "fate",
                                "WORD",
                                "mediated, duplicate, ignored, suspended, written_off, pending or withdrawn."),
                        parameter("open", "", "List the calls in progress."),
                        parameter("record", "ID", "Show one call in full, by its row's record."),
                        parameter("limit", "N", "Only the first N to arrive."),
                        OUTPUT));
    }

    private CommandLine explain() {
        List<Parameter> parameters = with(
                List.of(
                        PERIOD.required(),
                        CARRIER,
                        OFFICE,
                        parameter("calls", "", "List the calls behind the lines."),
                        OUTPUT),
                LINE);
        return new RouteCommand(
                        terminal,
                        "Show how usage lines were worked out.",
                        "GET /v1/explain",
                        parameters,
                        request -> request.path += request.take("calls").isEmpty() ? "" : "/calls")
                .commandLine();
    }

    private CommandLine estimate() {
        return group("Estimate usage that a recording outage lost.")
                .addSubcommand(
                        "propose",
                        plain("Show what an estimate would be. Nothing changes.", "GET /v1/estimates/proposal", DAYS))
                .addSubcommand(
                        "accept", plain("Bill the proposed estimate.", "POST /v1/estimates", with(DAYS, List.of(NOTE))))
                .addSubcommand(
                        "withdraw",
                        plain(
                                "Withdraw the estimate that covers a day.",
                                "DELETE /v1/estimates",
                                List.of(OFFICE.required(), FROM, NOTE)))
                .addSubcommand(
                        "list",
                        plain("List accepted estimates.", "GET /v1/estimates", List.of(PERIOD, OFFICE, OUTPUT)));
    }

    private CommandLine whatIf() {
        List<Parameter> parameters = List.of(
                parameter("config", "DIR", "The configuration to try.").required(),
                PERIOD.required(),
                CARRIER,
                OFFICE,
                parameter("report", "NAME", "summary (the default), usage or charges."),
                OUTPUT);
        return new RouteCommand(
                        terminal,
                        "Price a period under another configuration, changing nothing.",
                        "POST /v1/what-if",
                        parameters,
                        request -> {
                            JsonObject files = new JsonObject();
                            ConfigurationFiles.read(Path.of(request.take("config")))
                                    .own()
                                    .forEach((name, content) ->
                                            files.put(name, Base64.getEncoder().encodeToString(content)));
                            request.body = files.encode().getBytes(UTF_8);
                        })
                .commandLine();
    }

    private CommandLine close() {
        List<Parameter> parameters = List.of(
                PERIOD.required(),
                parameter("dry_run", "", "Show the checklist, and do not close."),
                parameter("date", "DATE", "The date of its statements. Default: today."),
                NOTE,
                parameter("yes", "", "Do not ask, even if the period has not ended."));
        return new RouteCommand(
                        terminal,
                        "Close a period, freezing its usage and charges for good.",
                        "POST /v1/periods/",
                        parameters,
                        request -> {
                            request.path += Store.step(request.take("period")) + "/close";
                            request.asksIfEarly = request.take("yes").isEmpty()
                                    && !request.query.containsKey("dry_run")
                                    && Terminal.isTerminal(0);
                        })
                .commandLine();
    }

    private CommandLine statement() {
        List<Parameter> parameters = List.of(
                PERIOD.required(),
                CARRIER.required(),
                OFFICE,
                parameter("out", "FILE", "Where to write it: .html or .xlsx.").required());
        return new RouteCommand(terminal, "Write a carrier's statement.", "GET /v1/statement", parameters, request -> {
                    request.saveTo = request.take("out");
                    if (request.saveTo.toLowerCase(Locale.ROOT).endsWith(".pdf")) {
                        throw new Mistake(
                                "a statement is HTML or a workbook: write it to a .html file, and print that to PDF from a browser");
                    }
                    request.query.put(
                            "format", request.saveTo.toLowerCase(Locale.ROOT).endsWith(".xlsx") ? "xlsx" : "html");
                })
                .commandLine();
    }

    private CommandLine statements() {
        List<Parameter> parameters = List.of(
                PERIOD.required(),
                parameter("out", "FILE", "Where to write them: a .zip file.").required());
        return new RouteCommand(
                        terminal,
                        "Write all of a period's statements, and their register.",
                        "GET /v1/statements",
                        parameters,
                        request -> {
                            request.saveTo = request.take("out");
                            if (!request.saveTo.toLowerCase(Locale.ROOT).endsWith(".zip")) {
                                throw new Mistake(
                                        "the statements come as one archive: give --out a name that ends in .zip");
                            }
                        })
                .commandLine();
    }

    /** @param inPath the parameter that goes into the path, if any */
    private CommandLine correcting(String description, String path, String inPath, List<Parameter> parameters) {
        return new RouteCommand(terminal, description, "POST " + path, with(parameters, CORRECTING), request -> {
                    request.path = path.formatted(Store.step(request.take(inPath)));
                    request.lastWord = request.query.containsKey("dry_run")
                            ? "That is what it would change. Nothing has been done."
                            : "Done. Those are the changes to the open bills.";
                })
                .commandLine();
    }

    private CommandLine plain(String description, String route, List<Parameter> parameters) {
        return new RouteCommand(terminal, description, route, parameters, request -> {}).commandLine();
    }

    private static CommandLine group(String description) {
        CommandSpec spec = CommandSpec.create();
        spec.usageMessage().description(description);
        return new CommandLine(spec);
    }

    private static Parameter parameter(String name, String label, String description) {
        return new Parameter(name, label, description, false);
    }

    private static List<Parameter> with(List<Parameter> some, List<Parameter> more) {
        return Stream.concat(some.stream(), more.stream()).toList();
    }
}
