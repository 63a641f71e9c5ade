package io.offhook.cli.local;

import io.offhook.cli.client.ClientFlags;
import io.offhook.cli.option.ConfigOption;
import io.offhook.cli.option.FormatOption;
import io.offhook.cli.option.InputFile;
import io.offhook.cli.option.InputFiles;
import io.offhook.cli.option.OutputOption;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.Configuration;
import io.offhook.model.call.Carrier;
import io.offhook.report.compare.BilledSide;
import io.offhook.report.compare.Call;
import io.offhook.report.compare.CallSet;
import io.offhook.report.compare.CallStream;
import io.offhook.report.compare.Comparison;
import io.offhook.report.compare.Matching;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.server.compare.ComparedFiles;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Match two sets of records, or one set with the calls that a server has billed.",
        exitCodeListHeading = "Exit status:%n",
        exitCodeList = {
            "0:every record was compared, whatever was found",
            "3:the report was printed, and some records could not be read",
            "2:bad usage, configuration or file; no report"
        })
public final class CompareCommand implements Callable<Integer> {
    private final Terminal terminal;

    enum Kind {
        summary,
        split,
        calls
    }

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Mixin
    private OutputOption output = new OutputOption();

    @Option(
            names = "--report",
            paramLabel = "NAME",
            description =
                    "summary (the default); split, which adds what our seconds are made of; or calls, those that differ.")
    private Kind kind = Kind.summary;

    @Option(names = "--matched", description = "List the calls that match too.")
    private boolean matched;

    @Option(
            names = "--tolerance",
            paramLabel = "SECONDS",
            description = "How far apart times and durations may be (default: 5).")
    private BigDecimal tolerance = BigDecimal.valueOf(Matching.USUAL_TOLERANCE_MS, 3);

    @Option(names = "--carrier", paramLabel = "CODE", description = "Compare only this carrier's calls.")
    private String carrier = "";

    @Mixin
    private FormatOption format = new FormatOption();

    @Option(
            names = "--their-format",
            paramLabel = "NAME",
            description = "As --format, for THEIRS. By default the content tells.")
    private String theirFormat = "";

    @Option(
            names = "--period",
            paramLabel = "YYYY-MM",
            description = "In place of OURS, take this period's billed calls from a server.")
    private String period = "";

    @Mixin
    private ClientFlags client = new ClientFlags();

    @Parameters(
            arity = "1..2",
            paramLabel = "[OURS] THEIRS",
            hideParamSyntax = true,
            description = "Each a file or a directory, in any input format.")
    private List<String> files;

    public CompareCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (files.size() != (period.isEmpty() ? 2 : 1)) {
            throw new Mistake("give OURS and THEIRS, or --period and THEIRS alone");
        }
        if (tolerance.signum() < 0 || tolerance.compareTo(BigDecimal.valueOf(3600)) > 0) {
            throw new Mistake("--tolerance is " + tolerance + ": write seconds, from 0 to 3600");
        }
        Configuration configuration = Configuration.read(config.directory, terminal::warn);
        InputFiles.check(files);
        int only = carrier.isEmpty() ? Carrier.NONE : parse("--carrier", carrier, Carrier::parse);
        YearMonth billed = period.isEmpty() ? null : parse("--period", period, TypedValues::period);
        MemoryShare half = MemoryShare.BOOKS.dividedBy(2);
        try (CallSet ours = new CallSet();
                CallSet theirs = new CallSet();
                ComparedFiles ourFiles = new ComparedFiles(configuration, only, half, askedInto(ours));
                ComparedFiles theirFiles = new ComparedFiles(
                        configuration, only, half, billed == null ? askedInto(theirs) : theirs::add)) {
            FutureTask<List<String>> theirReading = new FutureTask<>(
                    () -> read(files.get(files.size() - 1), theirFormat, configuration, theirFiles, "their"));
            Thread second = new Thread(theirReading, "offhook-theirs");
            second.setDaemon(true);
            second.start();
            List<String> leftOut = new ArrayList<>();
            if (billed == null) {
                leftOut.addAll(read(files.get(0), format.name, configuration, ourFiles, "our"));
            }
            leftOut.addAll(await(theirReading));
            if (billed != null) {
                fetch(BilledSide.facing(theirs, billed, only), ours);
            }
            Comparison comparison =
                    new Comparison(ours, theirs, tolerance.movePointRight(3).longValue(), billed != null);
            output.style.write(
                    kind == Kind.calls ? comparison.calls(matched) : comparison.summary(kind == Kind.split),
                    terminal.out());
            comparison.account().forEach(terminal::say);
            leftOut.forEach(terminal::say);
            return ourFiles.refusedAny() || theirFiles.refusedAny() ? ExitStatus.SOME_SUSPENDED : ExitStatus.OK;
        }
    }

    /** Only a server can say that a call has been moved, so between two files the other carriers' calls are of no use. */
    private static Consumer<Call> askedInto(CallSet calls) {
        return call -> {
            if (call.scope() == Call.Scope.ASKED) {
                calls.add(call);
            }
        };
    }

    private void fetch(BilledSide side, CallSet into) throws IOException {
        try (InputStream in = client.client().call("GET", "/v1/compare/ours", side.asQuery(), new byte[0])) {
            CallStream.read(in, into::add);
        }
    }

    private static List<String> read(
            String file, String formatName, Configuration configuration, ComparedFiles into, String side)
            throws IOException {
        List<InputFile> read =
                InputFile.readAll(List.of(file), formatName, configuration.mappings(), into, bytes -> {});
        return Stream.concat(into.finish(side).stream(), InputFile.describePassedOver(read).stream())
                .toList();
    }

    private static List<String> await(FutureTask<List<String>> reading) throws InterruptedIOException {
        try {
            return reading.get();
        } catch (ExecutionException failed) {
            throw new CompletionException(failed.getCause());
        } catch (InterruptedException stopping) {
            throw new InterruptedIOException();
        }
    }

    private static <T> T parse(String option, String typed, Function<String, T> parser) {
        try {
            return parser.apply(typed);
        } catch (IllegalArgumentException wrong) {
            throw new Mistake(option + " is " + Labels.quote(typed) + ": " + wrong.getMessage());
        }
    }
}
