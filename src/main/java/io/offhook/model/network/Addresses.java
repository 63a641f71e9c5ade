package io.offhook.model.network;

import static java.util.stream.Collectors.joining;

import io.offhook.text.TypedValues;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Addresses, {@code address:port} pairs and CIDR blocks. */
public record Addresses(List<Block> blocks) {
    public static final Addresses NONE = new Addresses(List.of());
    public static final int NO_FIT = -1;
    private static final int BITS = 128;
    private static final Pattern BLOCK =
            Pattern.compile("(?:\\[(.+)]|([\\d.]+)|([^/]+))(?::(\\d{1,5}))?(?:/(\\d{1,3}))?");

    /** A port of 0 stands for any. */
    public record Block(Endpoint first, int bits) {
        @Override
        public String toString() {
            return (first.port() == 0 ? first.host() : first.toString()) + "/"
                    + (first.isIpv4() ? bits - BITS + Integer.SIZE : bits);
        }

        int fit(Endpoint other) {
            long high = first.high() ^ other.high();
            int shared = high != 0
                    ? Long.numberOfLeadingZeros(high)
                    : Long.SIZE + Long.numberOfLeadingZeros(first.low() ^ other.low());
            return shared < bits || (first.port() != 0 && first.port() != other.port())
                    ? NO_FIT
                    : 2 * bits + (first.port() == 0 ? 0 : 1);
        }
    }

    public static Addresses parse(String typed) {
        return new Addresses(
                Stream.of(typed.strip().split("[\\s,]+")).map(Addresses::block).toList());
    }

    private static Block block(String typed) {
        Matcher parts = BLOCK.matcher(typed);
        String address = !parts.matches()
                ? ""
                : IntStream.rangeClosed(1, 3)
                        .mapToObj(parts::group)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse("");
        Endpoint first = Endpoint.parse(
                address,
                address.isEmpty() || parts.group(4) == null ? 0 : TypedValues.whole(parts.group(4), 1, 65_535));
        int own = address.contains(":") ? BITS : Integer.SIZE;
        return new Block(
                first, BITS - own + (parts.group(5) == null ? own : TypedValues.whole(parts.group(5), 0, own)));
    }

    /** The higher, the more closely they name it; {@link #NO_FIT} if they do not. */
    public int fit(Endpoint endpoint) {
        int best = NO_FIT;
        for (Block block : blocks) {
            best = Math.max(best, block.fit(endpoint));
        }
        return best;
    }

    /** As {@link #parse} reads them. */
    @Override
    public String toString() {
        return blocks.stream().map(Block::toString).collect(joining(" "));
    }

    public boolean isEmpty() {
        return blocks.isEmpty();
    }

    public boolean sharesAnyWith(Addresses other) {
        return !Collections.disjoint(blocks, other.blocks);
    }
}
