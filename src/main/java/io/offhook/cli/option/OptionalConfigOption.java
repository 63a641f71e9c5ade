package io.offhook.cli.option;

import io.offhook.cli.inspect.LenientDecoder;
import io.offhook.config.Configuration;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option of the commands that can read a file with no configuration. */
public final class OptionalConfigOption {
    @Option(
            names = "--config",
            paramLabel = "DIR",
            description = "The configuration directory. Without one, no end office or mapping of your own is known.")
    private @Nullable Path directory;

    public Configuration read() {
        return directory == null ? LenientDecoder.blank() : Configuration.read(directory);
    }
}
