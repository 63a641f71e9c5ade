package io.offhook.cli.client;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.cli.replay.ApiClient;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import io.offhook.report.table.Style;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A command that is one route of a running server: each option becomes a parameter, and the answer is printed. */
final class RouteCommand implements Callable<Integer> {
    /**
     * @param name as the route spells it
     * @param label what its value is, or empty for a switch
     */
    record Parameter(String name, String label, String description, boolean isRequired) {
        Parameter required() {
            return new Parameter(name, label, description, true);
        }

        String option() {
            return "--" + name.replace('_', '-');
        }
    }

    /** What is sent, once the options are known. A rule may change any part of it. */
    static final class Request {
        String path;
        final Map<String, String> query = new LinkedHashMap<>();
        byte[] body = new byte[0];
        String saveTo = "";
        String lastWord = "";
        boolean asksIfEarly;

        Request(String path) {
            this.path = path;
        }

        /** Removes a parameter that is the command's own, not the route's. */
        String take(String name) {
            return requireNonNullElse(query.remove(name), "");
        }
    }

    private final Terminal terminal;
    private final String method;
    private final String path;
    private final List<Parameter> parameters;
    private final Consumer<Request> rule;
    private final ClientFlags client = new ClientFlags();
    private final CommandSpec spec = CommandSpec.wrapWithoutInspection(this);

    /**
     * @param route a method and a path
     */
    RouteCommand(
            Terminal terminal, String description, String route, List<Parameter> parameters, Consumer<Request> rule) {
        this.terminal = terminal;
        this.method = route.split(" ")[0];
        this.path = route.split(" ")[1];
        this.parameters = parameters;
        this.rule = rule;
        spec.usageMessage().description(description).sortOptions(false);
        for (Parameter parameter : parameters) {
            OptionSpec.Builder option = OptionSpec.builder(parameter.option())
                    .description(parameter.description())
                    .required(parameter.isRequired());
            spec.addOption((parameter.label().isEmpty()
                            ? option.type(boolean.class)
                            : option.type(String.class).paramLabel(parameter.label()))
                    .build());
        }
        spec.addMixin("client", CommandSpec.forAnnotatedObject(client));
    }

    CommandLine commandLine() {
        return new CommandLine(spec);
    }

    @Override
    public Integer call() throws IOException {
        Request request = new Request(path);
        for (Parameter parameter : parameters) {
            Object value = spec.findOption(parameter.option()).getValue();
            if (value != null && !value.equals(false)) {
                request.query.put(parameter.name(), value.toString());
            }
        }
        boolean isReport = parameters.contains(RouteCommands.OUTPUT);
        if (isReport) {
            request.query.put(
                    "format", request.query.containsKey("output") ? request.take("output") : Style.TABLE.toString());
        }
        rule.accept(request);
        if (request.asksIfEarly && !isMeant(request)) {
            throw new Mistake("the period is still open");
        }
        try (InputStream answer = send(request)) {
            if (!request.saveTo.isEmpty()) {
                Files.copy(answer, Path.of(request.saveTo), StandardCopyOption.REPLACE_EXISTING);
            } else if (request.query.containsKey("format")) {
                answer.transferTo(terminal.bytes());
            } else {
                return printFacts(new ObjectMapper().readTree(answer), request);
            }
        }
        if (!request.lastWord.isEmpty()) {
            terminal.say(request.lastWord);
        }
        return ExitStatus.OK;
    }

    private boolean isMeant(Request close) throws IOException {
        try (InputStream answer = client.client().call(method, close.path, Map.of("dry_run", "true"), close.body)) {
            JsonNode trial = new ObjectMapper().readTree(answer);
            return trial.path("ended").asBoolean(true)
                    || trial.path("closed").asBoolean()
                    || terminal.confirms(trial.path("period").asText()
                            + " has not ended, so the rest of its calls would be late usage. Close it?");
        }
    }

    @SuppressWarnings("try") // The watch only has to be open meanwhile.
    private InputStream send(Request request) throws IOException {
        ApiClient server = client.client();
        try (WorkWatch watch = new WorkWatch(terminal, server, method.equals("POST"))) {
            return server.call(method, request.path, request.query, request.body);
        }
    }

    /** A filter that selects nothing is most likely a slip, so that is a failure. */
    private int printFacts(JsonNode answer, Request request) throws IOException {
        for (Map.Entry<String, JsonNode> fact : answer.properties()) {
            for (JsonNode value : fact.getValue().isArray() ? fact.getValue() : List.of(fact.getValue())) {
                if (fact.getKey().equals("checklist")) {
                    // The checks that fail have been printed as warnings.
                    if (value.path("status").asText().equals("ok")) {
                        terminal.print("ok: " + value.path("detail").asText());
                    }
                    continue;
                }
                terminal.print(fact.getKey().replace('_', ' ').replace("warnings", "warning") + ": " + value.asText());
            }
        }
        return request.path.startsWith("/v1/suspense/")
                        && answer.path("warnings").path(0).asText().startsWith("no suspended record matches")
                ? ExitStatus.BAD_USAGE
                : ExitStatus.OK;
    }
}
