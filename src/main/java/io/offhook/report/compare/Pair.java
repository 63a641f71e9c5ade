package io.offhook.report.compare;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The two records of a call, or the only one. */
record Pair(@Nullable Call ours, @Nullable Call theirs) {
    Call either() {
        return ours != null ? ours : requireNonNull(theirs);
    }

    /** A call that was not asked about matters only if the other side has it too. */
    boolean isOfInterest() {
        return (ours != null && theirs != null) || either().scope() == Call.Scope.ASKED;
    }

    @Nullable
    Billing billing() {
        return ours == null ? null : ours.billing();
    }

    /** What we bill above what their record would come to. All of it, if they have none. */
    long excessNanodollars() {
        Billing billing = requireNonNull(billing());
        return theirs == null
                ? billing.nanodollars()
                : Math.round(billing.nanodollarsPerMs() * (either().ms() - theirs.ms()));
    }

    void write(ByteBuffer out) {
        write(ours, out);
        write(theirs, out);
    }

    private static void write(@Nullable Call call, ByteBuffer out) {
        out.put((byte) (call == null ? 0 : 1));
        if (call != null) {
            call.write(out);
        }
    }

    static Pair read(ByteBuffer in) {
        return new Pair(in.get() == 0 ? null : Call.read(in), in.get() == 0 ? null : Call.read(in));
    }
}
