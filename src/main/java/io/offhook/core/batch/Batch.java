package io.offhook.core.batch;

import static java.util.Objects.requireNonNull;

import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.core.book.PackedRows;
import io.offhook.core.book.Place;
import io.offhook.core.identity.Identity;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.Measurement;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.tap.TapReport;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A chunk, decoded and measured: a row of primitives for each record, and one more for each further circuit that an
 * ISUP message bears on. Reused from chunk to chunk.
 *
 * <pre>
 * word  a call                           an event
 * 0     identity, high                   the same
 * 1     identity, low                    the same
 * 2     its {@link CellKey}              the key of its trunk group and day
 * 3     its marks, as in Measurement     its link, its flags and where its setup lies
 * 4     its position in its source       the same
 * 5     where it starts and ends         the same
 * 6     its name, as in Measurement      its {@link PackedEvent}
 * 7     its billed time                  its circuit
 * </pre>
 *
 * A <em>whole row</em> is a plain call but for the chance that a further row of it may come. It has a call's words, with
 * the identity of a row, and its record beside them. To all but the {@link #isWholeRow quick way} it is {@link Detailed}.
 */
public final class Batch {
    /** The lane of a record that concerns no end office's state, which any shard may take. */
    public static final int ANY_LANE = EndOffice.LANES;

    /** The lane of a row that is to be left alone. */
    public static final int NO_LANE = ANY_LANE + 1;

    public static final byte CALL = 0;
    public static final byte EVENT = 1;
    public static final byte EXCEPTION = 2;

    private static final int HIGH = 0;
    private static final int LOW = 1;
    private static final int CELL = 2;
    private static final int MARKS = 3;
    private static final int POSITION = 4;
    private static final int BOUNDS = 5;
    private static final int PACKED = 6;
    private static final int CIRCUIT = 7;
    private static final int TIME = 7;
    private static final int WORDS = 8;
    private static final long TAPPED = 1L << 32;
    private static final long SPARED = 1L << 33;
    private static final int SETUP_SHIFT = 34;

    /** What a row holds if it is neither a plain call nor an event. */
    public sealed interface UnusualRecord {}

    public record Ignored() implements UnusualRecord {}

    public record Refused(Refusal refusal) implements UnusualRecord {}

    /** A call that needs more than adding up: it is unbillable, retail, or part of a long call. */
    public record Detailed(TrunkGroup group, CallRecord call, int day) implements UnusualRecord {}

    /** A tap's report, and its bytes in the chunk. */
    public record Reported(TapReport report, int from, int to) {}

    private final List<Reported> reports = new ArrayList<>();
    private long[] words = new long[0];
    private byte[] kinds = new byte[0];
    private short[] lanes = new short[0];
    private int[] ids = new int[0];
    private @Nullable UnusualRecord[] unusuals = new UnusualRecord[0];
    private @Nullable TrunkGroup[] groups = new TrunkGroup[0];
    private @Nullable CallRecord[] wholeRows = new CallRecord[0];
    private long[] setups = new long[Setup.MOST_WORDS];
    private int setupWords;
    private int size;
    private int records;
    private boolean hasEvents;
    private boolean hasParts;
    private @Nullable Chunk chunk;
    private LoadDay loadDay = new LoadDay(0, 0);
    private final BitSet days = new BitSet();
    private final BitSet earlierSeizureDays = new BitSet();
    private final PackedRows packed = new PackedRows();
    private long firstMs;
    private long lastMs;
    private int lastDayNoted;
    private long unreadable;
    private long calls;

    private long names;
    private long durations;
    private long seconds;

    /** Lets go of the rows' objects, which would otherwise outlive their use until the next chunk. */
    public void clear() {
        Arrays.fill(unusuals, 0, size, null);
        reports.clear();
        size = 0;
        records = 0;
        hasEvents = false;
        hasParts = false;
        setupWords = 0;
        chunk = null;
    }

    void reset(Chunk next) {
        clear();
        chunk = next;
        loadDay = next.loadDay();
        days.clear();
        earlierSeizureDays.clear();
        packed.clear();
        firstMs = Long.MAX_VALUE;
        lastMs = 0;
        lastDayNoted = -1;
        calls = 0;
        unreadable = 0;
        names = 0;
        durations = 0;
        seconds = 0;
    }

    void cutBackTo(int rows, int recordCount) {
        size = rows;
        records = recordCount;
    }

    int addRecord(long position, int from, int to) {
        return addRow(records++, position, (long) from << Integer.SIZE | to);
    }

    /** Another row for the last record. */
    int addFurtherEvent(int eventIndex) {
        return addRow(Arrival.row(records - 1, eventIndex), position(size - 1), words[(size - 1) * WORDS + BOUNDS]);
    }

    private int addRow(int id, long position, long bounds) {
        if (size == lanes.length) {
            grow(Math.max(64, size * 2));
        }
        ids[size] = id;
        words[size * WORDS + POSITION] = position;
        words[size * WORDS + BOUNDS] = bounds;
        return size++;
    }

    private void grow(int rows) {
        words = Arrays.copyOf(words, rows * WORDS);
        kinds = Arrays.copyOf(kinds, rows);
        lanes = Arrays.copyOf(lanes, rows);
        ids = Arrays.copyOf(ids, rows);
        unusuals = Arrays.copyOf(unusuals, rows);
    }

    void setCall(int row, int lane, Measurement measured) {
        set(row, CALL, lane, measured.identityHigh, measured.identityLow, measured.cell, measured.marks);
        words[row * WORDS + PACKED] = measured.name;
        words[row * WORDS + TIME] = measured.ms;
    }

    void setWholeRow(int row, TrunkGroup group, CallRecord call, Measurement measured) {
        if (row >= wholeRows.length) {
            groups = Arrays.copyOf(groups, lanes.length);
            wholeRows = Arrays.copyOf(wholeRows, lanes.length);
        }
        if (wholeRows[row] == null) {
            wholeRows[row] = new CallRecord();
        }
        wholeRow(row).copyFrom(call);
        groups[row] = group;
        unusuals[row] = null;
        hasParts = true;
        long high = Identity.ofRow(measured.identityHigh, call);
        set(row, EXCEPTION, group.office().lane(), high, measured.identityLow, measured.cell, measured.marks);
        words[row * WORDS + PACKED] = measured.name;
        words[row * WORDS + TIME] = measured.ms;
    }

    void setEvent(int row, TrunkGroup group, SupervisionEvent event, int day, long common) {
        long marks = (event.tapped ? TAPPED | Integer.toUnsignedLong(event.link) : 0) | (event.spared ? SPARED : 0);
        if (event.signal.opens()) {
            setups = setupWords + Setup.MOST_WORDS <= setups.length ? setups : Arrays.copyOf(setups, setups.length * 2);
            marks |= (setupWords + 1L) << SETUP_SHIFT;
            setupWords += event.setup.toWords(setups, setupWords);
        }
        set(
                row,
                EVENT,
                group.office().lane(),
                Identity.high(group, event),
                Identity.low(group, event),
                CellKey.of(group, day),
                marks);
        words[row * WORDS + PACKED] = PackedEvent.of(event, common);
        words[row * WORDS + CIRCUIT] = event.circuit;
        hasEvents = true;
    }

    private void set(int row, byte kind, int lane, long high, long low, long cell, long marks) {
        kinds[row] = kind;
        lanes[row] = (short) lane;
        words[row * WORDS + HIGH] = high;
        words[row * WORDS + LOW] = low;
        words[row * WORDS + CELL] = cell;
        words[row * WORDS + MARKS] = marks;
    }

    void setUnusual(int row, int lane, UnusualRecord unusual) {
        kinds[row] = EXCEPTION;
        lanes[row] = (short) lane;
        unusuals[row] = unusual;
        hasParts |= unusual instanceof Detailed detailed && detailed.call.part != CallRecord.Part.WHOLE;
    }

    void noteDay(int day) {
        if (day != lastDayNoted) {
            lastDayNoted = day;
            days.set(day);
        }
    }

    /** Notes when a call was seized and when it may have started to count, or when an event happened. */
    void noteTimes(long fromMs, long toMs) {
        firstMs = Math.min(firstMs, fromMs);
        lastMs = Math.max(lastMs, toMs);
    }

    void noteEarlierSeizure(int day) {
        earlierSeizureDays.set(day);
    }

    /** Adds a call, or the event that opens one, to the {@link CallDigest}. */
    void noteCall(TrunkGroup group, Setup setup, long id, long seizedMs, long lengthMs) {
        long name = (setup.calling * 31 + setup.called) ^ id;
        calls++;
        unreadable += PhoneNumber.isUnreadable(setup.calling) || PhoneNumber.isUnreadable(setup.called) ? 1 : 0;
        names += name == 0 ? 0 : Hashing.high(0, name);
        durations += Hashing.high(group.identityHigh(), lengthMs);
        seconds += seizedMs / 1000;
    }

    public CallDigest digest() {
        return new CallDigest(calls, names, durations, seconds);
    }

    public long unreadableNumbers() {
        return unreadable;
    }

    public LoadDay loadDay() {
        return loadDay;
    }

    /** The days that its calls and events lie on. */
    public IntStream days() {
        return days.stream();
    }

    /** With the days of calls that were seized before midnight, and count from after it. */
    public IntStream daysOfSeizureOrUsage() {
        return IntStream.concat(days.stream(), earlierSeizureDays.stream());
    }

    public long firstMs() {
        return firstMs;
    }

    public long lastMs() {
        return lastMs;
    }

    /** Its call records as the call book stores them, by row. */
    public PackedRows packed() {
        return packed;
    }

    public Place place(long entry, int id, int row) {
        return new Place(entry, id, chunk().source(), position(row), loadDay);
    }

    public int firstDay() {
        return days.isEmpty() ? Integer.MAX_VALUE : days.nextSetBit(0);
    }

    public int lastDay() {
        return days.isEmpty() ? Integer.MIN_VALUE : days.length() - 1;
    }

    public void leave(int row) {
        lanes[row] = NO_LANE;
    }

    /**
     * Makes an event like the further events of a message, which count as records only if they are suspended.
     *
     * @param spared whether it is also kept from its circuit
     */
    public void uncount(int row, boolean spared) {
        words[row * WORDS + PACKED] = PackedEvent.asFurtherEvent(event(row));
        words[row * WORDS + MARKS] |= spared ? SPARED : 0;
    }

    /** The high word of the identity of a row's call record; empty for any other row. */
    public Optional<Long> callIdentity(int row) {
        return kinds[row] == CALL
                ? Optional.of(identityHigh(row))
                : kinds[row] == EXCEPTION && unusual(row) instanceof Detailed detailed
                        ? Optional.of(Identity.high(detailed.group(), detailed.call()))
                        : Optional.empty();
    }

    /** Whether any row is one of the several records that some switches write for a call. */
    public boolean hasPartsOfCalls() {
        return hasParts;
    }

    void addReport(Reported report) {
        reports.add(report);
    }

    public List<Reported> reports() {
        return reports;
    }

    /** How many rows there are. */
    public int size() {
        return size;
    }

    public int records() {
        return records;
    }

    public boolean hasEvents() {
        return hasEvents;
    }

    public Chunk chunk() {
        return requireNonNull(chunk);
    }

    public int lane(int row) {
        return lanes[row];
    }

    public int from(int row) {
        return (int) (words[row * WORDS + BOUNDS] >>> Integer.SIZE);
    }

    public int to(int row) {
        return (int) words[row * WORDS + BOUNDS];
    }

    public long position(int row) {
        return words[row * WORDS + POSITION];
    }

    /** Which of the chunk's records it stands for. */
    public int record(int row) {
        return kinds[row] == EVENT && PackedEvent.role(event(row)) != SupervisionEvent.Role.OWN
                ? Arrival.record(ids[row])
                : ids[row];
    }

    /** The number by which its {@link Arrival} is known within the entry. */
    public int id(int row) {
        return ids[row];
    }

    public byte kind(int row) {
        return kinds[row];
    }

    public UnusualRecord unusual(int row) {
        UnusualRecord unusual = isWholeRow(row)
                ? new Detailed(group(row), wholeRow(row).copy(), CellKey.day(cell(row)))
                : requireNonNull(unusuals[row]);
        if (unusual instanceof Detailed detailed && !packed.isEmpty()) {
            packed.lendId(row, detailed.call);
        }
        return unusual;
    }

    public boolean isWholeRow(int row) {
        return kinds[row] == EXCEPTION && unusuals[row] == null;
    }

    /** It is overwritten by the next chunk. */
    public CallRecord wholeRow(int row) {
        return requireNonNull(wholeRows[row]);
    }

    /** The trunk group of a whole row, as its switch has it. */
    public TrunkGroup group(int row) {
        return requireNonNull(groups[row]);
    }

    public long identityHigh(int row) {
        return words[row * WORDS + HIGH];
    }

    public long identityLow(int row) {
        return words[row * WORDS + LOW];
    }

    public long cell(int row) {
        return words[row * WORDS + CELL];
    }

    public long marks(int row) {
        return words[row * WORDS + MARKS];
    }

    public long event(int row) {
        return words[row * WORDS + PACKED];
    }

    public long name(int row) {
        return words[row * WORDS + PACKED];
    }

    public long ms(int row) {
        return words[row * WORDS + TIME];
    }

    public void readSetup(int row, Setup into) {
        into.fromWords(setups, (int) (marks(row) >>> SETUP_SHIFT) - 1);
    }

    public long circuit(int row) {
        return words[row * WORDS + CIRCUIT];
    }

    public boolean isTapped(int row) {
        return (marks(row) & TAPPED) != 0;
    }

    public boolean opensCall(int row) {
        return kinds[row] == EVENT && marks(row) >>> SETUP_SHIFT != 0;
    }

    /** 1 for an event that opens a call, and 0 for any other, to be counted without a branch. */
    public int opensCallAsNumber(int row) {
        return Long.signum(marks(row) >>> SETUP_SHIFT);
    }

    public boolean isSpared(int row) {
        return (marks(row) & SPARED) != 0;
    }

    /** Reads the ends of a record, to bring it into the cache. */
    public long touchRecord(int row) {
        byte[] bytes = chunk().bytes();
        return (long) bytes[from(row)] + bytes[to(row) - 1];
    }

    /** Keeps an event's record, or its place if that is enough, and gives its handle. */
    public long keep(int row, int id, PendingRecords in) {
        int setupAt = (int) (marks(row) >>> SETUP_SHIFT) - 1;
        byte[] bytes = chunk().bytes();
        long held = PendingRecords.NONE;
        if (in.takesPlaces() && !SupervisionEvent.isDialog(circuit(row))) {
            held = in.keepPlace(id, position(row), isTapped(row), (int) marks(row), setups, setupAt);
        }
        return held == PendingRecords.NONE
                ? in.keep(id, position(row), bytes, from(row), to(row), isTapped(row), setups, setupAt)
                : held;
    }

    public Origin origin(int row) {
        return chunk().origin(position(row), from(row), to(row));
    }
}
