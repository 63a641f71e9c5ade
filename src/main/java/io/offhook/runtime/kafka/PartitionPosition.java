package io.offhook.runtime.kafka;

import static java.util.Objects.requireNonNullElse;

import io.offhook.core.entry.Entry;
import io.offhook.model.call.Hashing;
import io.offhook.runtime.feed.FeedWriter;
import io.offhook.store.Store;
import java.util.Optional;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;

/**
 * How far the journal has read one partition, as cursors. A broker can lose, repeat or replace offsets, so the journal
 * also keeps what it takes to tell: the topic's id, and the last message's sum and leader epoch.
 */
public final class PartitionPosition {
    /** The main cursor is an offset, and below it how many chunks of that message are journaled. */
    static final int CHUNK_BITS = 16;

    private static final int SUM_BITS = 20;

    final TopicPartition partition;
    final String source;
    final String name;
    private final long topicSum;
    private final long journaledTopicSum;
    private long cursor;
    private long mark;
    private long epoch;

    public PartitionPosition(Store books, TopicDescription topic, int partition) {
        this.partition = new TopicPartition(topic.name(), partition);
        this.source = FeedMessages.source(topic.name(), partition);
        this.name = name(topic.name(), topic.topicId(), partition);
        this.topicSum = Hashing.high(topic.topicId().toString()) >>> 1;
        this.journaledTopicSum = Entry.Cursor.read(books, source + "/topic");
        this.cursor = Entry.Cursor.read(books, name);
        this.mark = Entry.Cursor.read(books, name + "/last");
        this.epoch = Entry.Cursor.read(books, name + "/epoch");
    }

    /** The topic's id is part of it, because a topic made anew starts its offsets again. */
    public static String name(String topic, Uuid id, int partition) {
        return FeedMessages.source(topic, partition) + "/" + id;
    }

    /** The cursor that stands before a message. */
    public static long before(long offset) {
        return offset << CHUNK_BITS;
    }

    /** The offset of the first message that a cursor has not wholly passed. */
    public static long offsetOf(long cursor) {
        return cursor >> CHUNK_BITS;
    }

    public boolean isKnown() {
        return cursor != Entry.Cursor.DONE;
    }

    public long offset() {
        return offsetOf(cursor);
    }

    long cursor() {
        return cursor;
    }

    boolean wasOnAnotherTopic() {
        return journaledTopicSum != Entry.Cursor.DONE && journaledTopicSum != topicSum;
    }

    /** Negative if no message has been marked. */
    long markedOffset() {
        return mark >> SUM_BITS;
    }

    Optional<Integer> markedEpoch() {
        return epoch == Entry.Cursor.DONE ? Optional.empty() : Optional.of((int) epoch);
    }

    boolean isMarked(ConsumerRecord<byte[], byte[]> message) {
        return markOf(message) == mark;
    }

    /** It goes ahead of the records up to that message, so that it vouches for all that is ever journaled. */
    void mark(ConsumerRecord<byte[], byte[]> message, FeedWriter journal) {
        mark = markOf(message);
        journal.submit(new Entry.Cursor(name + "/last", mark));
        long now = message.leaderEpoch().map(Long::valueOf).orElse(Entry.Cursor.DONE);
        if (now != epoch) {
            epoch = now;
            journal.submit(new Entry.Cursor(name + "/epoch", epoch));
        }
    }

    void advanceTo(long offset, FeedWriter journal) {
        if (before(offset) > cursor) {
            cursor = before(offset);
            journal.submit(new Entry.Cursor(name, cursor));
        }
    }

    /** Starts afresh at an offset, which may lie behind. */
    void resetTo(long offset, FeedWriter journal) {
        cursor = before(offset);
        mark = Entry.Cursor.DONE;
        journal.submit(new Entry.Cursor(name, cursor));
        journal.submit(new Entry.Cursor(name + "/last", mark));
    }

    void noteTopic(FeedWriter journal) {
        if (journaledTopicSum != topicSum) {
            journal.submit(new Entry.Cursor(source + "/topic", topicSum));
        }
    }

    private static long markOf(ConsumerRecord<byte[], byte[]> message) {
        byte[] value = requireNonNullElse(message.value(), new byte[0]);
        return (message.offset() << SUM_BITS)
                | (Hashing.high(message.timestamp(), Hashing.high(value, 0, value.length)) >>> -SUM_BITS);
    }
}
