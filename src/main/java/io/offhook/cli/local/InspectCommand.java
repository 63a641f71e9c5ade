package io.offhook.cli.local;

import io.offhook.cli.inspect.FileSummary;
import io.offhook.cli.inspect.MappingDraft;
import io.offhook.cli.inspect.MissingRows;
import io.offhook.cli.option.FormatOption;
import io.offhook.cli.option.InputFile;
import io.offhook.cli.option.InputFiles;
import io.offhook.cli.option.OptionalConfigOption;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.Configuration;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Unrecognised;
import io.offhook.report.table.Style;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Name a file's format, show its records, and list what the configuration lacks for it.")
public final class InspectCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private OptionalConfigOption config = new OptionalConfigOption();

    @Mixin
    private FormatOption format = new FormatOption();

    @Option(names = "--limit", paramLabel = "N", description = "How many records to show (default: ${DEFAULT-VALUE}).")
    private long limit = 10;

    @Option(
            names = "--rows",
            description = "Print only the end-office and trunk-group rows that are missing, ready to paste.")
    private boolean rows;

    @Parameters(paramLabel = "FILE", description = "Records in any input format; - is standard input.")
    private String file;

    public InspectCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Configuration configuration = config.read();
        InputFiles.check(List.of(file));
        FileSummary summary = new FileSummary(configuration, limit);
        List<InputFile> read;
        try {
            read = InputFile.readAll(List.of(file), format.name, configuration.mappings(), summary, bytes -> {});
        } catch (Unrecognised unknown) {
            for (String line : MappingDraft.of(unknown.kind(), unknown.sample())) {
                terminal.print(line);
            }
            throw unknown;
        }
        if (rows) {
            for (String line : MissingRows.of(configuration, summary.lacking())) {
                terminal.print(line);
            }
            return ExitStatus.OK;
        }
        Optional<Layout> layout = read.get(0).layout();
        terminal.print("Format: "
                + layout.map(found -> found.format() == Format.MAPPED
                                ? found.mapping() + " (a mapping)"
                                : found.format().toString())
                        .orElse("none, since it is empty"));
        terminal.print("Records: %,d (%s)"
                .formatted(
                        summary.kinds().values().stream()
                                .mapToLong(Long::longValue)
                                .sum(),
                        Terminal.describe(summary.kinds())));
        for (String line : InputFile.describePassedOver(read)) {
            terminal.print(line);
        }
        for (String problem : summary.problems()) {
            terminal.print("Notice: " + problem);
        }
        terminal.print("");
        Style.TABLE.write(summary.records(), terminal.out());
        terminal.print("");
        terminal.print("Lacking in the configuration (local times at an unknown end office are shown as if UTC):");
        Style.TABLE.write(summary.missing(), terminal.out());
        if (!summary.lacking().isEmpty()) {
            terminal.print("Add --rows to get them ready to paste.");
        }
        if (!summary.foreignJson().isEmpty()) {
            terminal.print("");
            for (String line : MappingDraft.of(Mapping.Kind.JSON, summary.foreignJson())) {
                terminal.print(line);
            }
        }
        return ExitStatus.OK;
    }
}
