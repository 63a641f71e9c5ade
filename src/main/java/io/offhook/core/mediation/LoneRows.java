package io.offhook.core.mediation;

import io.offhook.core.identity.SeenIdentities;
import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the calls that are whole in one row, in case a second row comes. Few ever get one, so they are only appended to
 * blocks. When a row comes near one with its id, that one is moved to the key of its id, where the {@link CallJoiner}
 * looks. {@link CallKeys} has the keys.
 *
 * <p>The {@link IdIndex} that finds them is not stored. It takes in an office's day from the store when first asked
 * about it, so corrections, expiry and clusters need only move the keys.
 *
 * <pre>
 * a block   the fingerprint of the configuration that its rows were posted under, then the rows
 * a place   bits 0-13 a row's offset   14-37 its block's number   38-41 the last bits of the day that it is filed under
 * </pre>
 */
public final class LoneRows {
    private static final String BLOCKS = "rows/";
    private static final int OFFSET_BITS = 14;
    private static final int DAY_BITS = 4;
    private static final int NUMBER_BITS = IdIndex.PLACE_BITS - OFFSET_BITS - DAY_BITS;
    private static final int ID_DIGITS = 16;

    /** A block is stored once it is this long. The row that takes it there still fits a buffer of the next power of two. */
    private static final int FULL_BYTES = (1 << OFFSET_BITS) - 400;

    /** Rows in no order keep a block open for each office and day. */
    private static final int MOST_OPEN_BYTES = 4 << 20;

    /** The index starts afresh after this many more claims than it took in, which frees the disk of days gone cold. */
    private static final long CLAIMS_PER_INDEX = 32_000_000;

    private final Store store;
    private final Supplier<SeenIdentities> scratch;
    private final Map<String, Office> offices = new HashMap<>();

    /** The same, by each name that a configuration has spelled them with. */
    private final Map<String, Office> officesByName = new HashMap<>();

    private final Set<Block> open = new LinkedHashSet<>();
    private @Nullable IdIndex index;
    private long claimsLeft = CLAIMS_PER_INDEX;
    private int openBytes;

    private static final class Office {
        final String step;
        final long hash;
        final BitSet indexedDays = new BitSet();
        final Map<Integer, Block> nextBlocks = new HashMap<>();

        @Nullable
        Block lastUsed;

        Office(String step) {
            this.step = step;
            this.hash = Hashing.high(step);
        }

        Block nextBlock(int day) {
            if (lastUsed == null || lastUsed.day != day) {
                lastUsed = nextBlocks.computeIfAbsent(day, first -> new Block(this, first));
            }
            return lastUsed;
        }

        String keyOfBlock(int day, int number) {
            return CallKeys.prefix(day, step) + BLOCKS + Store.step(number);
        }
    }

    /** The block that a day's rows are being added to. */
    private static final class Block {
        final Office office;
        final int day;
        int number;
        String configuration = "";
        Packer bytes = new Packer(0);

        Block(Office office, int day) {
            this.office = office;
            this.day = day;
        }
    }

    /** @param scratch gives an empty set of identities, in place of the last that it gave */
    public LoneRows(Store store, Supplier<SeenIdentities> scratch) {
        this.store = store;
        this.scratch = scratch;
    }

    /** Adds a row if no call with its id is near, and says whether it did. */
    boolean offer(TrunkGroup group, CallRecord row, long ms, YearMonth period, String configuration) {
        Office office = indexedNear(group, row);
        IdIndex slots = index().of(office.hash, CallKeys.id(group, row), row);
        Block block = office.nextBlock(CallKeys.day(row, row.seizedMs));
        if (!slots.isFree() || (block.number + 1) >>> NUMBER_BITS != 0) {
            return false;
        }
        if (block.bytes.size() >= FULL_BYTES || !block.configuration.equals(configuration)) {
            store(block);
            block.configuration = configuration;
        }
        int before = block.bytes.size();
        if (before == 0) {
            block.bytes.text(configuration);
            open.add(block);
        }
        slots.claim(place(block.day, block.number, block.bytes.size()));
        claimsLeft--;
        LoneRow.pack(block.bytes, block.day, group.name(), row, ms, period);
        openBytes += block.bytes.size() - before;
        if (openBytes > MOST_OPEN_BYTES) {
            storeAll();
        }
        return true;
    }

    /** Moves every lone row that may be one call with another row to the key of their id. */
    void moveNear(TrunkGroup group, CallRecord row) {
        Office office = indexedNear(group, row);
        index().of(office.hash, CallKeys.id(group, row), row).forEachLoneRow((slotDay, place) -> {
            int day = slotDay - lowBits(slotDay - (place >>> (OFFSET_BITS + NUMBER_BITS)), DAY_BITS);
            int number = lowBits(place >>> OFFSET_BITS, NUMBER_BITS);
            Block next = office.nextBlock(day);
            byte[] block = number == next.number ? next.bytes.toBytes() : store.get(office.keyOfBlock(day, number));
            // A day that has expired since it was indexed has no blocks any more.
            if (block != null) {
                move(office, day, number, block, lowBits(place, OFFSET_BITS));
            }
        });
    }

    /** Notes a call that has been filed under the key of a row's id, so that no row near it is taken to be alone. */
    void onFiled(TrunkGroup group, CallRecord row, CallRecord call) {
        index().of(office(group).hash, CallKeys.id(group, row), call).claim(IdIndex.UNDER_ITS_KEY);
        claimsLeft--;
    }

    /** Stores the rows that are only on the heap. */
    public void flush() {
        storeAll();
        if (claimsLeft < 0) {
            offices.clear();
            officesByName.clear();
            index = null;
            claimsLeft = CLAIMS_PER_INDEX;
        }
    }

    private void storeAll() {
        for (Block block : open) {
            store(block);
            block.bytes = new Packer(0);
        }
        open.clear();
    }

    private void store(Block block) {
        if (block.bytes.size() > 0) {
            store.put(block.office.keyOfBlock(block.day, block.number++), block.bytes.toBytes());
            openBytes -= block.bytes.size();
            block.bytes.clear();
        }
    }

    private void move(Office office, int day, int number, byte[] block, int offset) {
        String moved = office.keyOfBlock(day, number) + "/" + offset;
        if (store.get(moved) == null) {
            LoneRow lone = LoneRow.unpack(new Unpacker(block, offset), day);
            String key = CallKeys.of(day, office.step, CallKeys.id(office.step, lone), lone.row());
            List<JoinedCall> filed = JoinedCall.read(store, key);
            filed.add(lone.asJoined(new Unpacker(block).text()));
            JoinedCall.write(store, key, filed);
            store.put(moved, new byte[0]);
        }
    }

    private Office indexedNear(TrunkGroup group, CallRecord row) {
        Office office = office(group);
        int lastDay = CallKeys.lastDayNear(row);
        for (int day = office.indexedDays.nextClearBit(CallKeys.firstDayNear(row)); day <= lastDay; ) {
            indexDay(office, day);
            day = office.indexedDays.nextClearBit(day);
        }
        return office;
    }

    private void indexDay(Office office, int day) {
        office.indexedDays.set(day);
        String prefix = CallKeys.prefix(day, office.step);
        store.forEach(prefix, (key, value) -> {
            String name = key.substring(prefix.length());
            if (name.startsWith(BLOCKS) && name.lastIndexOf('/') < BLOCKS.length()) {
                indexBlock(office, day, (int) HexFormat.fromHexDigitsToLong(name.substring(BLOCKS.length())), value);
            } else if (name.length() == 2 * ID_DIGITS && !name.startsWith(BLOCKS)) {
                long id = HexFormat.fromHexDigitsToLong(name, 0, ID_DIGITS);
                for (JoinedCall call : new Unpacker(value).list(JoinedCall::unpack)) {
                    index().of(office.hash, id, call.call()).claim(IdIndex.UNDER_ITS_KEY);
                    claimsLeft++;
                }
            }
        });
    }

    private void indexBlock(Office office, int day, int number, byte[] block) {
        office.nextBlock(day).number = number + 1;
        Unpacker in = new Unpacker(block);
        for (in.text(); in.hasMore(); claimsLeft++) {
            int offset = in.offset();
            LoneRow lone = LoneRow.unpack(in, day);
            IdIndex slots = index().of(office.hash, CallKeys.id(office.step, lone), lone.row());
            if (slots.isFree()) {
                slots.claim(place(day, number, offset));
            } else {
                move(office, day, number, block, offset);
                slots.claim(IdIndex.UNDER_ITS_KEY);
            }
        }
    }

    private Office office(TrunkGroup group) {
        Office known = officesByName.get(group.office().name());
        if (known == null) {
            known = offices.computeIfAbsent(CallKeys.step(group.office()), Office::new);
            officesByName.put(group.office().name(), known);
        }
        return known;
    }

    private IdIndex index() {
        if (index == null) {
            index = new IdIndex(scratch.get());
        }
        return index;
    }

    /** A block starts with its configuration, so no row's place is {@link IdIndex#UNDER_ITS_KEY}. */
    private static long place(int day, int number, int offset) {
        return ((long) lowBits(day, DAY_BITS) << NUMBER_BITS | number) << OFFSET_BITS | offset;
    }

    private static int lowBits(long value, int count) {
        return (int) value & ((1 << count) - 1);
    }
}
