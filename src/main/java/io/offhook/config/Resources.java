package io.offhook.config;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Reads files that ship in the jar. */
public final class Resources {
    private Resources() {}

    /** @param name under the product's own folder, unless it starts with a slash */
    public static byte[] read(String name) {
        try (InputStream in =
                Resources.class.getResourceAsStream(name.startsWith("/") ? name : "/io/offhook/" + name)) {
            return requireNonNull(in, name).readAllBytes();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
