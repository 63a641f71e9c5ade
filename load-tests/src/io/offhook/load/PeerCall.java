package io.offhook.load;

import java.time.Instant;

/** What the stream peers take from a generated CSV row. The time leads the identity, so that recent keys lie together. */
record PeerCall(String line, String identity, long ms) {
    static PeerCall of(String row) {
        String[] cells = row.split(",", -1);
        String start = cells[5].equals("terminating") ? cells[10] : cells[9].isEmpty() ? cells[8] : cells[9];
        return new PeerCall(
                String.join(",", cells[1], cells[2], cells[4], cells[5], cells[8].substring(0, 10)),
                String.join(",", cells[8], cells[0], cells[1], cells[2], cells[3], cells[5], cells[6], cells[7]),
                start.isEmpty()
                        ? 0
                        : Instant.parse(cells[11]).toEpochMilli()
                                - Instant.parse(start).toEpochMilli());
    }
}
