package io.offhook.input.radius;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.model.network.Endpoint;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Names attributes and their values as FreeRADIUS does, so that one mapping reads both requests and its detail files. */
final class AttributeNames {
    private static final int STATUS = 40;
    private static final Set<Integer> ADDRESSES = Set.of(4, 8);
    private static final Set<Integer> NUMBERS = Set.of(5, 6, 40, 42, 43, 46, 47, 48, 49, 55, 61, 101, 102);

    /** Passwords and digests, and what changes when a request is sent again. */
    private static final Set<Integer> LEFT_OUT = Set.of(2, 3, 33, 41, 60, 69, 79, 80, 206, 207);

    private static final Map<String, String> STATUSES = Map.of(
            "1",
            "Start",
            "2",
            "Stop",
            "3",
            "Interim-Update",
            "7",
            "Accounting-On",
            "8",
            "Accounting-Off",
            "15",
            "Failed");
    private static final Map<String, String> NAMES = Stream.of("""
        0:1=User-Name 0:4=NAS-IP-Address 0:5=NAS-Port 0:6=Service-Type 0:30=Called-Station-Id 0:31=Calling-Station-Id
        0:32=NAS-Identifier 0:40=Acct-Status-Type 0:44=Acct-Session-Id 0:46=Acct-Session-Time 0:49=Acct-Terminate-Cause
        0:55=Event-Timestamp 0:77=Connect-Info 0:87=NAS-Port-Id 0:101=Sip-Method 0:102=Sip-Response-Code 0:225=SIP-AVP
        9:1=Cisco-AVPair 9:24=h323-conf-id 9:25=h323-setup-time 9:26=h323-call-origin 9:27=h323-call-type
        9:28=h323-connect-time 9:29=h323-disconnect-time 9148:41=Acme-Session-Ingress-Realm 9148:42=Acme-Session-Egress-Realm
        9148:65=Acme-Originating-Trunk-Group 9148:66=Acme-Terminating-Trunk-Group 9148:69=Acme-P-Asserted-ID""".split("\\s+"))
            .map(pair -> pair.split("=", 2))
            .collect(Collectors.toUnmodifiableMap(pair -> pair[0], pair -> pair[1]));

    private AttributeNames() {}

    /** Empty for one that is not to be kept. */
    static Optional<String> name(int vendor, int type) {
        return vendor == 0 && LEFT_OUT.contains(type)
                ? Optional.empty()
                : Optional.of(NAMES.getOrDefault(
                        vendor + ":" + type,
                        (vendor == 0 ? "" : "Vendor-" + Integer.toUnsignedString(vendor) + "-") + "Attr-" + type));
    }

    /** One of no known type is text if it reads as text, and else a number or hexadecimal. */
    static String value(int vendor, int type, byte[] value) {
        boolean text = IntStream.range(0, value.length).allMatch(i -> (value[i] & 0xFF) >= ' ');
        if (value.length != Integer.BYTES
                || (text && !(vendor == 0 && (NUMBERS.contains(type) || ADDRESSES.contains(type))))) {
            return text ? new String(value, UTF_8) : "0x" + HexFormat.of().formatHex(value);
        }
        if (vendor == 0 && ADDRESSES.contains(type)) {
            return Endpoint.of(value, 0, value.length, 0).host();
        }
        String number = Integer.toUnsignedString(ByteBuffer.wrap(value).getInt());
        return vendor == 0 && type == STATUS ? STATUSES.getOrDefault(number, number) : number;
    }
}
