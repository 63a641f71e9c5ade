package io.offhook.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/** Stands between a browser and a server on loopback, and fails as a network can. Its address outlasts a server's restart. */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile int serverPort;
    private volatile boolean silent;
    private volatile long mostBytes = Long.MAX_VALUE;

    public Relay(int serverPort) throws IOException {
        this.serverPort = serverPort;
        threads.execute(this::accept);
    }

    public String url() {
        return "http://127.0.0.1:" + listener.getLocalPort();
    }

    public void leadTo(int port) {
        serverPort = port;
    }

    /** While it is silent, connections stay open and what is sent on them is lost. */
    public void setSilent(boolean silent) {
        this.silent = silent;
    }

    /** Breaks any connection that carries more than this in one direction. */
    public void cutAfter(long bytes) {
        mostBytes = bytes;
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Socket browser = listener.accept();
                threads.execute(() -> join(browser));
            } catch (IOException | RejectedExecutionException closed) {
                return;
            }
        }
    }

    private void join(Socket browser) {
        try (browser;
                Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
            threads.execute(() -> copy(server, browser));
            copy(browser, server);
        } catch (IOException | RejectedExecutionException down) {
            // The browser sees its connection end, as it would with no relay.
        }
    }

    private void copy(Socket from, Socket to) {
        byte[] buffer = new byte[16_384];
        long carried = 0;
        try (from;
                to) {
            to.setTcpNoDelay(true);
            for (int count = from.getInputStream().read(buffer);
                    count >= 0 && carried <= mostBytes;
                    count = from.getInputStream().read(buffer)) {
                carried += count;
                if (!silent) {
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
        } catch (IOException ended) {
            // Either end may hang up.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdown();
    }
}
