package io.offhook.input.sip;

import io.offhook.input.record.Setup;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.PhoneNumber;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds who last forwarded a call, in Diversion (RFC 5806) or else in History-Info (RFC 7044). */
final class Forwarding {
    private Forwarding() {}

    static Optional<AttachedNumber> latest(SipMessage invite, long called) {
        if (!invite.has(SipMessage.Header.DIVERSION) && !invite.has(SipMessage.Header.HISTORY)) {
            return Optional.empty();
        }
        List<AttachedNumber> history =
                new ArrayList<>(entries(invite, SipMessage.Header.HISTORY).toList());
        Collections.reverse(history);
        return Stream.concat(
                        entries(invite, SipMessage.Header.DIVERSION).limit(1),
                        IntStream.range(0, history.size())
                                .boxed()
                                .flatMap(at -> forwardersTo(history.get(at), history.subList(at + 1, history.size()))))
                .filter(forwarder -> Setup.mayForward(forwarder.number())
                        && PhoneNumber.bare(forwarder.number()) != PhoneNumber.bare(called))
                .findFirst();
    }

    /**
     * Those that may have forwarded a call to one target of its history. With {@code rc} or {@code np} the target is the same user
     * as before. An {@code mp} gives the index of another user, and so of the entries that led to that one. RFC 4244 has no such tags.
     *
     * @param earlier the latest first, as is the result
     */
    private static Stream<AttachedNumber> forwardersTo(AttachedNumber target, List<AttachedNumber> earlier) {
        Map<String, String> tags = target.parameters();
        String from = tags.get("mp");
        if (from != null) {
            return earlier.stream()
                    .filter(entry -> (from + ".").startsWith(entry.parameters().get("index") + "."));
        }
        return earlier.stream().limit(tags.containsKey("rc") || tags.containsKey("np") ? 0 : 1);
    }

    private static Stream<AttachedNumber> entries(SipMessage invite, SipMessage.Header header) {
        return invite.values(header).stream().flatMap(line -> SipAddress.list(line).stream());
    }
}
