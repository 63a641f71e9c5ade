package io.offhook.cli.replay;

import io.offhook.cli.generate.Totals;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/** Checks, after a replay, that the server has counted what was sent. */
public final class TotalsCheck {
    /** Events wait out the reorder window, and a cluster applies records after it acknowledges them. */
    public static final int PATIENCE_SECONDS = 20;

    private static final int MOST_SHOWN = 10;

    private final ApiClient server;
    private final Map<Totals.Key, Totals.Total> expected;
    private final Map<String, Long> balanceBefore;
    private final Map<Totals.Key, Totals.Total> totalsBefore;

    /**
     * Notes where the server stands now.
     *
     * @param expected what the traffic comes to; empty if that is not known
     */
    public TotalsCheck(ApiClient server, Map<Totals.Key, Totals.Total> expected) throws IOException {
        this.server = server;
        this.expected = expected;
        this.balanceBefore = server.balance();
        this.totalsBefore = expected.isEmpty() ? Map.of() : server.totals();
    }

    /** How the balance has moved. */
    public Map<String, Long> moved() throws IOException {
        Map<String, Long> balance = server.balance();
        balance.replaceAll((name, count) -> count - balanceBefore.getOrDefault(name, 0L));
        return balance;
    }

    /** What is wrong once the server has stopped making progress; empty as soon as all is right. */
    public List<String> faults(long sent, int patienceSeconds) throws IOException {
        Map<String, Long> last = Map.of();
        for (long stillSinceMs = System.currentTimeMillis(); ; LockSupport.parkNanos(100_000_000)) {
            Map<String, Long> moved = moved();
            List<String> faults = compare(sent, moved);
            stillSinceMs = moved.equals(last) ? stillSinceMs : System.currentTimeMillis();
            last = moved;
            if (faults.isEmpty() || System.currentTimeMillis() - stillSinceMs > patienceSeconds * 1000L) {
                return faults;
            }
        }
    }

    private List<String> compare(long sent, Map<String, Long> moved) throws IOException {
        long read = moved.getOrDefault("read", 0L);
        if (read < sent || moved.values().stream().mapToLong(Long::longValue).sum() != 2 * read) {
            return List.of(sent + " records were sent, but the balance moved by " + moved);
        }
        Map<Totals.Key, Totals.Total> now = expected.isEmpty() ? Map.of() : server.totals();
        Totals.Total none = new Totals.Total(0, 0);
        // If the server had these very calls already, its totals rightly stay as they were.
        if (now.entrySet().containsAll(expected.entrySet())) {
            return List.of();
        }
        return expected.keySet().stream()
                .filter(key -> !totalsBefore
                        .getOrDefault(key, none)
                        .plus(expected.getOrDefault(key, none))
                        .equals(now.get(key)))
                .limit(MOST_SHOWN)
                .map(key -> key + " was " + totalsBefore.getOrDefault(key, none) + ", should have gained "
                        + expected.get(key) + ", and is " + now.getOrDefault(key, none))
                .toList();
    }
}
