package io.offhook.input.radius;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** An Accounting-Request of RFC 2866, or a Status-Server of RFC 5997, that is signed with the right secret. */
public final class AccountingRequest {
    public static final int MOST_BYTES = 4096;
    private static final int REQUEST = 4;
    private static final int RESPONSE = 5;
    private static final int STATUS_SERVER = 12;
    private static final int AUTHENTICATOR = 4;
    private static final int HEADER_BYTES = 20;
    private static final int VENDOR_SPECIFIC = 26;
    private static final int PROXY_STATE = 33;
    private static final int MESSAGE_AUTHENTICATOR = 80;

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
        if (length < HEADER_BYTES || length > Math.min(MOST_BYTES, datagram.length)) {
            return Optional.empty();
        }
        return split(datagram, HEADER_BYTES, length)
                .map(attributes -> new AccountingRequest(Arrays.copyOf(datagram, length), secret, attributes))
                .filter(request -> request.asksForStatus()
                        ? request.hasRightMessageAuthenticator()
                        : request.hasRightAuthenticator());
    }

    /** Whether it only asks if the server is up, and holds nothing to store. */
    public boolean asksForStatus() {
        return packet[0] == STATUS_SERVER;
    }

    private boolean hasRightAuthenticator() {
        return packet[0] == REQUEST
                && MessageDigest.isEqual(
                        authenticator(blanked(AUTHENTICATOR, HEADER_BYTES), secret),
                        Arrays.copyOfRange(packet, AUTHENTICATOR, HEADER_BYTES));
    }

    /** A Status-Server's own authenticator is random, so it must have an attribute that signs the whole packet. */
    private boolean hasRightMessageAuthenticator() {
        int at = HEADER_BYTES;
        for (Attribute attribute : attributes) {
            int end = at + 2 + attribute.value.length;
            if (attribute.type == MESSAGE_AUTHENTICATOR) {
                return MessageDigest.isEqual(signature(blanked(at + 2, end)), attribute.value);
            }
            at = end;
        }
        return false;
    }

    private byte[] blanked(int from, int to) {
        byte[] copy = packet.clone();
        Arrays.fill(copy, from, to, (byte) 0);
        return copy;
    }

    private byte[] signature(byte[] signed) {
        try {
            Mac hmac = Mac.getInstance("HmacMD5");
            hmac.init(new SecretKeySpec(secret, "HmacMD5"));
            return hmac.doFinal(signed);
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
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
