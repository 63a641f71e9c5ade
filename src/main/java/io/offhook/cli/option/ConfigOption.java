package io.offhook.cli.option;

import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The option of the commands that cannot do without a configuration. */
public final class ConfigOption {
    @Option(names = "--config", required = true, paramLabel = "DIR", description = "The configuration directory.")
    public Path directory;
}
