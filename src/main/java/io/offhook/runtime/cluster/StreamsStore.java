package io.offhook.runtime.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.core.state.KeyKind;
import io.offhook.store.Store;
import java.util.function.BiPredicate;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** The core's store on two Kafka Streams state stores: the books, which every node follows, and the circuits. */
final class StreamsStore implements Store {
    private final KeyValueStore<Bytes, byte[]> books;
    private final KeyValueStore<Bytes, byte[]> circuits;

    StreamsStore(KeyValueStore<Bytes, byte[]> books, KeyValueStore<Bytes, byte[]> circuits) {
        this.books = books;
        this.circuits = circuits;
    }

    @Override
    public byte @Nullable [] get(String key) {
        return holding(key).get(bytes(key));
    }

    @Override
    public void put(String key, byte[] value) {
        holding(key).put(bytes(key), value);
    }

    @Override
    public void delete(String key) {
        holding(key).put(bytes(key), null);
    }

    @Override
    public void scan(String prefix, BiPredicate<String, byte[]> visitor) {
        try (KeyValueIterator<Bytes, byte[]> found = holding(prefix).range(bytes(prefix), bytes(prefix + '\u00FF'))) {
            boolean wanted = true;
            while (wanted && found.hasNext()) {
                KeyValue<Bytes, byte[]> next = found.next();
                wanted = visitor.test(new String(next.key.get(), ISO_8859_1), next.value);
            }
        }
    }

    private KeyValueStore<Bytes, byte[]> holding(String key) {
        return KeyKind.of(key).isPrivate() ? circuits : books;
    }

    private static Bytes bytes(String key) {
        return Bytes.wrap(key.getBytes(ISO_8859_1));
    }
}
