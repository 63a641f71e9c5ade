package io.offhook.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.testing.Jar;
import java.io.ByteArrayOutputStream;
import java.util.List;

/** Runs a command inside the test's JVM. */
public final class Commands {
    private Commands() {}

    public static Jar.Result run(Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Main.run(Jar.command(List.of(), arguments).toArray(String[]::new), out, err);
        return new Jar.Result(status, out.toString(UTF_8), err.toString(UTF_8));
    }
}
