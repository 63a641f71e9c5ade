package io.offhook.input.capture;

import io.offhook.input.tap.HeardStretch;
import io.offhook.input.tap.PassedOver;
import io.offhook.input.tap.TapReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gathers what one capture shows of its tap: the links it hears, and the packets that hold no record. */
final class TapWatch {
    private static final int MOST_LINKS = 2048;

    private static final int MOST_MESSAGES_REMEMBERED = 256 * 1024;

    /** So many fit in the room that a chunk keeps for its report. */
    private static final int MOST_REPORTED = 300;

    /** The sequence number last heard on any link. */
    long lastNumber = -2;

    /** An open-addressed table, never more than half full. */
    private final @Nullable TappedLink[] links = new TappedLink[2 * MOST_LINKS];

    private final List<TappedLink> withNews = new ArrayList<>();
    private final List<HeardStretch> ended = new ArrayList<>();
    private final long[] counts = new long[PassedOver.values().length];
    private final long[] reportedCounts = new long[counts.length];
    private int linkCount;
    private int remembered;

    /**
     * @param name a hash of what tells it from other links
     */
    TappedLink link(long name, int port, int numberBits) {
        int slot = (int) name & (links.length - 1);
        for (TappedLink link = links[slot]; link != null; link = links[slot]) {
            if (link.id == (int) name) {
                return link;
            }
            slot = (slot + 1) & (links.length - 1);
        }
        if (linkCount == MOST_LINKS) {
            // Those still in use go on as if in a new capture.
            Arrays.fill(links, null);
            linkCount = 0;
            remembered = 0;
            return link(name, port, numberBits);
        }
        TappedLink link = new TappedLink(this, (int) name, port, numberBits);
        links[slot] = link;
        linkCount++;
        return link;
    }

    boolean mayRemember(int moreMessages) {
        boolean fits = remembered + moreMessages <= MOST_MESSAGES_REMEMBERED;
        remembered += fits ? moreMessages : 0;
        return fits;
    }

    void count(PassedOver kind, long packets) {
        counts[kind.ordinal()] += packets;
    }

    /** The capture says that an interface lost packets just now. */
    void onDropped(int port, long packets) {
        count(PassedOver.DROPPED_BY_TAP, packets);
        for (TappedLink link : links) {
            if (link != null && link.port == port) {
                link.onDropped();
            }
        }
    }

    void onNews(TappedLink link) {
        withNews.add(link);
    }

    void onEnded(HeardStretch stretch) {
        ended.add(stretch);
    }

    boolean hasMuchToReport() {
        return withNews.size() + ended.size() >= MOST_REPORTED;
    }

    /** What is new since the last report, if anything is. */
    Optional<TapReport> report() {
        List<HeardStretch> stretches = new ArrayList<>(ended);
        withNews.forEach(link -> link.report(stretches));
        withNews.clear();
        ended.clear();
        Map<PassedOver, Long> passedOver = countsAbove(reportedCounts);
        System.arraycopy(counts, 0, reportedCounts, 0, counts.length);
        return stretches.isEmpty() && passedOver.isEmpty()
                ? Optional.empty()
                : Optional.of(new TapReport(stretches, passedOver));
    }

    Map<PassedOver, Long> passedOver() {
        return countsAbove(new long[counts.length]);
    }

    private Map<PassedOver, Long> countsAbove(long[] earlier) {
        Map<PassedOver, Long> more = new EnumMap<>(PassedOver.class);
        for (PassedOver kind : PassedOver.values()) {
            if (counts[kind.ordinal()] > earlier[kind.ordinal()]) {
                more.put(kind, counts[kind.ordinal()] - earlier[kind.ordinal()]);
            }
        }
        return more;
    }
}
