package io.offhook.runtime.cluster;

import io.offhook.config.ConfigurationFiles;
import io.offhook.core.entry.EarlierEntries;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.state.SharedState;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;

/** What travels on a cluster's journal topic: a version, a kind, then the kind's fields. */
public sealed interface JournalMessage {
    int VERSION = SharedState.FORMAT;
    long NO_COMMAND = 0;

    /**
     * @param command an id by which its sender sees that it has been applied, or {@link #NO_COMMAND}
     * @param relay whether partition 0 must pass it on to all others, which gives commands one order
     */
    record Apply(Entry entry, long command, boolean relay) implements JournalMessage {
        static Apply of(Entry entry) {
            return new Apply(entry, NO_COMMAND, false);
        }
    }

    /** The configuration to start from, for a partition that has none. */
    record Initial(ConfigurationFiles files) implements JournalMessage {}

    /** A stored value from a single node's history. */
    record Restore(String key, byte[] value) implements JournalMessage {}

    /** Pairs of longs from a single node's history. */
    record RestoreIdentities(int hour, byte[] pairs) implements JournalMessage {}

    default byte[] toBytes() {
        Packer out = new Packer().number(VERSION);
        if (this instanceof Apply apply) {
            out.number(1).number(apply.command()).flag(apply.relay()).bytes(EntryCodec.toBytes(apply.entry()));
        } else if (this instanceof Initial initial) {
            out.number(2).bytes(initial.files().toBytes());
        } else if (this instanceof Restore restore) {
            out.number(3).text(restore.key()).bytes(restore.value());
        } else if (this instanceof RestoreIdentities identities) {
            out.number(4).number(identities.hour()).bytes(identities.pairs());
        }
        return out.toBytes();
    }

    static JournalMessage fromBytes(byte[] bytes, EarlierEntries earlier) {
        Unpacker in = new Unpacker(bytes);
        int version = in.integer();
        int kind = version >= 1 && version <= VERSION ? in.integer() : 0;
        return switch (kind) {
            case 1 -> {
                long command = in.number();
                boolean relay = in.flag();
                yield new Apply(
                        version < VERSION ? earlier.entry(in.bytes()) : EntryCodec.read(new Unpacker(in.bytes())),
                        command,
                        relay);
            }
            case 2 ->
                new Initial(
                        version < VERSION
                                ? earlier.configuration(in.bytes())
                                : ConfigurationFiles.fromBytes(in.bytes()));
            case 3 -> new Restore(in.text(), in.bytes());
            case 4 -> new RestoreIdentities(in.integer(), in.bytes());
            default ->
                throw new Mistake(
                        "the cluster's journal holds a message from a later Offhook, or from something else: upgrade this node");
        };
    }
}
