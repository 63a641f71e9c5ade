package io.offhook.core.measure;

import io.offhook.model.call.Detail;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import org.jspecify.annotations.Nullable;

/** What the calls on one line of an end office's usage share. */
public record LineKey(int carrier, String trunkGroup, Direction direction, Traffic traffic, Detail detail) {
    /** The same line however its trunk group's name is spelled. */
    public LineKey canonical() {
        return new LineKey(carrier, Network.canonical(trunkGroup), direction, traffic, detail);
    }

    public void pack(Packer out) {
        out.text(trunkGroup).number(CellKey.code(this));
    }

    public static LineKey unpack(Unpacker in) {
        return CellKey.line(in.text(), in.integer());
    }

    @Override
    public int hashCode() {
        return trunkGroup.hashCode() * 0x9E3779B1 + CellKey.code(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LineKey line
                && CellKey.code(this) == CellKey.code(line)
                && trunkGroup.equals(line.trunkGroup);
    }
}
