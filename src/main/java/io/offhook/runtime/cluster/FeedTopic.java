package io.offhook.runtime.cluster;

import static java.util.Objects.requireNonNull;

import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Feed;
import io.offhook.runtime.kafka.FeedMessages;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.KafkaFeed;
import io.offhook.runtime.kafka.KafkaWatch;
import io.offhook.runtime.kafka.PartitionPosition;
import io.offhook.store.Unpacker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** A cluster's input topic: keeps it in being, and gives the cluster back its place in it. */
final class FeedTopic {
    private final ClusterNode.Membership membership;
    private volatile @Nullable TopicDescription described;

    FeedTopic(ClusterNode.Membership membership) {
        this.membership = membership;
    }

    /** Creates it if it is missing, and says so if it is not the one it was. */
    Optional<Entry.Loss> ensure(Admin admin) {
        TopicDescription before = described;
        TopicDescription now = Kafka.ensureTopic(admin, membership.feedTopic(), KafkaFeed.DEFAULT_PARTITIONS, Map.of());
        described = now;
        return before == null || before.topicId().equals(now.topicId())
                ? Optional.empty()
                : Optional.of(new Entry.Loss(
                        Feed.KAFKA.source(now.name()),
                        FeedMessages.madeAnew(now.topicId()),
                        System.currentTimeMillis()));
    }

    String cursor(int partition) {
        return PartitionPosition.name(
                membership.feedTopic(), requireNonNull(described).topicId(), partition);
    }

    /**
     * Puts back the offsets that the brokers have forgotten, from the books. That works only while no node runs, which is
     * the only time they are forgotten. Gives word of messages that retention took first.
     */
    List<Entry.Loss> restoreOffsets(Admin admin, ClusterStoreCopy books, Topics topics) {
        Map<TopicPartition, Long> next = new HashMap<>();
        books.inEveryPartition(AppliedOffset.KEY).stream()
                .map(AppliedOffset::fromBytes)
                .forEach(applied ->
                        next.put(new TopicPartition(topics.journal(), applied.partition()), applied.offset() + 1));
        List<TopicPartition> partitions = Kafka.partitions(requireNonNull(described));
        for (TopicPartition partition : partitions) {
            books.inEveryPartition(Entry.Cursor.key(cursor(partition.partition())))
                    .forEach(stored -> next.merge(
                            partition, PartitionPosition.offsetOf(new Unpacker(stored).number()), Math::max));
        }
        Map<TopicPartition, Long> committed = KafkaWatch.committed(admin, membership.name());
        next.keySet().removeAll(committed.keySet());
        if (!next.isEmpty() && !Kafka.hasMembers(admin, membership.name())) {
            Kafka.result(admin.alterConsumerGroupOffsets(
                            membership.name(),
                            next.entrySet().stream()
                                    .collect(Collectors.toMap(
                                            Map.Entry::getKey, each -> new OffsetAndMetadata(each.getValue()))))
                    .all());
        }
        next.putAll(committed);
        return removedUnread(partitions, next);
    }

    private List<Entry.Loss> removedUnread(List<TopicPartition> partitions, Map<TopicPartition, Long> next) {
        try (KafkaConsumer<byte[], byte[]> reader = membership.kafka().newReader()) {

            return reader.beginningOffsets(partitions).entrySet().stream()
                    .filter(first -> first.getValue() > next.getOrDefault(first.getKey(), Long.MAX_VALUE))
                    .map(first -> new Entry.Loss(
                            FeedMessages.source(
                                    first.getKey().topic(), first.getKey().partition()),
                            FeedMessages.removed(next.getOrDefault(first.getKey(), 0L), first.getValue()),
                            System.currentTimeMillis()))
                    .toList();
        }
    }
}
