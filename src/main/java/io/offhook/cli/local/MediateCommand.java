package io.offhook.cli.local;

import static java.util.stream.Collectors.joining;

import io.offhook.cli.option.ConfigOption;
import io.offhook.cli.option.FormatOption;
import io.offhook.cli.option.InputFile;
import io.offhook.cli.option.InputFiles;
import io.offhook.cli.option.OutputOption;
import io.offhook.cli.option.ShardCountConverter;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.ProgressBar;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.Configuration;
import io.offhook.core.ledger.DailyTally;
import io.offhook.core.mediation.CallObserver;
import io.offhook.core.suspense.Balance;
import io.offhook.input.record.Outcome;
import io.offhook.report.bills.NonAccessReport;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.notices.Notice;
import io.offhook.report.notices.Notices;
import io.offhook.report.notices.PayerChecks;
import io.offhook.report.notices.SourceChecks;
import io.offhook.report.suspense.Selection;
import io.offhook.report.suspense.SuspenseReports;
import io.offhook.report.table.Report;
import io.offhook.report.table.Style;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.runtime.node.OneShot;
import io.offhook.runtime.node.Verticles;
import io.offhook.text.Labels;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Run files through the pipeline, keep nothing, and print a report.",
        exitCodeListHeading = "Exit status:%n",
        exitCodeList = {
            "0:nothing was suspended",
            "3:the report was printed, and some records were suspended",
            "2:bad usage, configuration or file; no report"
        })
public final class MediateCommand implements Callable<Integer> {
    private static final int EXAMPLES = 3;
    private static final int MOST_NOTICES = 20;

    private final Terminal terminal;

    enum Kind {
        USAGE,
        CHARGES,
        SUSPENSE,
        NON_ACCESS,
        TOLL,
        NOTICES;

        @Override
        public String toString() {
            return Labels.of(this);
        }
    }

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Mixin
    private OutputOption output = new OutputOption();

    @Option(
            names = "--report",
            paramLabel = "NAME",
            description = "usage (the default), charges, suspense, non-access, toll or notices.")
    private Kind kind = Kind.USAGE;

    @Option(names = "--summary", paramLabel = "FILE", description = "Write the balance here, as JSON.")
    private @Nullable Path summary;

    @Mixin
    private FormatOption format = new FormatOption();

    @Option(
            names = "--shards",
            paramLabel = "N",
            converter = ShardCountConverter.class,
            description = "How many shards to run. The result is the same.")
    private int shards = Verticles.defaultShards();

    @Parameters(arity = "1..*", paramLabel = "FILE", description = "Records in any input format; - is standard input.")
    private List<String> files;

    public MediateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        long startNanos = System.nanoTime();
        CompletableFuture<Vertx> vertx = CompletableFuture.supplyAsync(() -> Vertx.vertx(Verticles.options()));
        Configuration configuration = Configuration.read(config.directory, terminal::warn);
        long bytes = InputFiles.check(files);
        try (OneShot run = new OneShot(
                vertx.join(), configuration, MemoryShare.BOOKS, shards, kind == Kind.SUSPENSE, CallObserver.NONE)) {
            Runtime.getRuntime().addShutdownHook(new Thread(run.discarder()));
            List<InputFile> read;
            try (ProgressBar progress = new ProgressBar(terminal.err(), bytes)) {
                read = InputFile.readAll(files, format.name, configuration.mappings(), run, progress);
            }
            Books books = Books.open(run.finish());
            Balance balance = Balance.total(books.store());
            if (summary != null) {
                Files.writeString(
                        summary, Style.jsonObjects(Reports.balance(balance)).get(0) + "\n");
            }
            output.style.write(report(books), terminal.out());
            account(books, balance, (System.nanoTime() - startNanos) / 1e9);
            InputFile.describePassedOver(read).forEach(terminal::say);
            return balance.count(Outcome.SUSPENDED) == 0 ? ExitStatus.OK : ExitStatus.SOME_SUSPENDED;
        } finally {
            // The JVM would wait longer for open event loops than closing them takes.
            vertx.join().close().await();
        }
    }

    private Report report(Books books) {
        return switch (kind) {
            case USAGE -> Reports.usage(books, Filter.ALL);
            case CHARGES -> Reports.charges(books, Filter.ALL);
            case SUSPENSE -> SuspenseReports.list(books, Selection.ALL, Long.MAX_VALUE, false);
            case NON_ACCESS -> NonAccessReport.of(books, Filter.ALL);
            case TOLL -> Reports.toll(books, Filter.ALL);
            case NOTICES -> Notices.report(books, Filter.ALL, LocalDate.now(ZoneOffset.UTC));
        };
    }

    private void account(Books books, Balance balance, double seconds) {
        Map<String, Long> figures = balance.figures();
        figures.keySet().removeAll(List.of("written_off", "pending"));
        terminal.say(Terminal.describe(figures) + " in %.1f s.".formatted(seconds));
        if (balance.count(Outcome.SUSPENDED) > 0 && kind != Kind.SUSPENSE) {
            SuspenseReports.list(books, Selection.ALL, EXAMPLES, false)
                    .rows()
                    .writeTo(cells ->
                            terminal.say("  " + cells[1] + ":" + cells[2] + ": " + cells[0] + ": " + cells[3]));
            String reasons = Selection.ALL.counts(books).entrySet().stream()
                    .map(count -> count.getValue() + " " + count.getKey())
                    .collect(joining(", "));
            terminal.say("Suspended: " + reasons + ". List them with --report suspense.");
        }
        List<Notice> notices = new ArrayList<>(Notices.ofFeeds(books));
        books.periods(Filter.ALL).forEach(period -> {
            List<DailyTally> tallies = DailyTally.read(books.store(), period);
            notices.addAll(PayerChecks.ofParties(books, period, tallies));
            notices.addAll(SourceChecks.find(books, period, tallies));
        });
        notices.stream().limit(MOST_NOTICES).forEach(notice -> terminal.say("Notice: " + notice.message()));
        if (notices.size() > MOST_NOTICES) {
            terminal.say(
                    "There are " + (notices.size() - MOST_NOTICES) + " more notices. List them with --report notices.");
        }
    }
}
