package io.offhook.runtime.kafka;

import static java.util.Objects.requireNonNull;

import io.offhook.core.entry.Entry;
import io.offhook.runtime.feed.FeedWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds a journaled position against what its partition now has. In doubt it reads again, since a repeat is only a duplicate. */
final class PositionCheck {
    private static final Logger LOG = LoggerFactory.getLogger(PositionCheck.class);
    private static final long EPOCH_PATIENCE_MS = 3000;

    private final Kafka kafka;
    private final FeedWriter journal;

    PositionCheck(Kafka kafka, FeedWriter journal) {
        this.kafka = kafka;
        this.journal = journal;
    }

    void mend(PartitionPosition position, KafkaConsumer<byte[], byte[]> reader) {
        List<TopicPartition> only = List.of(position.partition);
        long first = requireNonNull(reader.beginningOffsets(only).get(position.partition));
        long end = requireNonNull(reader.endOffsets(only).get(position.partition));
        if (position.wasOnAnotherTopic()) {
            lost(position, FeedMessages.madeAnew(position.name));
        }
        if (!position.isKnown()) {
            position.resetTo(first, journal);
        } else if (position.offset() < first) {
            lost(position, FeedMessages.removed(position.offset(), first));
            position.resetTo(first, journal);
        } else if (position.offset() > end || !holdsMarked(position, first, reader)) {
            long from = Math.max(first, Math.min(position.offset(), divergence(position)));
            LOG.warn(
                    "{} no longer holds what was read from it, so it is read again from offset {}",
                    position.source,
                    from);
            position.resetTo(from, journal);
        }
        position.noteTopic(journal);
    }

    private void lost(PartitionPosition position, String what) {
        LOG.warn("{}: {}", position.source, what);
        journal.submit(new Entry.Loss(position.source, what, journal.nowMs()));
    }

    private static boolean holdsMarked(PartitionPosition position, long first, KafkaConsumer<byte[], byte[]> reader) {
        return position.markedOffset() < first
                || Kafka.firstFrom(reader, position.partition, position.markedOffset())
                        .filter(position::isMarked)
                        .isPresent();
    }

    /** Where the leader epochs say that the log parted from what was read; 0 if they cannot say. */
    private long divergence(PartitionPosition position) {
        try (KafkaConsumer<byte[], byte[]> reader = kafka.newExactReader(Map.of())) {
            if (position.markedEpoch().isPresent() && position.markedOffset() >= 0) {
                reader.assign(List.of(position.partition));
                reader.seek(
                        position.partition,
                        new OffsetAndMetadata(position.markedOffset() + 1, position.markedEpoch(), ""));
                reader.poll(Duration.ofMillis(EPOCH_PATIENCE_MS));
            }
            return 0;
        } catch (LogTruncationException truncated) {
            return truncated.divergentOffsets().values().stream()
                    .mapToLong(OffsetAndMetadata::offset)
                    .min()
                    .orElse(0);
        } catch (InvalidOffsetException noEpochFits) {
            return 0;
        }
    }
}
