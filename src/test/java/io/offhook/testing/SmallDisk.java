package io.offhook.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A file system in a namespace of its own, which vanishes with it. */
public final class SmallDisk implements AutoCloseable {
    private final Path mountPoint;
    private final Process holder;

    public SmallDisk(Path mountPoint, String options) throws IOException {
        this.mountPoint = Files.createDirectories(mountPoint);
        holder = new ProcessBuilder(
                        Outside.tool("unshare"),
                        "-rm",
                        "sh",
                        "-c",
                        "mount -t tmpfs -o " + options + " none \"$0\" && echo && read never",
                        mountPoint.toString())
                .start();
        Outside.require(holder.getInputStream().read() == '\n', "this user cannot mount a file system in a namespace");
    }

    /** A command that sees it. */
    public List<String> inside(List<String> command) {
        return Jar.command(
                List.of(
                        Outside.tool("nsenter"),
                        "-t",
                        Long.toString(holder.pid()),
                        "-U",
                        "-m",
                        "--preserve-credentials"),
                command.toArray());
    }

    /** Where this process sees it. */
    public Path outside() {
        return Path.of("/proc/" + holder.pid() + "/root" + mountPoint);
    }

    public void fill() {
        Jar.exec("sh", "-c", "cat /dev/zero >> \"$0\"", outside().resolve("filler"));
    }

    public void makeRoom() throws IOException {
        Files.delete(outside().resolve("filler"));
    }

    @Override
    public void close() {
        holder.destroyForcibly().onExit().join();
    }
}
