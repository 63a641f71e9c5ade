package io.offhook.cli.option;

import io.offhook.report.table.Style;
import picocli.CommandLine.Option;

/** The option of the commands that make a report themselves. */
public final class OutputOption {
    @Option(names = "--output", paramLabel = "STYLE", description = "table (the default), csv or json.")
    public Style style = Style.TABLE;
}
