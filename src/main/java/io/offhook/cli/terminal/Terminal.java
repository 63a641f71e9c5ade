package io.offhook.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.offhook.text.Labels;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** A command's standard output and error. Reports go to the first, everything else to the second. */
public final class Terminal {
    private final OutputStream bytes;
    private final Writer out;
    private final PrintWriter err;

    public Terminal(OutputStream out, OutputStream err) {
        this.bytes = out;
        this.out = new BufferedWriter(new OutputStreamWriter(out, UTF_8), 1 << 16);
        this.err = new PrintWriter(new BufferedWriter(new OutputStreamWriter(err, UTF_8)), true);
    }

    public OutputStream bytes() {
        return bytes;
    }

    public Writer out() {
        return out;
    }

    public PrintWriter err() {
        return err;
    }

    public void print(String line) throws IOException {
        out.append(Labels.printable(line)).append('\n').flush();
    }

    public void say(String line) {
        err.println(Labels.printable(line));
    }

    public void warn(String line) {
        say("Warning: " + line);
    }

    public boolean confirms(String question) throws IOException {
        err.append(Labels.printable(question)).append(" [y/N] ").flush();
        return requireNonNullElse(new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine(), "")
                .strip()
                .matches("(?i)y|yes");
    }

    /** Whether a person is watching a file descriptor. Java 17 can only tell for input and output together. */
    @SuppressWarnings("SystemConsoleNull") // Only a fallback, where there is no /proc.
    public static boolean isTerminal(int descriptor) {
        try {
            String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
        } catch (IOException notLinux) {
            return System.console() != null;
        }
    }

    public static String describe(Map<String, Long> counts) {
        return counts.entrySet().stream()
                .map(count ->
                        "%,d %s".formatted(count.getValue(), count.getKey().replace('_', ' ')))
                .collect(joining(", "));
    }
}
