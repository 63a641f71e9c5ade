package io.offhook.input.sip;

import io.offhook.input.record.Setup;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.PhoneNumber;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds who last forwarded a call, in Diversion (RFC 5806) or else in History-Info (RFC 7044). */
final class Forwarding {
    private Forwarding() {}

    /** Blank if nobody did. The number called has forwarded nothing, nor has a toll-free one that was dialed and translated. */
    static long latest(SipMessage invite, Setup setup) {
        if (!invite.has(SipMessage.Header.DIVERSION) && !invite.has(SipMessage.Header.HISTORY)) {
            return PhoneNumber.BLANK;
        }
        return Stream.concat(entries(invite, SipMessage.Header.DIVERSION).limit(1), earlierTargets(invite))
                .mapToLong(AttachedNumber::number)
                .filter(number -> PhoneNumber.exchange(number) != 0 && number != setup.called && number != setup.dialed)
                .findFirst()
                .orElse(PhoneNumber.BLANK);
    }

    /**
     * The latest first. History-Info also lists targets that were tried in vain, so where an entry's {@code mp} gives the index
     * of the one that it was forwarded from, that one leads.
     */
    private static Stream<AttachedNumber> earlierTargets(SipMessage invite) {
        List<AttachedNumber> history =
                new ArrayList<>(entries(invite, SipMessage.Header.HISTORY).toList());
        Collections.reverse(history);
        Stream<AttachedNumber> named = history.stream()
                .map(entry -> entry.parameters().get("mp"))
                .filter(Objects::nonNull)
                .limit(1)
                .flatMap(index -> history.stream()
                        .filter(entry -> index.equals(entry.parameters().get("index"))));
        return Stream.concat(named, history.stream());
    }

    private static Stream<AttachedNumber> entries(SipMessage invite, SipMessage.Header header) {
        return invite.values(header).stream().flatMap(line -> SipAddress.list(line).stream());
    }
}
