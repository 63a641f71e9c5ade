package io.offhook.core.assembly.circuit;

import static java.util.Objects.requireNonNull;

import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Times;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Circuits as rows of longs, with a cursor on one of them. A circuit's events are one list: first those of its open
 * call, then those that wait in the reorder window, each as a {@link PackedEvent} and its handle in {@link PendingRecords}.
 *
 * <pre>
 * 0  the circuit's number                      4  the time of the last event applied
 * 1  its trunk's number, stage and flags       5  its {@link LastCall}
 * 2  when its last event arrived               6  its {@link IdleReset}; in SIP, its ended requests
 * 3  that, in quiet time                       7  the list: bits 0-27 its start, 28-55 its length, 56-63 the call's part
 * 8  seven events; a longer list has an array of its own
 * </pre>
 */
public final class CircuitRows {
    /** The size of the call's part has eight bits. */
    public static final int MOST_CALL_EVENTS = 255;

    static final int IN_USE = 1;
    static final int CHANGED = 2;

    /** An event of its open call came too late to be applied. */
    public static final int INCOMPLETE = 4;

    /**
     * The row is in the list of changed rows. The mark stays when the row is given to another circuit, so that it is
     * not listed twice.
     */
    static final int LISTED = 8;

    private static final int OWN_ARRAY = 16;

    private static final int STAGE_SHIFT = 8;
    private static final long STAGE = 0x1FL << STAGE_SHIFT;

    static final int CIRCUIT = 0;
    static final int TRUNK = 1;
    static final int HEARD = 2;
    static final int HEARD_QUIET = 3;
    static final int APPLIED = 4;
    private static final int LAST_CALL = 5;
    private static final int IDLE_RESET = 6;
    static final int LIST = 7;
    static final int EVENTS = 8;
    static final int INLINE_EVENTS = 7;
    private static final int WORDS = EVENTS + 2 * INLINE_EVENTS;
    private static final int SIZE_SHIFT = 28;
    private static final int CALL_SHIFT = 56;
    private static final int COUNT_MASK = (1 << SIZE_SHIFT) - 1;
    private static final int PAGE_BITS = 8;
    private static final int PAGE_ROWS = 1 << PAGE_BITS;

    private final Map<Integer, long[]> longLists = new HashMap<>();
    private final Map<Integer, Refusal> lastRefusals = new HashMap<>();
    private long[][] pages = new long[0][];
    private int rows;

    private int slot;
    private long[] page = new long[0];
    private int at;
    private long[] list = page;
    private int listAt;
    private int first;
    private int size;
    private int callSize;

    int count() {
        return rows;
    }

    int add() {
        int number = rows >>> PAGE_BITS;
        pages = number < pages.length ? pages : Arrays.copyOf(pages, number * 2 + 1);
        if (pages[number] == null) {
            pages[number] = new long[PAGE_ROWS * WORDS];
        }
        return rows++;
    }

    void start(int row, TrunkState trunk, long circuit) {
        clear(row);
        page[at + CIRCUIT] = circuit;
        page[at + TRUNK] |= (long) trunk.number << Integer.SIZE | IN_USE;
        page[at + APPLIED] = Times.NONE;
    }

    void clear(int row) {
        moveTo(row);
        if (has(OWN_ARRAY)) {
            longLists.remove(row);
        }
        setLastCall(LastCall.NONE, null);
        boolean listed = has(LISTED);
        Arrays.fill(page, at, at + EVENTS, 0);
        set(LISTED, listed);
        moveTo(row);
    }

    boolean is(int row, TrunkState trunk, long circuit) {
        return word(row, CIRCUIT) == circuit && trunk(word(row, TRUNK)) == trunk.number;
    }

    /** Reads a whole row, to bring it into the cache. */
    public long touch(int row) {
        long[] rowPage = page(row);
        int start = offset(row);
        return rowPage[start]
                + rowPage[start + LIST]
                + rowPage[start + EVENTS + INLINE_EVENTS]
                + rowPage[start + WORDS - 1];
    }

    /** The handle of a row's first event; {@link PendingRecords#NONE} if it has none, or too many to lie in the row. */
    public long firstHeld(int row) {
        return eventsInRow(row) == 0 ? PendingRecords.NONE : heldInRow(row, 0);
    }

    /** Adds the handles of a row's events to an array, unless they are too many to lie in the row, and gives its new count. */
    int copyHandles(int row, long[] handles, int count) {
        int events = eventsInRow(row);
        for (int i = 0; i < events; i++) {
            handles[count + i] = heldInRow(row, i);
        }
        return count + events;
    }

    private int eventsInRow(int row) {
        return (word(row, TRUNK) & OWN_ARRAY) == 0 ? size(word(row, LIST)) : 0;
    }

    private long heldInRow(int row, int index) {
        return word(row, EVENTS + 2 * (((int) word(row, LIST) & COUNT_MASK) + index) + 1);
    }

    boolean hasWaiting(int row) {
        return size(word(row, LIST)) > callSize(word(row, LIST));
    }

    private long word(int row, int word) {
        return page(row)[offset(row) + word];
    }

    long[] page(int row) {
        return pages[row >>> PAGE_BITS];
    }

    static int offset(int row) {
        return (row & (PAGE_ROWS - 1)) * WORDS;
    }

    static int trunk(long marks) {
        return (int) (marks >>> Integer.SIZE);
    }

    static int stage(long marks) {
        return (int) (marks & STAGE) >>> STAGE_SHIFT;
    }

    static long withStage(long marks, int stage) {
        return (marks & ~STAGE) | (long) stage << STAGE_SHIFT;
    }

    static int size(long counts) {
        return (int) (counts >>> SIZE_SHIFT) & COUNT_MASK;
    }

    static int callSize(long counts) {
        return (int) (counts >>> CALL_SHIFT);
    }

    static long counts(int start, int size, int callSize) {
        return (long) callSize << CALL_SHIFT | (long) size << SIZE_SHIFT | start;
    }

    public void moveTo(int row) {
        slot = row;
        long[] rowPage = page(row);
        page = rowPage;
        at = offset(row);
        boolean own = has(OWN_ARRAY);
        list = own ? requireNonNull(longLists.get(row)) : rowPage;
        listAt = own ? 0 : at + EVENTS;
        long counts = rowPage[at + LIST];
        first = listAt + 2 * ((int) counts & COUNT_MASK);
        size = size(counts);
        callSize = callSize(counts);
    }

    int row() {
        return slot;
    }

    public long circuit() {
        return page[at + CIRCUIT];
    }

    public int trunk() {
        return trunk(page[at + TRUNK]);
    }

    public boolean has(int flag) {
        return (page[at + TRUNK] & flag) != 0;
    }

    public void set(int flag, boolean value) {
        page[at + TRUNK] = value ? page[at + TRUNK] | flag : page[at + TRUNK] & ~(long) flag;
    }

    /** As in {@link OrdinaryOrder}. */
    void setStage(int stage) {
        page[at + TRUNK] = withStage(page[at + TRUNK], stage);
    }

    public long heardMs() {
        return page[at + HEARD];
    }

    long heardQuietMs() {
        return page[at + HEARD_QUIET];
    }

    public void setHeard(long nowMs, long quietMs) {
        page[at + HEARD] = nowMs;
        page[at + HEARD_QUIET] = quietMs;
    }

    public long appliedMs() {
        return page[at + APPLIED];
    }

    public void setAppliedMs(long timeMs) {
        page[at + APPLIED] = timeMs;
    }

    public long idleReset() {
        return page[at + IDLE_RESET];
    }

    public void setIdleReset(long reset) {
        page[at + IDLE_RESET] = reset;
    }

    public long lastCall() {
        return page[at + LAST_CALL];
    }

    /** Why the last call was suspended, if it was. */
    @Nullable
    public Refusal lastRefusal() {
        return LastCall.outcome(lastCall()) == Outcome.SUSPENDED ? lastRefusals.get(slot) : null;
    }

    public void setLastCall(long lastCall, @Nullable Refusal refusal) {
        if (refusal != null) {
            lastRefusals.put(slot, refusal);
        } else if (LastCall.outcome(lastCall()) == Outcome.SUSPENDED) {
            lastRefusals.remove(slot);
        }
        page[at + LAST_CALL] = lastCall;
    }

    public int size() {
        return size;
    }

    /** How many events belong to the open call; 0 on an idle circuit. It is also the index of the first that waits. */
    public int callSize() {
        return callSize;
    }

    public long event(int index) {
        return list[first + 2 * index];
    }

    public long timeMs(int index) {
        return PackedEvent.timeMs(event(index));
    }

    public void setEvent(int index, long event) {
        list[first + 2 * index] = event;
    }

    public long held(int index) {
        return list[first + 2 * index + 1];
    }

    void setHeld(int index, long held) {
        list[first + 2 * index + 1] = held;
    }

    /** Puts an event among those that wait, behind all that are no later. */
    public void addWaiting(long event, long held) {
        int index = size;
        while (index > callSize && timeMs(index - 1) > PackedEvent.timeMs(event)) {
            index--;
        }
        insert(index, event, held);
    }

    void insert(int index, long event, long held) {
        if (first + 2 * size == (has(OWN_ARRAY) ? list.length : at + WORDS)) {
            makeRoom();
        }
        int place = first + 2 * index;
        if (index < size) {
            System.arraycopy(list, place, list, place + 2, 2 * (size - index));
        }
        list[place] = event;
        list[place + 1] = held;
        size++;
        storeCounts();
    }

    private void makeRoom() {
        long[] from = list;
        if (size >= INLINE_EVENTS || has(OWN_ARRAY)) {
            list = new long[4 * size + 2];
            listAt = 0;
            longLists.put(slot, list);
            set(OWN_ARRAY, true);
        }
        System.arraycopy(from, first, list, listAt, 2 * size);
        first = listAt;
    }

    /** Moves an event to an earlier place in the list. */
    public void bringForward(int index, int to) {
        if (index > to) {
            long event = event(index);
            long held = held(index);
            System.arraycopy(list, first + 2 * to, list, first + 2 * to + 2, 2 * (index - to));
            list[first + 2 * to] = event;
            list[first + 2 * to + 1] = held;
        }
    }

    /** Makes the first event that waits part of the call. */
    public void extendCall() {
        callSize++;
        storeCounts();
    }

    /** Says how many of the events, as they now lie, belong to the open call. */
    public void setCallSize(int events) {
        callSize = events;
        storeCounts();
    }

    /** Whether the first event that waits is earlier than a time. */
    public boolean isDue(long timeMs) {
        return callSize < size && timeMs(callSize) < timeMs;
    }

    public void remove(int index) {
        bringForward(index, 0);
        callSize -= index < callSize ? 1 : 0;
        dropFirst(1);
    }

    public void removeCall() {
        int count = callSize;
        callSize = 0;
        dropFirst(count);
    }

    private void dropFirst(int count) {
        first += 2 * count;
        size -= count;
        if (size <= 1) {
            moveHome();
        } else {
            storeCounts();
        }
    }

    /** Moves a list of events that is short enough back to the front of its row. */
    void moveHome() {
        for (int i = 0; i < 2 * size; i++) {
            page[at + EVENTS + i] = list[first + i];
        }
        if (has(OWN_ARRAY)) {
            longLists.remove(slot);
            set(OWN_ARRAY, false);
            list = page;
        }
        listAt = at + EVENTS;
        first = listAt;
        storeCounts();
    }

    private void storeCounts() {
        page[at + LIST] = counts((first - listAt) >>> 1, size, callSize);
    }
}
