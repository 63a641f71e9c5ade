package io.offhook.cli.local;

import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Spec;

@Command(description = "Print a script that completes commands in bash or zsh.")
public final class CompletionCommand implements Callable<Integer> {
    public static final String NAME = "completion";
    private final Terminal terminal;

    @Spec
    private CommandLine.Model.CommandSpec spec;

    public CompletionCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        terminal.out()
                .append(AutoComplete.bash(spec.root().name(), spec.root().commandLine()))
                .flush();
        return ExitStatus.OK;
    }
}
