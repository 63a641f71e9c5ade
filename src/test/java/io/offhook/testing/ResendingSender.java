package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** A switch that keeps each line until it is acknowledged, and sends the rest again on its next connection. */
public final class ResendingSender {
    private static final int LINES_PER_WRITE = 100;

    private final String header;
    private final List<String> lines;
    private volatile int acknowledged;

    public ResendingSender(List<String> csv) {
        this.header = csv.get(0);
        this.lines = csv.subList(1, csv.size());
    }

    public int size() {
        return lines.size();
    }

    public int acknowledged() {
        return acknowledged;
    }

    /** Sends up to a line, resting between writes, and returns when the connection ends in any way. */
    public void sendUpTo(int end, Client server, long restMicros) {
        int start = acknowledged;
        try (Socket socket = server.connect()) {
            Thread reader = new Thread(() -> readAcknowledgements(socket, start));
            reader.start();
            try {
                socket.getOutputStream().write((header + "\n").getBytes(UTF_8));
                for (int from = start; from < end; from += LINES_PER_WRITE) {
                    socket.getOutputStream()
                            .write((String.join("\n", lines.subList(from, Math.min(end, from + LINES_PER_WRITE)))
                                            + "\n")
                                    .getBytes(UTF_8));
                    LockSupport.parkNanos(restMicros * 1000);
                }
                socket.shutdownOutput();
            } finally {
                reader.join();
            }
        } catch (IOException | InterruptedException serverGone) {
            // What was not acknowledged goes again next time.
        }
    }

    private void readAcknowledgements(Socket socket, int start) {
        try {
            BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            for (String line = in.readLine(); line != null && line.startsWith("ACK "); line = in.readLine()) {
                acknowledged = start + Integer.parseInt(line.substring(4));
            }
        } catch (IOException serverGone) {
            // The last acknowledgement read stands.
        }
    }
}
