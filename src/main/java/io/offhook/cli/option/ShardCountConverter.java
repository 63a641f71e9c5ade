package io.offhook.cli.option;

import io.offhook.model.network.EndOffice;
import io.offhook.text.TypedValues;
import picocli.CommandLine;

/** Reads a number of shards or partitions. */
public final class ShardCountConverter implements CommandLine.ITypeConverter<Integer> {
    @Override
    public Integer convert(String typed) {
        try {
            return TypedValues.whole(typed, 1, EndOffice.LANES);
        } catch (IllegalArgumentException wrong) {
            throw new CommandLine.TypeConversionException(wrong.getMessage());
        }
    }
}
