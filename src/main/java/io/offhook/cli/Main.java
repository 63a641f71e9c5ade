package io.offhook.cli;

import static java.util.Objects.requireNonNullElse;

import io.offhook.runtime.node.NotReady;
import io.offhook.text.Mistake;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code offhook} command. This is the only class that programs outside the project may rely on. */
@Command(
        name = "offhook",
        description = "Mediates switched-access usage: from switch feeds to interstate and intrastate minutes.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        synopsisSubcommandLabel = "COMMAND",
        usageHelpAutoWidth = true)
public final class Main {
    static final int OK = 0;
    static final int FAILED = 1;
    static final int BAD_USAGE = 2;
    static final int SOME_SUSPENDED = 3;

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "Offhook "
                        + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(development build)")
            };
        }
    }

    private Main() {}

    public static void main(String[] args) {
        Locale.setDefault(Locale.ROOT);
        System.exit(run(args, new FileOutputStream(FileDescriptor.out), System.err));
    }

    static int run(String[] args, OutputStream out, OutputStream err) {
        Terminal terminal = new Terminal(out, err);
        CommandLine commands = new CommandLine(new Main());
        Map<String, Supplier<Object>> all = commands(terminal);
        // Reading every command's options takes a noticeable part of a short run.
        all.entrySet().stream()
                .filter(command -> args.length == 0
                        || !all.containsKey(args[0])
                        || command.getKey().equals(args[0]))
                .forEach(command -> commands.addSubcommand(
                        command.getKey(), command.getValue().get()));
        int status = commands.setOut(new PrintWriter(terminal.out()))
                .setErr(terminal.err())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((wrong, given) -> {
                    terminal.say("offhook: " + wrong.getMessage());
                    CommandLine.UnmatchedArgumentException.printSuggestions(wrong, terminal.err());
                    terminal.say(
                            "See '" + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
                    return BAD_USAGE;
                })
                .setExecutionExceptionHandler((failure, command, parsed) -> explain(NotReady.unwrap(failure), terminal))
                .execute(args);
        commands.getOut().flush();
        return status;
    }

    private static Map<String, Supplier<Object>> commands(Terminal terminal) {
        Map<String, Supplier<Object>> all = new LinkedHashMap<>();
        all.put("demo", () -> new DemoCommand(terminal));
        all.put("mediate", () -> new MediateCommand(terminal));
        all.put("serve", () -> new ServeCommand(terminal));
        all.put("init", () -> new InitCommand(terminal));
        all.put("check", () -> new CheckCommand(terminal));
        all.put("inspect", () -> new InspectCommand(terminal));
        RouteCommands.addTo(all, terminal);
        all.put("generate", () -> new GenerateCommand(terminal));
        all.put("replay", () -> new ReplayCommand(terminal));
        all.put("migrate", () -> new MigrateCommand(terminal));
        return all;
    }

    private static int explain(Throwable cause, Terminal terminal) {
        if (cause instanceof NoSuchFileException || cause instanceof AccessDeniedException) {
            terminal.say("offhook: " + cause.getMessage()
                    + (cause instanceof NoSuchFileException ? ": no such file or directory" : ": permission denied"));
        } else if (cause instanceof Mistake || cause instanceof NotReady || cause instanceof IOException) {
            terminal.say("offhook: " + requireNonNullElse(cause.getMessage(), cause.toString()));
        } else {
            cause.printStackTrace(terminal.err());
            terminal.err().flush();
            return FAILED;
        }
        return BAD_USAGE;
    }
}
