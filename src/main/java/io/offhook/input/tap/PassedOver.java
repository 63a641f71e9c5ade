package io.offhook.input.tap;

import static java.util.stream.Collectors.joining;

import io.offhook.text.Labels;
import java.util.Map;

/** The kinds of packet that hold no record. Stored by ordinal, so the list only grows at its end. */
public enum PassedOver {
    NOT_IP,
    TCP,
    UDP,
    /** IPsec ESP. */
    ENCRYPTED,
    OTHER_IP,
    /** Acknowledgements, heartbeats and the like. */
    SCTP_CONTROL,
    /** Diameter, SUA and other users of SCTP. */
    OTHER_SCTP,
    SIGTRAN_MANAGEMENT,
    /** MTP2 fill-in and link status units. */
    FILL_IN,
    /** SCCP, link tests and other users of MTP3. */
    OTHER_SS7,
    /** An ERF record or exported PDU of a kind that carries no ISUP. */
    OTHER_PROTOCOL,
    BAD_CHECK_SEQUENCE,
    /** Part of a datagram that never became whole, and is not known to be SCTP. */
    LONE_FRAGMENT,
    /** Not in the capture at all: the tap says that it lost them. */
    DROPPED_BY_TAP,
    /** SIP of a call that has no bearing on its time, such as an ACK or a re-INVITE. */
    SIP_IN_CALL,
    /** Registrations, keep-alives and other SIP outside calls. */
    SIP_UPKEEP;

    public static String describe(Map<PassedOver, Long> packets) {
        return packets.entrySet().stream()
                .map(count -> "%,d %s".formatted(count.getValue(), count.getKey()))
                .collect(joining(", "));
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
