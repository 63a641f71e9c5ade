package io.offhook.input.capture;

import java.util.stream.IntStream;
import java.util.zip.CRC32;

/** Checks the sequence that ends a frame: HDLC's 16 bits, or Ethernet's 32. */
final class CheckSequence {
    private static final int HDLC_POLYNOMIAL = 0x8408;

    /** What each sum comes to over a sound frame and its own check sequence. */
    private static final int HDLC_RESIDUE = 0xF0B8;

    private static final long ETHERNET_RESIDUE = 0x2144DF1CL;
    private static final int[] HDLC_TABLE =
            IntStream.range(0, 256).map(CheckSequence::divide).toArray();

    private CheckSequence() {}

    private static int divide(int value) {
        int rest = value;
        for (int bit = 0; bit < Byte.SIZE; bit++) {
            rest = rest >>> 1 ^ ((rest & 1) == 0 ? 0 : HDLC_POLYNOMIAL);
        }
        return rest;
    }

    /** A sequence of any other length cannot be checked, and passes. */
    static boolean passes(byte[] bytes, int from, int to, int checkBytes) {
        if (to - from < checkBytes) {
            return false;
        }
        if (checkBytes == Integer.BYTES) {
            CRC32 sum = new CRC32();
            sum.update(bytes, from, to - from);
            return sum.getValue() == ETHERNET_RESIDUE;
        }
        int sum = 0xFFFF;
        for (int at = from; at < to; at++) {
            sum = sum >>> Byte.SIZE ^ HDLC_TABLE[(sum ^ bytes[at]) & 0xFF];
        }
        return checkBytes != Short.BYTES || sum == HDLC_RESIDUE;
    }
}
