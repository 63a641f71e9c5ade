package io.offhook.model.network;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.regex.Pattern;

/** An IP address and a port. An IPv4 address is held as IPv6 maps it. */
public record Endpoint(long high, long low, int port) {
    public static final int BYTES = 18;
    private static final Pattern IPV4 = Pattern.compile("\\d+(\\.\\d+){3}");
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
        String literal = address.contains(":")
                ? address.split("%", -1)[0]
                : IPV4.matcher(address).matches() ? "::ffff:" + address : ":";
        try {
            // In brackets, text is read as an IPv6 literal or refused.
            byte[] bytes = InetAddress.getByName("[" + literal + "]").getAddress();
            return of(bytes, 0, bytes.length, port);
        } catch (UnknownHostException notAnAddress) {
            throw new IllegalArgumentException(
                    "write an address such as 192.0.2.1, 192.0.2.1:5060, [2001:db8::1]:5060 or 192.0.2.0/24",
                    notAnAddress);
        }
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
        try {
            return InetAddress.getByAddress(address()).getHostAddress();
        } catch (UnknownHostException wrongLength) {
            throw new IllegalStateException(wrongLength);
        }
    }

    @Override
    public String toString() {
        return (isIpv4() ? host() : "[" + host() + "]") + ":" + port;
    }
}
