package io.offhook.report.compare;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * Reads records by name and then time, and gives each call once. A whole record comes before any parts of the same call. Parts
 * that take each other back leave nothing. Records that disagree on a call's length are all given, so that one shows as unmatched.
 */
final class SortedCalls {
    static final Comparator<Call> ORDER = (one, other) -> {
        int byName = Call.BY_NAME.compare(one, other);
        return byName != 0
                ? byName
                : one.seizedMs() != other.seizedMs()
                        ? Long.compare(one.seizedMs(), other.seizedMs())
                        : Long.compare(one.identity(), other.identity());
    };

    private final SpillFile.Items<Call> records;
    private @Nullable Call unread;

    /** What the records of one identity have come to so far. */
    private @Nullable Call joined;

    private boolean isTakenBack;
    private long lastRecordMs;
    private @Nullable Call first;

    SortedCalls(SpillFile.Items<Call> records) {
        this.records = records;
        this.unread = records.next();
        this.first = readCall();
    }

    /** A call with the first name that either has left, or null if both are at their end. */
    static @Nullable Call firstName(SortedCalls one, SortedCalls other) {
        return other.first == null || (one.first != null && Call.BY_NAME.compare(one.first, other.first) <= 0)
                ? one.first
                : other.first;
    }

    boolean isAt(Call name) {
        return first != null && Call.BY_NAME.compare(first, name) == 0;
    }

    /** Takes the next call, unless it has another name. */
    @Nullable
    Call take(Call name) {
        if (!isAt(name)) {
            return null;
        }
        Call taken = first;
        first = readCall();
        return taken;
    }

    private @Nullable Call readCall() {
        while (unread != null || joined != null) {
            if (joined != null && (unread == null || unread.identity() != joined.identity())) {
                Call call = joined;
                boolean stands = call.ms() > 0 || !isTakenBack;
                joined = null;
                isTakenBack = false;
                if (stands) {
                    return call;
                }
            } else if (unread != null) {
                Call next = unread;
                boolean disagrees = joined != null
                        && !joined.isPart()
                        && !next.isPart()
                        && next.ms() != joined.ms()
                        && next.ms() != lastRecordMs;
                join(next);
                unread = records.next();
                if (disagrees) {
                    return next;
                }
            }
        }
        return null;
    }

    private void join(Call next) {
        isTakenBack |= next.ms() < 0;
        lastRecordMs = next.ms();
        if (joined == null) {
            joined = next;
        } else if (joined.isPart()) {
            joined = next.isPart() ? joined.plus(next) : next;
        }
    }
}
