package io.offhook.input.radius;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** An Accounting-Request of RFC 2866 whose authenticator is right. */
public final class AccountingRequest {
    public static final int MOST_BYTES = 4096;
    private static final int REQUEST = 4;
    private static final int RESPONSE = 5;
    private static final int AUTHENTICATOR = 4;
    private static final int HEADER_BYTES = 20;
    private static final int VENDOR_SPECIFIC = 26;
    private static final int PROXY_STATE = 33;

    private record Attribute(int type, byte[] value) {}

    private final byte[] packet;
    private final byte[] secret;
    private final List<Attribute> attributes;

    private AccountingRequest(byte[] packet, byte[] secret, List<Attribute> attributes) {
        this.packet = packet;
        this.secret = secret;
        this.attributes = attributes;
    }

    /** Empty for what must be dropped without an answer. */
    public static Optional<AccountingRequest> read(byte[] datagram, byte[] secret) {
        int length = datagram.length < HEADER_BYTES
                ? 0
                : Short.toUnsignedInt(ByteBuffer.wrap(datagram).getShort(2));
        if (length < HEADER_BYTES || length > Math.min(MOST_BYTES, datagram.length) || datagram[0] != REQUEST) {
            return Optional.empty();
        }
        byte[] blanked = Arrays.copyOf(datagram, length);
        Arrays.fill(blanked, AUTHENTICATOR, HEADER_BYTES, (byte) 0);
        return MessageDigest.isEqual(
                        authenticator(blanked, secret), Arrays.copyOfRange(datagram, AUTHENTICATOR, HEADER_BYTES))
                ? split(datagram, HEADER_BYTES, length)
                        .map(attributes -> new AccountingRequest(datagram, secret, attributes))
                : Optional.empty();
    }

    private static Optional<List<Attribute>> split(byte[] bytes, int from, int to) {
        List<Attribute> all = new ArrayList<>();
        for (int at = from; at < to; ) {
            int length = at + 1 < to ? bytes[at + 1] & 0xFF : 0;
            if (length < 2 || at + length > to) {
                return Optional.empty();
            }
            all.add(new Attribute(bytes[at] & 0xFF, Arrays.copyOfRange(bytes, at + 2, at + length)));
            at += length;
        }
        return Optional.of(all);
    }

    /** The protocol prescribes MD5. */
    public static byte[] authenticator(byte[] packet, byte[] secret) {
        try {
            MessageDigest md5 = MessageDigest.getInstance("MD5");
            md5.update(packet);
            return md5.digest(secret);
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    public byte[] response() {
        ByteBuffer out =
                ByteBuffer.allocate(MOST_BYTES).put(packet, 0, HEADER_BYTES).put(0, (byte) RESPONSE);
        attributes.stream()
                .filter(each -> each.type == PROXY_STATE)
                .forEach(each -> out.put((byte) PROXY_STATE)
                        .put((byte) (each.value.length + 2))
                        .put(each.value));
        byte[] response = new byte[out.position()];
        out.putShort(2, (short) response.length).get(0, response);
        System.arraycopy(authenticator(response, secret), 0, response, AUTHENTICATOR, HEADER_BYTES - AUTHENTICATOR);
        return response;
    }

    /** One line of JSON: some fields of the caller's, then the attributes by name. */
    public byte[] record(Map<String, String> first) {
        ObjectNode record = JsonNodeFactory.instance.objectNode();
        new TreeMap<>(first).forEach(record::put);
        for (Attribute attribute : attributes) {
            byte[] value = attribute.value;
            if (attribute.type == VENDOR_SPECIFIC && value.length > Integer.BYTES) {
                int vendor = ByteBuffer.wrap(value).getInt();
                split(value, Integer.BYTES, value.length)
                        .orElse(List.of(new Attribute(0, value)))
                        .forEach(own -> add(record, vendor, own));
            } else {
                add(record, 0, attribute);
            }
        }
        return (record + "\n").getBytes(UTF_8);
    }

    private static void add(ObjectNode record, int vendor, Attribute attribute) {
        AttributeNames.name(vendor, attribute.type).ifPresent(name -> {
            String value = AttributeNames.value(vendor, attribute.type, attribute.value);
            record.put(name, record.has(name) ? record.get(name).asText() + "\n" + value : value);
        });
    }
}
