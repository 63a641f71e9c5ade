package io.offhook.input.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Hashing;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Finds a SIP message's first line, its body and the few headers that billing needs, without copying. Reused. */
public final class SipMessage {
    /** What a message means for its call. */
    public enum Kind {
        INVITE,
        PROGRESS,
        ANSWER,
        REFUSAL,
        CANCEL,
        BYE,
        BYE_ACCEPTED,
        BYE_REFUSED,
        /** An ACK, a 100, a re-INVITE, or the response to a CANCEL. */
        IN_CALL,
        /** A registration, a keep-alive, or anything else outside calls. */
        UPKEEP
    }

    /** Those before {@code CONTENT_TYPE} are kept. */
    @SuppressWarnings("ImmutableEnumChecker") // The names never change.
    enum Header {
        VIA("via", 'v'),
        FROM("from", 'f'),
        TO("to", 't'),
        CALL_ID("call-id", 'i'),
        CSEQ("cseq", 0),
        CONTACT("contact", 'm'),
        ASSERTED("p-asserted-identity", 0),
        REMOTE_PARTY("remote-party-id", 0),
        CHARGE("p-charge-info", 0),
        BILLING("p-dcs-billing-info", 0),
        DIVERSION("diversion", 0),
        HISTORY("history-info", 0),
        CONTENT_TYPE("content-type", 'c'),
        CONTENT_LENGTH("content-length", 'l');
        private final byte[] full;
        private final int compact;

        Header(String full, int compact) {
            this.full = full.getBytes(ISO_8859_1);
            this.compact = compact;
        }
    }

    private static final Header[] HEADERS = Header.values();
    /** The headers whose full or compact name starts with each letter. Most lines of a message are ruled out by that alone. */
    private static final Header[][] BY_INITIAL = IntStream.range(0, 256)
            .mapToObj(letter -> Arrays.stream(HEADERS)
                    .filter(header -> header.full[0] == (letter | ' ') || header.compact == (letter | ' '))
                    .toArray(Header[]::new))
            .toArray(Header[][]::new);

    private static final List<String> IN_CALL =
            List.of("INVITE", "ACK", "BYE", "CANCEL", "PRACK", "UPDATE", "INFO", "REFER");
    private static final String RESPONSE = "sip/2.0 ";

    private static final int MOST_LINES = 32;

    /** The headers that have been found, in their order. Only those that name the caller or the call's history are noted more than once. */
    private final Header[] names = new Header[MOST_LINES + HEADERS.length];

    private final int[] lines = new int[names.length];
    private final int[] values = new int[names.length];
    private final int[] ends = new int[names.length];

    /** For each kind of header that has a bit in {@link #found}, its first place among those. */
    private final int[] places = new int[HEADERS.length];

    private int found;

    private int count;
    private byte[] bytes = new byte[0];
    private int start;
    private int firstLineEnd;
    private int body;
    private int end;

    /** Whether some bytes start as a request or a response does. */
    public static boolean startsAt(byte[] bytes, int from, int to) {
        int at = from;
        while (at < to && bytes[at] >= 'A' && bytes[at] <= 'Z') {
            at++;
        }
        return has(bytes, from, to, RESPONSE)
                || (at > from
                        && (startsSipUri(bytes, at, to) || has(bytes, at, to, " tel:") || has(bytes, at, to, " urn:")));
    }

    /** As far as the bytes go. */
    private static boolean startsSipUri(byte[] bytes, int at, int to) {
        int next = at + " sip".length();
        return has(bytes, at, to, " sip") && (next == to || bytes[next] == ':' || (bytes[next] | ' ') == 's');
    }

    /** False if its headers do not end within the bytes. */
    public boolean read(byte[] message, int from, int to) {
        bytes = message;
        start = from;
        end = to;
        body = to;
        count = 0;
        found = 0;
        firstLineEnd = lineEnd(from);
        boolean wanted = false;
        for (int line = firstLineEnd + 1; line < to; ) {
            int lineEnd = lineEnd(line);
            if (lineEnd == to) {
                return false;
            }
            if (lineEnd == line || (lineEnd == line + 1 && bytes[line] == '\r')) {
                body = lineEnd + 1;
                return true;
            }
            // A line that starts with a space goes on with the header before it.
            wanted = (bytes[line] == ' ' || bytes[line] == '\t') ? wanted : note(line, lineEnd);
            if (wanted) {
                ends[count - 1] = bytes[lineEnd - 1] == '\r' ? lineEnd - 1 : lineEnd;
            }
            line = lineEnd + 1;
        }
        return false;
    }

    /** Tests eight bytes at a time for a line feed. */
    private int lineEnd(int from) {
        int at = from;
        for (; at + Long.BYTES <= end; at += Long.BYTES) {
            long word = Hashing.word(bytes, at) ^ 0x0A0A0A0A0A0A0A0AL;
            long found = (word - 0x0101010101010101L) & ~word & 0x8080808080808080L;
            if (found != 0) {
                return at + Long.numberOfTrailingZeros(found) / Byte.SIZE;
            }
        }
        while (at < end && bytes[at] != '\n') {
            at++;
        }
        return at;
    }

    private boolean note(int line, int lineEnd) {
        for (Header header : BY_INITIAL[bytes[line] & 0xFF]) {
            int nameEnd = line + ((bytes[line] | ' ') == header.compact && endsName(line + 1) ? 1 : header.full.length);
            if (nameEnd <= lineEnd && endsName(nameEnd) && (nameEnd == line + 1 || hasName(line, header.full))) {

                boolean mayRepeat =
                        (header == Header.ASSERTED || header == Header.REMOTE_PARTY || header == Header.HISTORY)
                                && count < MOST_LINES;
                if (has(header) && !mayRepeat) {
                    return false;
                }
                int value = nameEnd;
                while (value < lineEnd && (bytes[value] == ':' || bytes[value] == ' ' || bytes[value] == '\t')) {
                    value++;
                }
                places[header.ordinal()] = has(header) ? places[header.ordinal()] : count;
                found |= 1 << header.ordinal();
                names[count] = header;
                lines[count] = line;
                values[count++] = value;
                return true;
            }
        }
        return false;
    }

    private boolean endsName(int at) {
        return bytes[at] == ':' || bytes[at] <= ' ';
    }

    private boolean hasName(int at, byte[] name) {
        int differences = 0;
        for (int i = 0; i < name.length; i++) {
            differences |= (bytes[at + i] | ' ') ^ name[i];
        }
        return differences == 0;
    }

    /** Whether a word in lower case stands at a place, in any case. */
    private static boolean has(byte[] bytes, int at, int to, String word) {
        for (int i = 0; i < word.length(); i++) {
            if (at + i >= to || (bytes[at + i] | ' ') != (word.charAt(i) | ' ')) {
                return false;
            }
        }
        return true;
    }

    boolean has(Header header) {
        return (found >>> header.ordinal() & 1) == 1;
    }

    public Kind kind() {
        boolean response = has(bytes, start, end, RESPONSE);
        int method = response ? from(Header.CSEQ) : start;
        int methodEnd = response ? to(Header.CSEQ) : firstLineEnd;
        while (method < methodEnd && bytes[method] <= '9') {
            method++;
        }
        long status = response ? status() : 0;
        if (has(bytes, method, methodEnd, "invite") || (response && !has(Header.CSEQ))) {
            return response ? ofResponseToInvite(status) : toTag() == 0 ? Kind.INVITE : Kind.IN_CALL;
        }
        if (status >= 200 && has(bytes, method, methodEnd, "bye")) {
            return status < 300 ? Kind.BYE_ACCEPTED : Kind.BYE_REFUSED;
        }
        if (!response && (has(bytes, method, methodEnd, "bye ") || has(bytes, method, methodEnd, "cancel "))) {
            return bytes[method] == 'B' ? Kind.BYE : Kind.CANCEL;
        }
        for (String name : IN_CALL) {
            if (has(bytes, method, methodEnd, name)) {
                return Kind.IN_CALL;
            }
        }
        return Kind.UPKEEP;
    }

    /** The code of a response. */
    public long status() {
        return number(start + RESPONSE.length(), firstLineEnd);
    }

    private static Kind ofResponseToInvite(long status) {
        if (status < 200) {
            return status / 10 == 18 ? Kind.PROGRESS : Kind.IN_CALL;
        }
        return status < 300 ? Kind.ANSWER : Kind.REFUSAL;
    }

    /** Where a header's first value starts, which may be on its second line. */
    private int from(Header header) {
        int value = has(header) ? Math.min(values[places[header.ordinal()]], to(header)) : 0;
        return skipSpaces(value, to(header));
    }

    private int to(Header header) {
        return has(header) ? ends[places[header.ordinal()]] : 0;
    }

    private long number(int from, int to) {
        long number = 0;
        for (int at = from; at < to && bytes[at] >= '0' && bytes[at] <= '9' && number < Integer.MAX_VALUE; at++) {
            number = number * 10 + bytes[at] - '0';
        }
        return number;
    }

    /** A hash of a parameter of a header's first value, or 0 if it has none. What is quoted or in angle brackets is passed over. */
    private long parameter(Header header, int from, String name) {
        int to = to(header);
        for (int at = from; at < to; at++) {
            if (bytes[at] == ';') {
                int value = skipSpaces(at + 1, to);
                int equals = skipSpaces(value + name.length(), to);
                if (equals < to && bytes[equals] == '=' && has(bytes, value, to, name)) {
                    return token(skipSpaces(equals + 1, to), to);
                }
            } else if (bytes[at] == ',' && header == Header.VIA) {
                break;
            } else if (bytes[at] == '"' || bytes[at] == '<') {
                at = closing(at, to);
            }
        }
        return 0;
    }

    /** Where a quote or an angle bracket is closed. One that never is counts as a plain character. */
    private int closing(int opening, int to) {
        boolean quoted = bytes[opening] == '"';
        for (int at = opening + 1; at < to; at += quoted && bytes[at] == '\\' ? 2 : 1) {
            if (bytes[at] == (quoted ? '"' : '>')) {
                return at;
            }
        }
        return opening;
    }

    private int skipSpaces(int from, int to) {
        int at = from;
        while (at < to && bytes[at] <= ' ') {
            at++;
        }
        return at;
    }

    private long token(int from, int to) {
        return Hashing.high(bytes, from, tokenEnd(from, to));
    }

    private int tokenEnd(int from, int to) {
        int at = from;
        while (at < to && bytes[at] > ' ' && bytes[at] != ';' && bytes[at] != ',') {
            at++;
        }
        return at;
    }

    private int tag(Header header) {
        return (int) parameter(header, from(header), "tag");
    }

    /** A hash, or 0 if there is no tag. */
    public int fromTag() {
        return tag(Header.FROM);
    }

    public int toTag() {
        return tag(Header.TO);
    }

    /** The same for an INVITE, its responses and its CANCEL. */
    public int transaction() {
        return (int) Hashing.high(
                parameter(Header.VIA, from(Header.VIA), "branch"), number(from(Header.CSEQ), to(Header.CSEQ)));
    }

    /** The same from either end of a dialog. */
    public int dialog() {
        return fromTag() + toTag();
    }

    long callId() {
        return token(skipSpaces(from(Header.CALL_ID), to(Header.CALL_ID)), to(Header.CALL_ID));
    }

    void lendCallId(CallRecord call) {
        int from = skipSpaces(from(Header.CALL_ID), to(Header.CALL_ID));
        call.idLiesAt(bytes, from, tokenEnd(from, to(Header.CALL_ID)));
    }

    /** Its length with its body, as its headers give it. */
    public long length() {
        return body - start + number(from(Header.CONTENT_LENGTH), to(Header.CONTENT_LENGTH));
    }

    public boolean statesLength() {
        return has(Header.CONTENT_LENGTH);
    }

    /** The text of each line of a header that may come several times. */
    List<String> values(Header header) {
        List<String> all = new ArrayList<>(1);
        for (int i = 0; i < count; i++) {
            if (names[i] == header && values[i] < ends[i]) {
                all.add(new String(bytes, values[i], ends[i] - values[i], ISO_8859_1));
            }
        }
        return all;
    }

    String value(Header header) {
        return new String(bytes, from(header), to(header) - from(header), ISO_8859_1);
    }

    String requestUri() {
        String line = new String(bytes, start, firstLineEnd - start, ISO_8859_1);
        return line.substring(line.indexOf(' ') + 1, Math.max(line.indexOf(' ') + 1, line.lastIndexOf(' ')));
    }

    int body() {
        return body;
    }

    /** The ISUP in an INVITE's body. */
    public IsupBody isup() {
        return IsupBody.find(
                value(Header.CONTENT_TYPE),
                bytes,
                body,
                statesLength() ? (int) Math.min(end, start + length()) : end,
                length() > end - start);
    }

    /** Writes it without credentials, SDP or any header that billing does not need. Of a body, only ISUP stays, with its type. */
    public void condense(ByteBuffer out, Kind kind, IsupBody isup) {
        out.put(bytes, start, firstLineEnd - start).put((byte) '\n');
        Header stop = kind == Kind.INVITE ? Header.CONTENT_TYPE : Header.CONTACT;
        for (int i = 0; i < count; i++) {
            if (names[i].compareTo(stop) < 0) {
                out.put(bytes, lines[i], ends[i] - lines[i]).put((byte) '\n');
            }
        }
        if (isup.message().length > 0) {
            out.put(("Content-Type: " + isup.type() + "\n").getBytes(ISO_8859_1));
        }
        out.put((byte) '\n').put(isup.message());
    }
}
