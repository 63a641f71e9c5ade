package io.offhook.core.entry;

import io.offhook.input.chunk.Chunk;
import java.io.IOException;
import java.util.Optional;
import java.util.function.IntPredicate;

/** Finds entries again by their id, for as long as their host retains them. */
public interface EntrySource extends AutoCloseable {
    IntPredicate ALL_LANES = lane -> true;

    interface Visitor {
        /** @param lanes those whose records count here. The entry's other records were passed on, and come again in another */
        void accept(long id, Entry entry, IntPredicate lanes);

        /** A source may skip an entry that is not wanted, if that saves it reading. */
        default boolean wants(long id) {
            return true;
        }

        /** The same for an entry of records, of which the source has read only the start. */
        default boolean wantsRecords(long id, Chunk head) {
            return true;
        }

        /** Stands for such an entry. */
        default void onUnwantedRecords(long id, Chunk head, int length) {}

        /** Comes first, if the journal does not start with the first entry there ever was. */
        default void onTrimmed() {}

        /** Stands for an entry that the operator has given up. */
        default void onGivenUp() {}
    }

    Optional<Entry> read(long id);

    /** Passes on the entries that have come since the last call, at first all that are retained, in their order. */
    void readOn(Visitor visitor) throws IOException;

    @Override
    void close();
}
