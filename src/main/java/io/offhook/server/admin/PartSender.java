package io.offhook.server.admin;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.period.Hours;
import io.offhook.model.call.Times;
import io.offhook.runtime.node.CoreHost;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Sends a new generation to the shards in parts, a few at a time, so that the feeds keep their share of the pipeline. */
final class PartSender {
    private static final int PART_BYTES = 512 * 1024;
    private static final int MOST_IN_FLIGHT = 4;

    private final CoreHost host;
    private final long token;
    private final ByteBuffer identities = ByteBuffer.allocate(PART_BYTES);
    private final List<CorrectionStep.Value> values = new ArrayList<>();
    private final Deque<CompletableFuture<Integer>> inFlight = new ArrayDeque<>();
    private final Hours hours;
    private long valueBytes;

    /** @param hours those whose identities are sent. On a dry run there are none */
    PartSender(CoreHost host, long token, Hours hours) {
        this.host = host;
        this.token = token;
        this.hours = hours;
    }

    /** An identity never changes, so each is sent as it is first seen, long before the cut. */
    SeenIdentities copying(SeenIdentities seen) {
        return new SeenIdentities() {
            @Override
            public long find(Kind kind, long timeMs, long high, long low) {
                return seen.find(kind, timeMs, high, low);
            }

            @Override
            public long add(Kind kind, long timeMs, long high, long low) {
                long before = seen.add(kind, timeMs, high, low);
                if (before == UNSEEN) {
                    copy(Times.hour(timeMs), high, low);
                }
                return before;
            }

            @Override
            public void restore(int hour, long high, long low) {
                seen.restore(hour, high, low);
                copy(hour, high, low);
            }

            @Override
            public void expect(Kind kind, long timeMs, long high) {
                seen.expect(kind, timeMs, high);
            }

            @Override
            public void forget(int fromHour, int toHour) {
                seen.forget(fromHour, toHour);
            }
        };
    }

    private void copy(int hour, long high, long low) {
        if (hours.has(hour)
                && identities.putInt(hour).putLong(high).putLong(low).remaining()
                        < CorrectionStep.Part.IDENTITY_BYTES) {
            send();
        }
    }

    void add(String key, byte[] value) {
        values.add(new CorrectionStep.Value(key, value));
        valueBytes += key.length() + value.length;
        if (valueBytes >= PART_BYTES) {
            send();
        }
    }

    /** Returns once all is in the journal. */
    void finish() {
        send();
        inFlight.forEach(CompletableFuture::join);
    }

    private void send() {
        if (inFlight.size() == MOST_IN_FLIGHT) {
            inFlight.remove().join();
        }
        inFlight.add(host.submit(new Entry.Correct(new CorrectionStep.Part(
                token, List.copyOf(values), Arrays.copyOf(identities.array(), identities.position())))));
        identities.clear();
        values.clear();
        valueBytes = 0;
    }
}
