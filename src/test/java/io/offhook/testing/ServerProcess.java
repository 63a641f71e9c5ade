package io.offhook.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A server in a process of its own, on free ports. */
public final class ServerProcess extends Client implements AutoCloseable {
    private static final Pattern READY = Pattern.compile("ready: .*:(\\d+)/ and TCP port (\\d+)");

    private final Process process;
    private final Path log;

    public ServerProcess(List<String> command) throws IOException {
        log = Files.createTempFile("offhook-server", ".log");
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    public static ServerProcess start(Path configuration, Path data, Object... more) throws IOException {
        return launch(Jar.QUICK, configuration, data, more).awaitReady();
    }

    public static ServerProcess launch(List<String> java, Path configuration, Path data, Object... more)
            throws IOException {
        return new ServerProcess(Jar.command(
                Jar.command(
                        java, "serve", "--config", configuration, "--data", data, "--http-port", 0, "--tcp-port", 0),
                more));
    }

    public ServerProcess awaitReady() {
        await().pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofMinutes(3))
                .until(() -> READY.matcher(log()).find() || !process.isAlive());
        Matcher ports = READY.matcher(log());
        if (!ports.find()) {
            throw new IllegalStateException("the server did not start: " + log());
        }
        httpPort = Integer.parseInt(ports.group(1));
        tcpPort = Integer.parseInt(ports.group(2));
        return this;
    }

    /** @param feed HEP or RADIUS */
    public int port(String feed) {
        return Pattern.compile(feed + " port (\\d+)")
                .matcher(log())
                .results()
                .map(found -> Integer.valueOf(found.group(1)))
                .findFirst()
                .orElseThrow();
    }

    public String log() {
        try {
            return Files.readString(log);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    public Process process() {
        return process;
    }

    /** As {@code kill -9}. */
    public void kill() {
        // The number of a process that has ended may be another's by now.
        if (process.isAlive()) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().onExit().join();
        }
    }

    /** Sends SIGTERM, and returns the exit status. */
    public int terminate() {
        process.destroy();
        return process.onExit().join().exitValue();
    }

    @Override
    public void close() {
        kill();
        log.toFile().delete();
    }
}
