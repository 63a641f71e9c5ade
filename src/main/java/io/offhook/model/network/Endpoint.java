package io.offhook.model.network;

import io.netty.util.NetUtil;
import java.nio.ByteBuffer;

/** An IP address and a port. An IPv4 address is held as IPv6 maps it. */
public record Endpoint(long high, long low, int port) {
    public static final int BYTES = 18;
    private static final long MAPPED = 0xFFFFL << Integer.SIZE;

    /** From an address of 4 or 16 bytes. */
    public static Endpoint of(byte[] bytes, int at, int length, int port) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        return length == Integer.BYTES
                ? new Endpoint(0, MAPPED | Integer.toUnsignedLong(in.getInt(at)), port)
                : new Endpoint(in.getLong(at), in.getLong(at + Long.BYTES), port);
    }

    /** No name is looked up. */
    public static Endpoint parse(String address, int port) {
        byte[] bytes = NetUtil.createByteArrayFromIpAddressString(address);
        if (bytes == null) {
            throw new IllegalArgumentException(
                    "write an address such as 192.0.2.1, 192.0.2.1:5060, [2001:db8::1]:5060 or 192.0.2.0/24");
        }
        return of(bytes, 0, bytes.length, port);
    }

    public static Endpoint read(ByteBuffer in, int at) {
        return new Endpoint(
                in.getLong(at), in.getLong(at + Long.BYTES), Short.toUnsignedInt(in.getShort(at + 2 * Long.BYTES)));
    }

    public ByteBuffer write(ByteBuffer out) {
        return out.putLong(high).putLong(low).putShort((short) port);
    }

    public boolean isIpv4() {
        return high == 0 && low >>> Integer.SIZE == 0xFFFF;
    }

    public byte[] address() {
        return isIpv4()
                ? ByteBuffer.allocate(4).putInt((int) low).array()
                : ByteBuffer.allocate(16).putLong(high).putLong(low).array();
    }

    public String host() {
        return NetUtil.bytesToIpAddress(address());
    }

    @Override
    public String toString() {
        return (isIpv4() ? host() : "[" + host() + "]") + ":" + port;
    }
}
