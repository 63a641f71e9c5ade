package io.offhook.cli;

import static java.util.Objects.requireNonNullElse;

import io.offhook.cli.client.RouteCommands;
import io.offhook.cli.local.CheckCommand;
import io.offhook.cli.local.CompareCommand;
import io.offhook.cli.local.CompletionCommand;
import io.offhook.cli.local.GenerateCommand;
import io.offhook.cli.local.InitCommand;
import io.offhook.cli.local.InspectCommand;
import io.offhook.cli.local.MediateCommand;
import io.offhook.cli.local.MigrateCommand;
import io.offhook.cli.local.ReplayCommand;
import io.offhook.cli.serve.DemoCommand;
import io.offhook.cli.serve.ServeCommand;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.StandardOutput;
import io.offhook.cli.terminal.Terminal;
import io.offhook.runtime.node.NotReady;
import io.offhook.text.Mistake;
import io.offhook.text.Unavailable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.lang.reflect.Field;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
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
        quietenUnsafe();
        System.exit(run(args, new StandardOutput(), System.err));
    }

    /**
     * Java 24 and later warn once that Chronicle Queue and Netty use {@code Unsafe}. A user can do nothing about that, and
     * a jar's manifest cannot carry the option that turns it off, so the warning is marked as given.
     */
    private static void quietenUnsafe() {
        try {
            Field warned = Class.forName("sun.misc.Unsafe").getDeclaredField("memoryAccessWarned");
            warned.setAccessible(true);
            warned.setBoolean(null, true);
        } catch (ReflectiveOperationException noSuchWarning) {
            // Earlier versions have none.
        }
    }

    static int run(String[] args, OutputStream out, OutputStream err) {
        Terminal terminal = new Terminal(out, err);
        CommandLine commands = new CommandLine(new Main());
        Map<String, Supplier<Object>> all = commands(terminal);
        // Reading every command's options takes a noticeable part of a short run.
        all.entrySet().stream()
                .filter(command -> args.length == 0
                        || !all.containsKey(args[0])
                        || args[0].equals(CompletionCommand.NAME)
                        || command.getKey().equals(args[0]))
                .forEach(command -> commands.addSubcommand(
                        command.getKey(), command.getValue().get()));
        commands.getHelpSectionMap()
                .put(CommandLine.Model.UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING, help -> "");
        commands.getHelpSectionMap()
                .put(CommandLine.Model.UsageMessageSpec.SECTION_KEY_COMMAND_LIST, new CommandGroups());
        int status = commands.setOut(new PrintWriter(terminal.out()))
                .setErr(terminal.err())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((wrong, given) -> {
                    terminal.say("offhook: " + wrong.getMessage());
                    CommandLine.UnmatchedArgumentException.printSuggestions(wrong, terminal.err());
                    terminal.say(
                            "See '" + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
                    return ExitStatus.BAD_USAGE;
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
        all.put("compare", () -> new CompareCommand(terminal));
        all.put("serve", () -> new ServeCommand(terminal));
        all.put("init", () -> new InitCommand(terminal));
        all.put("check", () -> new CheckCommand(terminal));
        all.put("inspect", () -> new InspectCommand(terminal));
        RouteCommands.addTo(all, terminal);
        all.put("generate", () -> new GenerateCommand(terminal));
        all.put("replay", () -> new ReplayCommand(terminal));
        all.put("migrate", () -> new MigrateCommand(terminal));
        all.put(CompletionCommand.NAME, () -> new CompletionCommand(terminal));
        return all;
    }

    private static int explain(Throwable cause, Terminal terminal) {
        if (Stream.iterate(cause, Objects::nonNull, Throwable::getCause)
                .anyMatch(StandardOutput.ClosedPipe.class::isInstance)) {
            return ExitStatus.OK;
        } else if (cause instanceof NoSuchFileException || cause instanceof AccessDeniedException) {
            terminal.say("offhook: " + cause.getMessage()
                    + (cause instanceof NoSuchFileException ? ": no such file or directory" : ": permission denied"));
        } else if (cause instanceof Mistake || cause instanceof NotReady || cause instanceof IOException) {
            terminal.say("offhook: " + requireNonNullElse(cause.getMessage(), cause.toString()));
        } else {
            cause.printStackTrace(terminal.err());
            terminal.err().flush();
            return ExitStatus.FAILED;
        }
        return cause instanceof Unavailable ? ExitStatus.FAILED : ExitStatus.BAD_USAGE;
    }
}
