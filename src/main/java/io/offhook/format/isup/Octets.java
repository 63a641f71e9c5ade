package io.offhook.format.isup;

/** Reads inside one packet or message. Reading past its end gives zeros and marks it as cut short. */
final class Octets {
    private byte[] bytes = new byte[0];
    private int end;
    private boolean cutShort;

    void wrap(byte[] array, int limit) {
        bytes = array;
        end = limit;
        cutShort = false;
    }

    byte[] array() {
        return bytes;
    }

    int end() {
        return end;
    }

    boolean isCutShort() {
        return cutShort;
    }

    int u8(int at) {
        cutShort |= at >= end;
        return at < end ? bytes[at] & 0xFF : 0;
    }

    int u16(int at) {
        return u8(at) << 8 | u8(at + 1);
    }

    int i32(int at) {
        return u16(at) << 16 | u16(at + 2);
    }

    int littleEndian(int at, int count) {
        int value = 0;
        for (int i = 0; i < count; i++) {
            value |= u8(at + i) << (8 * i);
        }
        return value;
    }
}
