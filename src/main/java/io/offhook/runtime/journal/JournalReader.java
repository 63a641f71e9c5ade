package io.offhook.runtime.journal;

import io.offhook.core.entry.EarlierEntries;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.EntrySource;
import io.offhook.input.chunk.Chunk;
import io.offhook.runtime.disk.Disk;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the journal: in order for recovery, or entry by entry for an audit. One thread. */
public final class JournalReader implements EntrySource {
    private static final Logger LOG = LoggerFactory.getLogger(JournalReader.class);

    private final Path directory;
    private final EarlierEntries earlier;
    private List<Segment> segments;
    private long lastForced;
    private long readUpTo;

    /** The last entry that a replay has found. A backup has no mark of what was forced, and a crash may leave that behind. */
    private long replayedUpTo;

    private @Nullable SegmentReader current;

    public JournalReader(Path directory, EarlierEntries earlier) throws IOException {
        this.earlier = earlier;
        this.directory = directory;
        this.lastForced = lastForced(directory.resolve(JournalWriter.FORCED));
        this.segments = Segment.all(directory);
    }

    private static long lastForced(Path file) throws IOException {
        ByteBuffer mark = ByteBuffer.wrap(Files.exists(file) ? Files.readAllBytes(file) : new byte[0]);
        return mark.remaining() == 2 * Long.BYTES && mark.getLong(0) == ~mark.getLong(Long.BYTES) ? mark.getLong(0) : 0;
    }

    /** The first entry that retention has left. */
    public long firstEntry() {
        return segments.isEmpty() ? 1 : segments.get(0).firstEntry();
    }

    /**
     * Passes on every entry after one, and returns the number of the last. A torn end is dropped; damage before it
     * throws a {@link Mistake}.
     *
     * @param skipped entries that the operator has given up on
     */
    public long replay(long after, Set<Long> skipped, ObjLongConsumer<Entry> consumer) {
        return replay(after, Long.MAX_VALUE, skipped, consumer);
    }

    /** Passes on the entries that are there now, and none that a running server adds meanwhile. */
    public void replayPresent(ObjLongConsumer<Entry> consumer) {
        long last = replay(Math.max(firstEntry() - 1, lastForced), Set.of(), (entry, number) -> {});
        close();
        replay(firstEntry() - 1, last, Set.of(), consumer);
    }

    /** Damage throws a {@link Mistake}, since the entry may have been a command that changes how all others are read. */
    @Override
    public void readOn(Visitor visitor) throws IOException {
        close();
        lastForced = Math.max(replayedUpTo, lastForced(directory.resolve(JournalWriter.FORCED)));
        segments = Segment.all(directory);
        Set<Long> givenUp = GivenUpEntries.read(directory);
        if (readUpTo < firstEntry() - 1) {
            visitor.onTrimmed();
        }
        for (readUpTo = Math.max(readUpTo, firstEntry() - 1); readUpTo < lastForced; ) {
            long id = ++readUpTo;
            if (!visitor.wants(id)) {
                continue;
            }
            SegmentReader reader = readerOf(id);
            EntryFrame frame = reader == null
                    ? null
                    : reader.read(
                            id,
                            front -> headOf(front)
                                    .filter(head -> !visitor.wantsRecords(id, head))
                                    .isPresent());
            if (givenUp.contains(id)) {
                readUpTo = lastGivenUp(id, reader);
                visitor.onGivenUp();
            } else if (frame == null) {
                throw damaged(id, reader);
            } else if (frame.unread() > 0) {
                Chunk head = headOf(frame).orElseThrow();
                visitor.onUnwantedRecords(id, head, head.length() + frame.unread());
            } else {
                visitor.accept(id, entryOf(frame), ALL_LANES);
            }
        }
    }

    /** The start of an entry's chunk. Empty for any other entry, and for one whose front says too little or is damaged. */
    private Optional<Chunk> headOf(EntryFrame front) {
        try {
            return entryOf(front) instanceof Entry.Records records ? Optional.of(records.chunk()) : Optional.empty();
        } catch (RuntimeException cutShort) {
            return Optional.empty();
        }
    }

    /** Where damage hides the rest of a segment, that goes with the entry. */
    private long lastGivenUp(long number, @Nullable SegmentReader reader) {
        return reader == null || reader.hasEnded() ? Math.max(number, lastOfSegment(number)) : number;
    }

    private Mistake damaged(long number, @Nullable SegmentReader reader) {
        return new Mistake("journal entry " + number + " in " + (reader == null ? directory : reader.segment.file())
                + " is damaged or missing, and later entries were acknowledged: restore a backup, or give it up with --skip-entry "
                + number);
    }

    /** The same, up to an entry. */
    public long replay(long after, long until, Set<Long> skipped, ObjLongConsumer<Entry> consumer) {
        if (firstEntry() > after + 1) {
            throw new Mistake("the journal in " + directory + " starts at entry " + firstEntry()
                    + ", and no sound snapshot reaches it: restore a backup");
        }
        replayedUpTo = after;
        for (long number = after + 1; number <= until; replayedUpTo = number++) {
            SegmentReader reader = readerOf(number);
            EntryFrame frame = reader == null ? null : reader.read(number);
            if (skipped.contains(number)) {
                LOG.warn("Skipping journal entry {} as told: its records must be sent again", number);
                number = lastGivenUp(number, reader);
            } else if (frame != null) {
                consumer.accept(entryOf(frame), number);
            } else {
                requireTornEnd(number, reader);
                return number - 1;
            }
        }
        return until;
    }

    private void requireTornEnd(long number, @Nullable SegmentReader reader) {
        boolean torn = reader != null && !reader.hasEnded();
        boolean followed = lastOfSegment(number) > number
                || (!segments.isEmpty() && segments.get(segments.size() - 1).firstEntry() > number);
        for (long later = number + 1; reader != null && !reader.hasEnded() && !followed; later++) {
            EntryFrame frame = reader.read(later);
            followed = frame != null && frame.forcedBefore() >= number;
        }
        if (followed) {
            throw damaged(number, reader);
        }
        if (lastForced == number) {
            LOG.warn(
                    "The journal's last entry, {}, is torn although it was forced. It is dropped: have senders repeat their last records",
                    number);
        } else if (torn) {
            LOG.warn("The journal's last entry, {}, is torn and was never acknowledged. It is dropped", number);
        }
    }

    /** The last entry known to belong to the segment that holds one. */
    private long lastOfSegment(long number) {
        return segments.stream()
                .filter(segment -> segment.firstEntry() > number)
                .map(segment -> segment.firstEntry() - 1)
                .findFirst()
                .orElse(lastForced);
    }

    @Override
    public Optional<Entry> read(long number) {
        return frameOf(number).map(this::entryOf);
    }

    private Optional<EntryFrame> frameOf(long number) {
        SegmentReader reader = readerOf(number);
        return Optional.ofNullable(reader == null ? null : reader.read(number));
    }

    private Entry entryOf(EntryFrame frame) {
        return frame.isEarlier() ? earlier.entry(frame.content()) : EntryCodec.read(new Unpacker(frame.content()));
    }

    /** Whether an earlier release wrote the first entry. */
    public boolean startsEarlier() {
        return frameOf(firstEntry()).filter(EntryFrame::isEarlier).isPresent();
    }

    /** The first entry that is known to be of today's format; empty if there is none. No segment has entries of two formats. */
    public OptionalLong firstCurrentEntry() {
        return segments.stream()
                .filter(segment -> frameOf(segment.firstEntry())
                        .filter(frame -> !frame.isEarlier())
                        .isPresent())
                .mapToLong(Segment::firstEntry)
                .findFirst();
    }

    /** After a kill, entries may be in the page cache alone. Later ones must not be acknowledged on top of them. */
    public void forceLastSegment() throws IOException {
        if (!segments.isEmpty()
                && Files.exists(segments.get(segments.size() - 1).file())) {
            Disk.force(segments.get(segments.size() - 1).file());
        }
    }

    private @Nullable SegmentReader readerOf(long number) {
        int index = segments.size() - 1;
        while (index >= 0 && segments.get(index).firstEntry() > number) {
            index--;
        }
        if (current == null || index < 0 || !current.segment.equals(segments.get(index))) {
            close();
            current = index < 0 ? null : new SegmentReader(segments.get(index));
        }
        return current;
    }

    @Override
    public void close() {
        if (current != null) {
            current.close();
            current = null;
        }
    }
}
