package io.offhook.cli.local;

import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.Configuration;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.journal.JournalReader;
import io.offhook.text.Mistake;
import io.offhook.upgrade.Upgrade;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Check a configuration directory, or every entry of a journal.")
public final class CheckCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(names = "--config", paramLabel = "DIR", description = "The configuration directory.")
    private @Nullable Path named;

    @Parameters(arity = "0..1", paramLabel = "DIR", description = "The same as --config.")
    private @Nullable Path given;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "A data directory or backup whose journal to read through.")
    private @Nullable Path data;

    public CheckCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Path directory = named == null ? given : named;
        if (directory == null && data == null) {
            throw new Mistake("name a configuration directory, or give --data");
        }
        if (directory != null) {
            Configuration configuration = Configuration.read(directory, terminal::warn);
            terminal.print("%s is sound: %d end offices, %d trunk groups, %d factors, area codes of %s, retail toll %s."
                    .formatted(
                            directory,
                            configuration.network().offices().size(),
                            configuration.network().trunkGroups().size(),
                            configuration.factors().all().size(),
                            configuration.areaCodes().date(),
                            configuration.accounts().isEmpty() ? "off" : "on"));
            terminal.print(
                    "Read: " + String.join(", ", configuration.files().own().keySet()));
        }
        if (data != null) {
            DataDirectory.requireExisting(data);
            try (JournalReader journal = new JournalReader(DataDirectory.journal(data), new Upgrade())) {
                long last = journal.replay(journal.firstEntry() - 1, Set.of(), (entry, id) -> {});
                terminal.print("The journal is sound: entries " + journal.firstEntry() + " to " + last + ".");
            }
        }
        return ExitStatus.OK;
    }
}
