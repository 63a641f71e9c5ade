package io.offhook.cli.local;

import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.Resources;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Write a configuration directory to start from.")
public final class InitCommand implements Callable<Integer> {
    private static final List<String> EXAMPLE = List.of(
            "end-offices.csv", "trunk-groups.csv", "factors.csv", "carriers.csv", "numbering.csv", "offhook.yaml");

    private final Terminal terminal;

    @Parameters(paramLabel = "DIR", description = "Where to write it. No file is overwritten.")
    private Path directory;

    public InitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        writeExample(directory);
        terminal.print("Wrote " + String.join(", ", EXAMPLE) + " in " + directory + ".");
        terminal.print("Replace the made-up rows with your own, then run: offhook check --config " + directory);
        terminal.print("To see which end offices and trunk groups a file needs: offhook inspect --config " + directory
                + " FILE");
        return ExitStatus.OK;
    }

    public static void writeExample(Path directory) throws IOException {
        for (String name : EXAMPLE) {
            if (Files.exists(directory.resolve(name))) {
                throw new Mistake(directory.resolve(name) + " exists already: choose an empty directory");
            }
        }
        for (String name : EXAMPLE) {
            Files.write(Files.createDirectories(directory).resolve(name), Resources.read("example/" + name));
        }
    }
}
