package io.offhook.input.frame;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads inside one packet or message. Reading past its end gives zeros and marks it as cut short. */
public final class Octets {
    private static final VarHandle SHORT = MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.BIG_ENDIAN);
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

    private byte[] bytes = new byte[0];
    private int end;
    private boolean cutShort;

    public void wrap(byte[] array, int limit) {
        bytes = array;
        end = limit;
        cutShort = false;
    }

    public byte[] array() {
        return bytes;
    }

    public int end() {
        return end;
    }

    /** Leaves off what follows, if anything does. */
    public void endAt(int limit) {
        end = Math.min(end, limit);
    }

    public boolean isCutShort() {
        return cutShort;
    }

    public int u8(int at) {
        if (at < end) {
            return bytes[at] & 0xFF;
        }
        cutShort = true;
        return 0;
    }

    public int u16(int at) {
        return at + Short.BYTES <= end ? (short) SHORT.get(bytes, at) & 0xFFFF : u8(at) << 8 | u8(at + 1);
    }

    public int i32(int at) {
        return at + Integer.BYTES <= end ? (int) INT.get(bytes, at) : u16(at) << 16 | u16(at + 2);
    }

    public int littleEndian(int at, int count) {
        int value = 0;
        for (int i = 0; i < count; i++) {
            value |= u8(at + i) << (8 * i);
        }
        return value;
    }

    public static int padded(int length) {
        return (length + 3) & ~3;
    }
}
