package io.offhook.testing;

import io.offhook.server.Server;
import java.io.IOException;
import java.nio.file.Path;

/** A whole server inside the test's JVM, on free ports. */
public final class LocalServer extends Client implements AutoCloseable {
    private final Server server;

    public LocalServer(Path configuration, Path data) throws IOException, InterruptedException {
        this(Server.Options.local(configuration, data, 0, 0));
    }

    public LocalServer(Server.Options options) throws IOException, InterruptedException {
        server = new Server(options);
        try {
            server.start();
        } catch (IOException | RuntimeException failed) {
            server.close();
            throw failed;
        }
        httpPort = server.httpPort();
        tcpPort = server.tcpPort();
    }

    @Override
    public void close() {
        server.close();
    }
}
