package io.offhook.core.suspense;

import static java.util.Comparator.comparingLong;

import io.offhook.core.batch.Batch;
import io.offhook.core.batch.CallDigest;
import io.offhook.core.usage.DaySet;
import io.offhook.core.usage.KeyKind;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a load brought, and where its records stand. Each shard stores its part for each day; the parts add up. */
public final class Load {
    private static final String KEY = KeyKind.LOAD.prefix();

    public final long id;
    public final Balance balance = new Balance();

    private String source = "";
    private String format = "";
    private String configuration = "";
    private long firstMs = Long.MAX_VALUE;
    private long lastMs;
    private long bytes;
    private long unreadableNumbers;
    private int firstDay = Integer.MAX_VALUE;
    private int lastDay = Integer.MIN_VALUE;
    private CallDigest digest = CallDigest.NONE;
    public final LoadReach reach = new LoadReach();

    public Load(long id) {
        this.id = id;
    }

    /** Every load, the oldest first. */
    public static List<Load> all(Store store) {
        return gather(store, KEY, LoadDay::load).values().stream()
                .filter(load -> load.balance.read() > 0)
                .sorted(comparingLong(Load::firstMs).thenComparingLong(load -> load.id))
                .toList();
    }

    public static Optional<Load> find(Store store, long id) {
        return gather(store, KEY + LoadDay.label(id) + "/", LoadDay::load).values().stream()
                .findFirst();
    }

    public static Map<LoadDay, Load> byDay(Store store) {
        return gather(store, KEY, part -> part);
    }

    private static <K> Map<K, Load> gather(Store store, String prefix, Function<LoadDay, K> by) {
        Map<K, Load> loads = new HashMap<>();
        store.forEach(prefix, (key, value) -> {
            String[] steps = key.split("/");
            LoadDay part = new LoadDay(LoadDay.parse(steps[1]), Integer.parseInt(steps[2]));
            loads.computeIfAbsent(by.apply(part), any -> new Load(part.load())).add(value);
        });
        return loads;
    }

    /** The start of the keys of one day of a load. Each key ends with the number of the shard that wrote it. */
    public static String prefix(LoadDay part) {
        return KEY + LoadDay.label(part.load()) + "/" + part.day() + "/";
    }

    public void arrived(Batch batch, String fingerprint) {
        Chunk chunk = batch.chunk();
        Layout layout = chunk.layout();
        describe(
                chunk.loadName(),
                layout.mapping().isEmpty() ? layout.format().toString() : layout.mapping(),
                fingerprint,
                chunk.receivedMs(),
                chunk.receivedMs());
        bytes += chunk.length();
        unreadableNumbers += batch.unreadableNumbers();
        cover(batch.firstDay(), batch.lastDay());
        digest = digest.plus(batch.digest());
    }

    private void describe(String name, String formatName, String fingerprint, long fromMs, long toMs) {
        if (fromMs < firstMs) {
            source = name;
            configuration = fingerprint;
            firstMs = fromMs;
        }
        // Stray bytes before the first record have a damaged format, which gives way to the first real one.
        format = format.isEmpty() || (format.startsWith("damaged") && !formatName.isEmpty()) ? formatName : format;
        lastMs = Math.max(lastMs, toMs);
    }

    public void cover(int fromDay, int toDay) {
        firstDay = Math.min(firstDay, fromDay);
        lastDay = Math.max(lastDay, toDay);
    }

    void add(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        balance.add(in.bytes());
        describe(in.text(), in.text(), in.text(), in.number(), in.number());
        bytes += in.number();
        int fromDay = in.integer();
        int toDay = in.integer();
        cover(fromDay, toDay);
        digest = digest.plus(new CallDigest(in.number(), in.number(), in.number(), in.number()));
        unreadableNumbers += in.number();
        if (in.hasMore()) {
            reach.add(in);
        } else if (fromDay <= toDay) {
            reach.addUnknown(fromDay, toDay);
        }
    }

    public byte[] toBytes() {
        Packer out = new Packer()
                .bytes(balance.toBytes())
                .text(source)
                .text(format)
                .text(configuration)
                .number(firstMs)
                .number(lastMs)
                .number(bytes)
                .number(firstDay)
                .number(lastDay)
                .number(digest.calls())
                .number(digest.names())
                .number(digest.durations())
                .number(digest.seconds())
                .number(unreadableNumbers);
        return reach.pack(out).toBytes();
    }

    /**
     * This load with the counts that a correction has found. The records that it dropped unread are withdrawn.
     *
     * @param reread null if it read none of them
     * @param withdrawing whether the correction withdraws this load
     */
    public Load recounted(@Nullable Load reread, boolean withdrawing, DaySet window) {
        Load result = reread == null ? new Load(id) : reread;
        // A journal that has lost a close does not show that the period had expired when these records came.
        result.reach.retain(window.plus(DaySet.union(reach.days())));
        long dropped = withdrawing ? Math.max(0, balance.read - result.balance.read) : balance.withdrawn;
        result.balance.read += dropped;
        result.balance.withdrawn += dropped;
        if (dropped > 0) {
            result.describe(source, format, configuration, firstMs, lastMs);
            result.cover(firstDay, lastDay);
            result.bytes = bytes;
        }
        return result;
    }

    public boolean isWithdrawn() {
        return balance.withdrawn > 0 && balance.withdrawn == balance.read;
    }

    public String source() {
        return id == LoadDay.BEFORE_LOADS.load() ? "(before loads were counted)" : source;
    }

    /** A format's or a mapping's name. */
    public String format() {
        return format;
    }

    /** The fingerprint in force when its first record came. */
    public String configuration() {
        return configuration;
    }

    /** {@link Times#NONE} if it is not known. */
    public long firstMs() {
        return firstMs == Long.MAX_VALUE ? Times.NONE : firstMs;
    }

    /** As journaled: uncompressed, and without headers. */
    public long bytes() {
        return bytes;
    }

    public long lastMs() {
        return lastMs;
    }

    /** How many of its calls have a number that could not be read. */
    public long unreadableNumbers() {
        return unreadableNumbers;
    }

    public boolean hasDays() {
        return firstDay <= lastDay;
    }

    public int firstDay() {
        return firstDay;
    }

    public int lastDay() {
        return lastDay;
    }

    public CallDigest digest() {
        return digest;
    }
}
