package io.offhook.core.usage;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.config.ConfigurationFiles;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What every shard knows alike: the configurations so far, the closed periods, and the journal's clock.
 *
 * @param configurations their fingerprints, the one in force last
 * @param quietMs time counted tick by tick, by which a circuit is judged quiet
 */
public record SharedState(
        List<String> configurations, List<Periods.Closure> closures, long clockMs, long quietMs, RunningTime running) {
    public static final String KEY = "standing";
    public static final String CONFIGURATION = "configuration/";

    public static SharedState read(Store store) {
        byte[] stored = store.get(KEY);
        if (stored == null) {
            return new SharedState(List.of(), List.of(), 0, 0, RunningTime.NONE);
        }
        Unpacker in = new Unpacker(stored);
        return new SharedState(
                in.list(Unpacker::text),
                in.list(Periods.Closure::unpack),
                in.number(),
                in.number(),
                in.hasMore() ? RunningTime.unpack(in) : RunningTime.NONE);
    }

    public void write(Store store) {
        store.put(
                KEY,
                running.pack(new Packer()
                                .texts(configurations)
                                .list(closures, Periods.Closure::pack)
                                .number(clockMs)
                                .number(quietMs))
                        .toBytes());
    }

    public static Configuration configuration(Store store, String fingerprint) {
        return Configuration.cached(
                fingerprint,
                () -> ConfigurationFiles.fromBytes(
                        requireNonNull(store.get(CONFIGURATION + fingerprint), fingerprint)));
    }

    public Optional<Configuration> current(Store store) {
        return configurations.isEmpty()
                ? Optional.empty()
                : Optional.of(configuration(store, configurations.get(configurations.size() - 1)));
    }

    public SharedState with(Configuration next) {
        Stream<String> earlier = configurations.stream().filter(fingerprint -> !fingerprint.equals(next.fingerprint()));
        return new SharedState(
                Stream.concat(earlier, Stream.of(next.fingerprint())).toList(), closures, clockMs, quietMs, running);
    }

    public SharedState with(Periods periods) {
        return new SharedState(configurations, List.copyOf(periods.closures()), clockMs, quietMs, running);
    }

    public SharedState closing(YearMonth period) {
        return new SharedState(configurations, closures, clockMs, quietMs, running.closing(period));
    }

    public SharedState at(long nowMs, long moreQuietMs) {
        return new SharedState(configurations, closures, nowMs, quietMs + moreQuietMs, running.after(nowMs - clockMs));
    }
}
