package io.offhook.core.billing;

import io.offhook.config.Adjustments;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.period.Periods;
import io.offhook.core.state.KeyKind;
import io.offhook.model.tariff.Bucket;
import io.offhook.store.Gzip;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.store.WriteOnlyStore;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * All that a close came to, as the journal has it: the period's bills, and named documents such as its statements. A period
 * is <em>sealed</em> once this is stored, and from then on nothing of it is worked out again.
 *
 * <pre>
 * result/PERIOD/TIME OF CLOSE/ATTEMPT/DOCUMENT/N   a piece of a document
 * result/PERIOD/TIME OF CLOSE                      the seal, which comes last. It names the attempt that stands and its number of pieces
 * </pre>
 *
 * The bills keep their own keys, where they replace those that the shards froze. A reopened period no longer has that
 * time of close, so its result is void.
 */
public final class ClosedResult {
    private static final String OFFICES = "offices";
    private static final String ADJUSTMENTS = "adjustments";
    private static final String SIGNALING = "bill with signaling of ";

    private final Store store;
    private final YearMonth period;
    private final String attemptPrefix;

    private ClosedResult(Store store, YearMonth period, String attemptPrefix) {
        this.store = store;
        this.period = period;
        this.attemptPrefix = attemptPrefix;
    }

    /** Empty unless the period is closed and sealed. */
    public static Optional<ClosedResult> of(Store store, Periods periods, YearMonth period) {
        return periods.closure(period).flatMap(closure -> of(store, closure));
    }

    private static Optional<ClosedResult> of(Store store, Periods.Closure closure) {
        return Optional.ofNullable(store.get(sealKey(closure)))
                .map(seal -> new ClosedResult(store, closure.period(), new Unpacker(seal).text()));
    }

    private static String sealKey(Periods.Closure closure) {
        return KeyKind.RESULT.prefix() + closure.period() + "/" + Store.step(closure.closedMs());
    }

    public <T> Optional<T> read(String document, Function<Unpacker, T> unpack) {
        Packer whole = new Packer();
        store.forEach(attemptPrefix + Store.step(document) + "/", (key, piece) -> whole.raw(piece, 0, piece.length));
        return whole.size() == 0 ? Optional.empty() : Optional.of(unpack.apply(new Unpacker(whole.toBytes())));
    }

    /** Empty if the end office's bill has no signaling charges. */
    public Optional<Bill> billWithSignaling(String endOffice) {
        return read(SIGNALING + Bill.key(period, endOffice), in -> Bill.parse(in.bytes()));
    }

    public List<Adjustments.Row> adjustments() {
        return read(ADJUSTMENTS, in -> in.list(this::unpackAdjustment)).orElseThrow();
    }

    private Adjustments.Row unpackAdjustment(Unpacker in) {
        return new Adjustments.Row(
                period,
                in.integer(),
                new BigDecimal(in.text()),
                in.text(),
                in.text(),
                in.flag() ? in.choice(Bucket.values()) : null,
                in.text());
    }

    private static void pack(Adjustments.Row row, Packer out) {
        out.number(row.carrier())
                .text(row.amount().toString())
                .text(row.reason())
                .text(row.state());
        out.flag(row.bucket() != null);
        Optional.ofNullable(row.bucket()).ifPresent(out::choice);
        out.text(row.place());
    }

    /**
     * Stores a part that a {@link Writer} made. Of several attempts at one result, the first to be finished stands.
     *
     * @param isOwn which keys and values this shard writes
     */
    public static void take(Store store, Periods.Closure closure, byte[] part, BiPredicate<String, byte[]> isOwn) {
        if (of(store, closure).isPresent()) {
            return;
        }
        for (Unpacker in = new Unpacker(Gzip.expanded(part)); in.flag(); ) {
            String key = in.text();
            byte[] value = in.bytes();
            if (isOwn.test(key, value)) {
                if (key.equals(sealKey(closure))) {
                    sealIfWhole(store, closure, value);
                } else {
                    store.put(key, value);
                }
            }
        }
    }

    /** A part is missing if its journal entry was damaged and given up. The server then makes another attempt. */
    private static void sealIfWhole(Store store, Periods.Closure closure, byte[] seal) {
        Unpacker in = new Unpacker(seal);
        ClosedResult result = new ClosedResult(store, closure.period(), in.text());
        List<String> own = new ArrayList<>();
        List<String> ofOtherAttempts = new ArrayList<>();
        store.forEach(
                sealKey(closure) + "/",
                (key, piece) -> (key.startsWith(result.attemptPrefix) ? own : ofOtherAttempts).add(key));
        if (own.size() == in.integer()) {
            ofOtherAttempts.forEach(store::delete);
            result.emptyOtherBills();
            store.put(sealKey(closure), seal);
        }
    }

    /** A replay under other rules may have frozen a bill for an end office that had none. */
    private void emptyOtherBills() {
        Set<String> billed =
                Set.copyOf(read(OFFICES, in -> in.list(Unpacker::text)).orElseThrow());
        UsageIndex.offices(store, period).stream()
                .filter(office -> !billed.contains(Bill.key(period, office)))
                .forEach(office -> Bill.EMPTY.freeze(store, period, office));
    }

    /** Cuts one attempt at a result into parts, each of which fits a journal entry. */
    public static final class Writer {
        private static final int PIECE_BYTES = 1 << 20;
        private static final int PART_BYTES = 4 << 20;

        private final Periods.Closure closure;
        private final String attemptPrefix;
        private final Consumer<byte[]> parts;
        private final Packer part = new Packer();
        private final Store values = new WriteOnlyStore(this::put);
        private final List<String> billKeys = new ArrayList<>();
        private int pieces;

        public Writer(Periods.Closure closure, long attempt, Consumer<byte[]> parts) {
            this.closure = closure;
            this.attemptPrefix = sealKey(closure) + "/" + Store.step(attempt) + "/";
            this.parts = parts;
        }

        public void add(String document, Packer content) {
            byte[] bytes = content.toBytes();
            for (int from = 0; from < bytes.length; from += PIECE_BYTES) {
                pieces++;
                put(
                        attemptPrefix + Store.step(document) + "/" + Store.step(from),
                        Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + PIECE_BYTES)));
            }
        }

        public void addBill(String endOffice, Bill frozen, Bill withSignaling) {
            String key = Bill.key(closure.period(), endOffice);
            billKeys.add(key);
            UsageIndex.add(values, closure.period(), endOffice);
            frozen.freeze(values, closure.period(), endOffice);
            if (!withSignaling.equals(frozen)) {
                add(SIGNALING + key, new Packer().bytes(withSignaling.toBytes()));
            }
        }

        public void addAdjustments(List<Adjustments.Row> rows) {
            add(ADJUSTMENTS, new Packer().list(rows, ClosedResult::pack));
        }

        /** The seal has a part of its own, so that every shard has stored the rest before any finds it. */
        public void seal() {
            add(OFFICES, new Packer().texts(billKeys));
            endPart();
            put(
                    sealKey(closure),
                    new Packer().text(attemptPrefix).number(pieces).toBytes());
            endPart();
        }

        private void put(String key, byte[] value) {
            if (part.size() >= PART_BYTES) {
                endPart();
            }
            part.flag(true).text(key).bytes(value);
        }

        /** Hands on what has been added since the last part, even if that is nothing. */
        public void endPart() {
            parts.accept(Gzip.compressed(part.flag(false).toBytes()));
            part.clear();
        }
    }
}
