package io.offhook.core.suspense;

import static java.util.Comparator.comparingLong;

import io.offhook.core.batch.Batch;
import io.offhook.core.batch.CallDigest;
import io.offhook.core.period.DaySet;
import io.offhook.core.state.KeyKind;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;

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

    /** Its settled records again, by their day, so that a correction can count some days anew and leave the others. */
    private final NavigableMap<Integer, Balance> settledByDay = new TreeMap<>();

    private int dayAtHand = Integer.MIN_VALUE;
    private Balance settledAtHand = new Balance();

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

    void settle(int day, Outcome outcome, long records) {
        balance.pending -= records;
        balance.outcomes[outcome.ordinal()] += records;
        settledOn(day).outcomes[outcome.ordinal()] += records;
    }

    /** With a count of -1, the record is pending again. */
    void suspend(Refusal refusal, int count) {
        settle(refusal.day(), Outcome.SUSPENDED, count);
        balance.reasons[refusal.reason().ordinal()] += count;
        settledOn(refusal.day()).reasons[refusal.reason().ordinal()] += count;
    }

    void writeOff(int day) {
        balance.pending--;
        balance.writtenOff++;
        settledOn(day).writtenOff++;
    }

    private Balance settledOn(int day) {
        if (day != dayAtHand) {
            dayAtHand = day;
            settledAtHand = settledByDay.computeIfAbsent(day, any -> new Balance());
        }
        return settledAtHand;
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
        reach.add(in);
        for (int left = in.integer(); left > 0; left--) {
            settledOn(in.integer()).add(in.bytes());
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
        return reach.pack(out)
                .list(
                        settledByDay.entrySet(),
                        (day, each) ->
                                each.number(day.getKey()).bytes(day.getValue().toBytes()))
                .toBytes();
    }

    /**
     * This load with what a correction has found.
     *
     * @param reread what it made of the entries that it read
     * @param reworked the days whose counts it replaces
     * @param isWhole whether it read all the entries, and so knows all else about the load too
     */
    public Load recounted(Load reread, IntPredicate reworked, boolean isWhole, DaySet window) {
        Load result = new Load(id);
        result.add((isWhole ? reread : this).toBytes());
        // A journal that has lost a close does not show that the period had expired when these records came.
        result.reach.retain(window.plus(reach.days()));
        result.settledByDay.clear();
        result.dayAtHand = Integer.MIN_VALUE;
        result.balance.add(result.balance, -1);
        settledByDay.forEach((day, settled) -> result.addSettled(day, settled, !reworked.test(day)));
        reread.settledByDay.forEach((day, settled) -> result.addSettled(day, settled, reworked.test(day)));
        result.balance.pending = reread.balance.pending;
        return result.withdrawing(balance.withdrawn, this);
    }

    /** This load once it is withdrawn. It keeps only what has come since the withdrawal began. */
    public Load withdrawn(Load since) {
        return since.withdrawing(Math.max(0, balance.read - since.balance.read), this);
    }

    /** This load as it is counted, with the days and entries that a reading of its journal has found. */
    public Load placedAs(Load reread) {
        Load result = recounted(reread, day -> true, false, DaySet.ALL);
        result.reach.add(new Unpacker(reread.reach.pack(new Packer()).toBytes()));
        // Whatever the reading counted otherwise belongs to no day.
        Balance rest = result.settledOn(Refusal.NO_DAY);
        rest.add(balance, 1);
        rest.add(result.balance, -1);
        result.balance.add(result.balance, -1);
        result.balance.add(balance, 1);
        rest.read = 0;
        rest.pending = 0;
        rest.withdrawn = 0;
        return result;
    }

    private void addSettled(int day, Balance settled, boolean wanted) {
        if (wanted) {
            settledOn(day).add(settled, 1);
            balance.add(settled, 1);
        }
    }

    private Load withdrawing(long records, Load before) {
        balance.withdrawn = records;
        balance.read = balance.settled() + balance.pending + records;
        if (records > 0) {
            describe(before.source, before.format, before.configuration, before.firstMs, before.lastMs);
            cover(before.firstDay, before.lastDay);
            bytes = before.bytes;
        }
        return this;
    }

    public long recordsOn(DaySet days) {
        return settledByDay.entrySet().stream()
                .filter(day -> days.has(day.getKey()))
                .mapToLong(day -> day.getValue().settled())
                .sum();
    }

    public boolean isWithdrawn() {
        return balance.withdrawn > 0 && balance.withdrawn == balance.read;
    }

    public String source() {
        return source;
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
