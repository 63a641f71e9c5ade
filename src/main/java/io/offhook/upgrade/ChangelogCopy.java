package io.offhook.upgrade;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.core.entry.Ownership;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.runtime.cluster.IdentityBlocks;
import io.offhook.runtime.cluster.Topics;
import io.offhook.runtime.disk.IdentityRun;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.store.Store;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** A cluster's changelogs on one disk, as stores that can be changed, and that remember what to write back. */
final class ChangelogCopy implements Closeable {
    // The copy's own keys start with one of these and a partition's number.
    private static final String VALUE = "value/";
    private static final String CHANGED = "changed/";
    private static final String SEEN = "seen/";

    // An identity key starts with an hour and this bit, or in format 1 with the hour alone, or with this other number.
    private static final int BLOCK = 1 << 30;
    private static final int TO_FORGET = Integer.MAX_VALUE;

    final Identities identities;
    private final Topics topics;
    private final Path runs;
    private final RocksStore copy;
    private final List<Store> partitions;

    ChangelogCopy(Topics topics, Path directory) throws IOException {
        this.topics = topics;
        this.runs = directory.resolve("identities");
        this.copy = new RocksStore(directory.resolve("copy"));
        this.identities = new Identities(copy, runs);
        this.partitions = IntStream.range(0, topics.partitions())
                .<Store>mapToObj(Partition::new)
                .toList();
    }

    List<Store> partitions() {
        return partitions;
    }

    /** All partitions as one store. A key that none has yet is put in those that should hold it. */
    Store books() {
        return new Store() {

            @Override
            public byte @Nullable [] get(String key) {
                return partitions.stream()
                        .map(partition -> partition.get(key))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null);
            }

            @Override
            public void put(String key, byte[] value) {
                List<Store> having = partitions.stream()
                        .filter(partition -> partition.get(key) != null)
                        .toList();
                having.forEach(partition -> partition.put(key, value));
                SharedState state = SharedState.read(this);
                for (int i = 0; having.isEmpty() && i < partitions.size(); i++) {
                    if (new Ownership(i, partitions.size(), true).holds(key, value, state)) {
                        partitions.get(i).put(key, value);
                    }
                }
            }

            @Override
            public void delete(String key) {
                partitions.forEach(partition -> partition.delete(key));
            }

            @Override
            public void scan(String prefix, BiPredicate<String, byte[]> visitor) {
                boolean[] wanted = {true};
                for (int i = 0; wanted[0] && i < partitions.size(); i++) {
                    partitions.get(i).scan(prefix, (key, value) -> wanted[0] = visitor.test(key, value));
                }
            }
        };
    }

    void read(Kafka kafka) {
        Progress progress = new Progress("reading the changelogs", "messages");
        try (KafkaConsumer<byte[], byte[]> reader = kafka.newReader()) {
            reader.assign(Topics.changelogs(topics.cluster()).stream()
                    .flatMap(topic -> topics.partitionsOf(topic).stream())
                    .toList());
            Kafka.readToEnd(reader, message -> {
                String key = message.topic().equals(topics.changelog(Topics.IDENTITIES))
                        ? SEEN + message.partition() + "/" + HexFormat.of().formatHex(message.key())
                        : VALUE + message.partition() + "/" + new String(message.key(), ISO_8859_1);
                if (message.value() == null) {
                    copy.delete(key);
                } else {
                    copy.put(key, message.value());
                }
                progress.advance();
            });
        }
        copy.forEach(SEEN, this::restoreIdentities);
    }

    private void restoreIdentities(String name, byte[] value) {
        ByteBuffer key = ByteBuffer.wrap(HexFormat.of().parseHex(KeyKind.step(name, 2)));
        ByteBuffer in = ByteBuffer.wrap(value);
        int kind = key.getInt();
        if (kind == TO_FORGET) {
            // It stays in the changelog, to be carried out there.
            copy.delete(name);
        } else if ((kind & BLOCK) == 0) {
            identities.seen().restore(kind, key.getLong(), key.getLong() | in.getInt());
        } else {
            while (in.hasRemaining()) {
                identities.seen().restore(kind & ~BLOCK, in.getLong(), in.getLong());
            }
        }
    }

    void writeChanges(KafkaProducer<byte[], byte[]> producer) {
        Progress progress = new Progress("writing the changelogs", "messages");
        Sender sender = (store, partition, key, value) -> {
            // A failure fails the transaction.
            var unused = producer.send(new ProducerRecord<>(topics.changelog(store), partition, key, value));
            progress.advance();
        };
        copy.forEach(
                SEEN,
                (name, value) -> sender.send(
                        Topics.IDENTITIES,
                        Integer.parseInt(KeyKind.step(name, 1)),
                        HexFormat.of().parseHex(KeyKind.step(name, 2)),
                        null));
        for (IdentityRun run : identities.freeze()) {
            IdentityBlocks.split(
                    run,
                    runs,
                    partitions.size(),
                    (pairs, partition) ->
                            sender.send(Topics.IDENTITIES, partition, IdentityBlocks.key(run.hour(), pairs), pairs));
        }
        copy.forEach(CHANGED, (name, none) -> {
            String[] steps = name.split("/", 3);
            if (!steps[2].equals(SharedState.KEY)) {
                write(Integer.parseInt(steps[1]), steps[2], sender);
            }
        });
        // This goes last, since a node joins once its copy of the books has this in today's format.
        IntStream.range(0, partitions.size()).forEach(partition -> write(partition, SharedState.KEY, sender));
    }

    /** A deleted key may be of a kind that no longer exists, so it is deleted from both stores. */
    private void write(int partition, String key, Sender sender) {
        byte[] value = partitions.get(partition).get(key);
        for (String store : value == null
                ? List.of(Topics.BOOKS, Topics.CIRCUITS)
                : List.of(KeyKind.of(key).isPrivate() ? Topics.CIRCUITS : Topics.BOOKS)) {
            sender.send(store, partition, key.getBytes(ISO_8859_1), value);
        }
    }

    @Override
    public void close() {
        copy.close();
    }

    private interface Sender {
        void send(String store, int partition, byte[] key, byte @Nullable [] value);
    }

    private final class Partition implements Store {
        private final String start;

        Partition(int number) {
            this.start = number + "/";
        }

        @Override
        public byte @Nullable [] get(String key) {
            return copy.get(VALUE + start + key);
        }

        @Override
        public void put(String key, byte[] value) {
            copy.put(VALUE + start + key, value);
            copy.put(CHANGED + start + key, new byte[0]);
        }

        @Override
        public void delete(String key) {
            copy.delete(VALUE + start + key);
            copy.put(CHANGED + start + key, new byte[0]);
        }

        @Override
        public void scan(String prefix, BiPredicate<String, byte[]> visitor) {
            int length = VALUE.length() + start.length();
            copy.scan(VALUE + start + prefix, (key, value) -> visitor.test(key.substring(length), value));
        }
    }
}
