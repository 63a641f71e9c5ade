package io.offhook.cli.local;

import io.offhook.cli.generate.Generator;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.cli.option.ConfigOption;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.Configuration;
import io.offhook.model.call.Times;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Make seeded, realistic traffic for a configuration, and the totals it must come to.")
public final class GenerateCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Option(names = "--calls", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
    private long calls = 100_000;

    @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
    private long seed = 1;

    @Option(names = "--start", paramLabel = "DATE", description = "The first day (default: ${DEFAULT-VALUE}).")
    private LocalDate start = LocalDate.of(2026, 3, 1);

    @Option(names = "--days", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
    private int days = 30;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            description =
                    "csv (the default) or jsonl for call records; events, events-jsonl, pcap or sip for signalling.")
    private TrafficFormat form = TrafficFormat.CSV;

    @Option(
            names = "--hot",
            paramLabel = "SHARE",
            description = "Send this share of calls, from 0 to 1, to the first end office.")
    private double hotShare;

    @Option(names = "--flawless", description = "Repeat, jumble and lose nothing.")
    private boolean flawless;

    @Option(names = "--out", paramLabel = "FILE", description = "Default: standard output.")
    private @Nullable Path out;

    @Option(
            names = "--totals",
            paramLabel = "FILE",
            description = "Where to write the totals. Default: beside --out, ending in .totals.csv.")
    private @Nullable Path totalsFile;

    public GenerateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (calls < 1
                || days < 1
                || days > 3660
                || start.getYear() <= Times.FIRST_YEAR
                || start.getYear() > Times.LAST_YEAR - 100) {
            throw new Mistake("--calls must be at least 1, --days from 1 to 3660, and --start between 1972 and 2099");
        }
        Configuration configuration = Configuration.read(config.directory);
        Profile profile =
                Profile.days(configuration.network(), seed, calls, start, days).hot(hotShare);
        Totals totals;
        try (OutputStream stream = out == null ? terminal.bytes() : Files.newOutputStream(out)) {
            totals = Generator.write(configuration, flawless ? profile.flawless() : profile, form, stream);
        }
        Path target = totalsFile == null && out != null ? totalsBeside(out.toString()) : totalsFile;
        if (target != null) {
            try (Writer writer = Files.newBufferedWriter(target)) {
                totals.write(writer);
            }
        }
        terminal.say("Made %,d calls%s.".formatted(calls, target == null ? "" : "; their totals are in " + target));
        return ExitStatus.OK;
    }

    static Path totalsBeside(String file) {
        return Path.of(file + ".totals.csv");
    }
}
