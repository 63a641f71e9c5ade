package io.offhook.core.entry;

import static java.util.Objects.requireNonNull;

import io.offhook.core.identity.Identity;
import io.offhook.core.state.Extent;
import io.offhook.core.state.SharedState;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * The entries of a correction, in their order. The books change only at the swap, so a correction that breaks off has
 * done nothing. A step of any but the correction under way is skipped.
 */
public sealed interface CorrectionStep {
    long token();

    /** Ends any other correction. Unless it is a dry run, it opens a new generation of the books. */
    record Begin(long token, boolean dryRun) implements CorrectionStep {}

    /**
     * Some of what the new generation holds.
     *
     * @param identities each is an hour in 4 bytes, then two longs
     */
    record Part(long token, List<Value> values, byte[] identities) implements CorrectionStep {
        public static final int IDENTITY_BYTES = Integer.BYTES + 2 * Long.BYTES;

        /** What one of several owners, each with a store of its own, needs of it. */
        public Part shareOf(Ownership owner, SharedState shared) {
            ByteBuffer own = ByteBuffer.allocate(identities.length);
            forEachIdentity(
                    owner, (hour, high, low) -> own.putInt(hour).putLong(high).putLong(low));
            return new Part(
                    token,
                    values.stream()
                            .filter(value -> owner.holds(value.key, value.bytes, shared))
                            .toList(),
                    Arrays.copyOf(own.array(), own.position()));
        }

        public void forEachIdentity(Ownership owner, IdentityVisitor visitor) {
            for (ByteBuffer in = ByteBuffer.wrap(identities); in.hasRemaining(); ) {
                int hour = in.getInt();
                long high = in.getLong();
                long low = in.getLong();
                if (owner.ownsLane(Identity.lane(high))) {
                    visitor.accept(hour, high, low);
                }
            }
        }

        public int size() {
            return identities.length
                    + values.stream()
                            .mapToInt(value -> value.key.length() + value.bytes.length)
                            .sum();
        }
    }

    record Value(String key, byte[] bytes) {}

    interface IdentityVisitor {
        void accept(int hour, long high, long low);
    }

    /** The books stand still from here. The shards hold back the records and ticks that follow, until the end. */
    record Cut(long token, long nowMs) implements CorrectionStep {}

    record Swap(Correction correction, HistoryLine act) implements CorrectionStep {
        @Override
        public long token() {
            return correction.token();
        }
    }

    /** Lets the books go on. Without a swap before it, the correction has done nothing. */
    record End(long token) implements CorrectionStep {}

    default void pack(Packer out) {
        out.number(token());
        if (this instanceof Begin begin) {
            out.number(begin.dryRun ? 6 : 1);
        } else if (this instanceof Part part) {
            out.number(2)
                    .list(part.values, (value, each) -> each.text(value.key).bytes(value.bytes))
                    .bytes(part.identities);
        } else if (this instanceof Cut cut) {
            out.number(3).number(cut.nowMs);
        } else if (this instanceof Swap swap) {
            swap.act.pack(swap.correction.pack(out.number(4)));
            requireNonNull(swap.correction.extent()).pack(out);
        } else {
            out.number(5);
        }
    }

    static CorrectionStep unpack(Unpacker in) {
        long token = in.number();
        return switch (in.integer()) {
            case 1 -> new Begin(token, false);
            case 2 -> new Part(token, in.list(each -> new Value(each.text(), each.bytes())), in.bytes());
            case 3 -> new Cut(token, in.number());
            case 4 -> {
                Correction correction = Correction.unpack(in);
                HistoryLine act = HistoryLine.unpack(in);
                yield new Swap(correction.over(Extent.unpack(in)), act);
            }
            case 5 -> new End(token);
            case 6 -> new Begin(token, true);
            default -> throw new Mistake("a step of a correction was written by a later Offhook: upgrade");
        };
    }
}
