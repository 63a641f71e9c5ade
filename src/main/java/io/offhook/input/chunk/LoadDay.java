package io.offhook.input.chunk;

import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import java.util.HexFormat;

/**
 * What one load brought on one day. A load is a file, a request's body or a connection, to which its feed gave a number.
 * Without a number, it is one day of its source, as for a Kafka partition.
 *
 * @param day the day of arrival, in UTC
 */
public record LoadDay(long load, int day) {
    public static final long UNNUMBERED = 0;

    private static final int DIGITS = 12;

    public static LoadDay of(long load, String source, long receivedMs) {
        int day = (int) (receivedMs / Times.DAY_MS);
        return new LoadDay(
                load == UNNUMBERED ? number(Hashing.high(Hashing.high(wholeSource(source)), day)) : load, day);
    }

    /** A Kafka message's source ends with its offset. */
    public static String wholeSource(String source) {
        return Feed.of(source) == Feed.KAFKA && source.contains("@")
                ? source.substring(0, source.lastIndexOf('@'))
                : source;
    }

    /** Makes a load's number of some random bits. It always starts with a letter, so a spreadsheet keeps it as text. */
    public static long number(long bits) {
        return (bits >>> (Long.SIZE - 4 * DIGITS + 4)) | (0xAL << (4 * DIGITS - 4));
    }

    public static String label(long load) {
        return Store.step(load).substring(16 - DIGITS);
    }

    public static long parse(String typed) {
        if (!typed.matches("[0-9a-fA-F]{" + DIGITS + "}")) {
            throw new IllegalArgumentException("write a load's id as 'offhook loads' lists it");
        }
        return HexFormat.fromHexDigitsToLong(typed);
    }
}
