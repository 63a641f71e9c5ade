package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.replay.Credentials;
import io.offhook.cli.replay.Latencies;
import io.offhook.cli.replay.Pace;
import io.offhook.cli.replay.Parcel;
import io.offhook.cli.replay.Sender;
import io.offhook.cli.replay.TcpSender;
import io.offhook.input.frame.Lines;
import io.offhook.testing.Client;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** A CSV file cut into parcels beforehand, so that the sender takes as little of the machine as it can. */
record Tape(List<Parcel> parcels, long records) {
    record Played(double seconds, double perSecond, double p50Ms, double p99Ms) {}

    static Tape of(Path csv, int recordsPerParcel) throws IOException {
        byte[] bytes = Files.readAllBytes(csv);
        int from = Lines.lineEnd(bytes, 0, bytes.length) + 1;
        byte[] header = Arrays.copyOf(bytes, from);
        List<Parcel> parcels = new ArrayList<>();
        while (from < bytes.length) {
            int to = from;
            int count = 0;
            for (; count < recordsPerParcel && to < bytes.length; count++) {
                to = Lines.lineEnd(bytes, to, bytes.length) + 1;
            }
            parcels.add(new Parcel("", header, bytes, from, to, count));
            from = to;
        }
        return new Tape(parcels, parcels.stream().mapToLong(Parcel::records).sum());
    }

    Played play(Client server, int connections, Pace pace) throws IOException {
        Latencies latencies = new Latencies();
        return play(
                new TcpSender(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), server.tcpPort()),
                        Credentials.NONE,
                        connections,
                        latencies),
                latencies,
                pace);
    }

    Played play(Sender sender, Latencies latencies, Pace pace) throws IOException {
        long startNanos = System.nanoTime();
        try (sender) {
            long sent = 0;
            for (Parcel parcel : parcels) {
                long dueNanos = pace.equals(Pace.FLAT_OUT) ? System.nanoTime() : startNanos + pace.dueNanos(sent, 0);
                while (System.nanoTime() < dueNanos) {
                    LockSupport.parkNanos(dueNanos - System.nanoTime());
                }
                sender.send(parcel, dueNanos);
                sent += parcel.records();
            }
        }
        assertThat(latencies.records()).as("records acknowledged").isEqualTo(records);
        double seconds = Bench.secondsSince(startNanos);
        return new Played(seconds, records / seconds, latencies.percentileMs(50), latencies.percentileMs(99));
    }
}
