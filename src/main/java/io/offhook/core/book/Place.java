package io.offhook.core.book;

import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.MergedSources;
import io.offhook.input.chunk.Origin;

/**
 * Where a record is in the journal, and where it came from.
 *
 * @param source with {@code position}, as its chunk has them: a chunk of merged captures names several files
 */
public record Place(long entry, int row, String source, long position, LoadDay load) {
    /** For a row that stands for no record. */
    public static final Place NOWHERE = new Place(0, 0, "upgrade", 0, new LoadDay(0, 0));

    public static Place of(Arrival arrival) {
        Origin origin = arrival.origin();
        return new Place(arrival.entry(), arrival.row(), origin.source(), origin.position(), origin.loadDay());
    }

    /** As suspense and searches show it. */
    public String id() {
        return Arrival.id(entry, row);
    }

    public String file() {
        return MergedSources.name(source, position);
    }

    public long positionInFile() {
        return MergedSources.position(position);
    }
}
