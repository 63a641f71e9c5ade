package io.offhook.runtime.cluster;

import io.offhook.config.Configuration;
import io.offhook.config.Settings;
import io.offhook.core.entry.Entry;
import io.offhook.core.state.SharedState;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.RetryingThread;
import io.offhook.runtime.node.NotReady;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What must be in Kafka before a node's stream threads start. Each step waits for as long as Kafka is away. */
final class ClusterSetUp {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterSetUp.class);

    private final ClusterNode.Membership membership;
    private final FeedTopic feed;
    private final TopicsUpgrade upgrade;
    private final RetryingThread keeper;

    /** @param keeper whose closing ends the wait */
    ClusterSetUp(ClusterNode.Membership membership, FeedTopic feed, RetryingThread keeper, TopicsUpgrade upgrade) {
        this.upgrade = upgrade;
        this.membership = membership;
        this.feed = feed;
        this.keeper = keeper;
    }

    Topics ensureTopics(Settings settings) {
        return untilKafkaAnswers(admin -> {
            feed.ensure(admin);
            return Topics.ensure(admin, membership.name(), membership.partitions(), settings);
        });
    }

    /** Takes the next step in converting an earlier release's topics, and says whether none is left. */
    boolean upgrade(Topics topics, DataDirectory data, ClusterStoreCopy books) {
        return untilKafkaAnswers(admin -> {
            try {
                return upgrade.convert(membership.kafka(), topics, data, books.inEveryPartition(SharedState.KEY));
            } catch (IOException failed) {
                throw new UncheckedIOException(failed);
            }
        });
    }

    /** Nodes may start together with different files. Whichever reached partition 0 first is given to all. */
    void configureFirst(Topics topics, JournalProducer journal, Configuration own) {
        untilKafkaAnswers(admin -> {
            try (TopicEntries entries = new TopicEntries(membership.kafka(), topics, upgrade)) {
                if (entries.isEmpty(0)) {
                    Kafka.result(journal.send(0, new JournalMessage.Initial(own.files())));
                }
                JournalMessage first = JournalMessage.fromBytes(
                        entries.firstFrom(0, 0)
                                .orElseThrow(() -> new NotReady("the journal topic cannot be read"))
                                .value(),
                        upgrade);
                for (int partition = 1;
                        first instanceof JournalMessage.Initial && partition < topics.partitions();
                        partition++) {
                    Kafka.result(journal.send(partition, first));
                }
                return first;
            }
        });
    }

    List<Entry.Loss> restoreOffsets(Topics topics, ClusterStoreCopy books) {
        return untilKafkaAnswers(admin -> feed.restoreOffsets(admin, books, topics));
    }

    private <T> T untilKafkaAnswers(Function<Admin, T> attempt) {
        while (true) {
            try (Admin admin = membership.kafka().newAdmin()) {
                return attempt.apply(admin);
            } catch (NotReady | KafkaException away) {
                LOG.warn("Waiting for Kafka: {}", NotReady.describe(away));
                if (!keeper.rest(1000)) {
                    throw away;
                }
            }
        }
    }
}
