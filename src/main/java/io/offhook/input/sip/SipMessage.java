package io.offhook.input.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.model.call.Hashing;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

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
        /** An ACK, a 100, a re-INVITE, or the response to a BYE or CANCEL. */
        IN_CALL,
        /** A registration, a keep-alive, or anything else outside calls. */
        UPKEEP
    }

    /** Those before {@code CONTENT_TYPE} are kept. */
    enum Header {
        VIA("via", 'v'),
        FROM("from", 'f'),
        TO("to", 't'),
        CALL_ID("call-id", 'i'),
        CSEQ("cseq", 0),
        CONTACT("contact", 'm'),
        ASSERTED("p-asserted-identity", 0),
        CHARGE("p-charge-info", 0),
        BILLING("p-dcs-billing-info", 0),
        CONTENT_TYPE("content-type", 'c'),
        CONTENT_LENGTH("content-length", 'l');
        private final String full;
        private final int compact;

        Header(String full, int compact) {
            this.full = full;
            this.compact = compact;
        }
    }

    public static final int BYTES_TO_TELL = 16;
    private static final Header[] HEADERS = Header.values();
    private static final List<String> IN_CALL =
            List.of("INVITE", "ACK", "BYE", "CANCEL", "PRACK", "UPDATE", "INFO", "REFER");
    private static final String RESPONSE = "sip/2.0 ";

    private final int[] lines = new int[HEADERS.length];
    private final int[] values = new int[HEADERS.length];
    private final int[] ends = new int[HEADERS.length];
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
        return at > from
                && (has(bytes, from, to, RESPONSE)
                        || has(bytes, at, to, " sip")
                        || has(bytes, at, to, " tel:")
                        || has(bytes, at, to, " urn:"));
    }

    /** False if its headers do not end within the bytes. Of a header that comes again, the first counts. */
    public boolean read(byte[] message, int from, int to) {
        bytes = message;
        start = from;
        end = to;
        body = to;
        Arrays.fill(ends, 0);
        firstLineEnd = lineEnd(from);
        int last = -1;
        for (int line = firstLineEnd + 1; line < to; ) {
            int lineEnd = lineEnd(line);
            if (lineEnd == to) {
                return false;
            }
            if (lineEnd == line || (lineEnd == line + 1 && bytes[line] == '\r')) {
                body = lineEnd + 1;
                return true;
            }
            last = bytes[line] == ' ' || bytes[line] == '\t' ? last : note(line, lineEnd);
            if (last >= 0) {
                ends[last] = bytes[lineEnd - 1] == '\r' ? lineEnd - 1 : lineEnd;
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

    private int note(int line, int lineEnd) {
        int nameEnd = line;
        while (nameEnd < lineEnd && bytes[nameEnd] != ':' && bytes[nameEnd] > ' ') {
            nameEnd++;
        }
        for (Header header : HEADERS) {
            if (nameEnd - line == 1
                    ? (bytes[line] | ' ') == header.compact
                    : nameEnd - line == header.full.length() && has(bytes, line, nameEnd, header.full)) {
                if (has(header)) {
                    return -1;
                }
                int value = nameEnd;
                while (value < lineEnd - 1 && (bytes[value] == ':' || bytes[value] == ' ' || bytes[value] == '\t')) {
                    value++;
                }
                lines[header.ordinal()] = line;
                values[header.ordinal()] = value;
                return header.ordinal();
            }
        }
        return -1;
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
        return ends[header.ordinal()] > 0;
    }

    private int find(String word, int from, int to) {
        for (int at = from; at < to; at++) {
            if (has(bytes, at, to, word)) {
                return at;
            }
        }
        return -1;
    }

    public Kind kind() {
        boolean response = has(bytes, start, end, RESPONSE);
        int method = response ? from(Header.CSEQ) : start;
        int methodEnd = response ? to(Header.CSEQ) : firstLineEnd;
        while (method < methodEnd && bytes[method] <= '9') {
            method++;
        }
        if (has(bytes, method, methodEnd, "invite") || (response && !has(Header.CSEQ))) {
            long status = response ? number(start + RESPONSE.length(), firstLineEnd) : 0;
            return !response
                    ? (tag(Header.TO) == 0 ? Kind.INVITE : Kind.IN_CALL)
                    : status < 180
                            ? Kind.IN_CALL
                            : status < 190
                                    ? Kind.PROGRESS
                                    : status < 200 ? Kind.IN_CALL : status < 300 ? Kind.ANSWER : Kind.REFUSAL;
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

    private int from(Header header) {
        return has(header) ? Math.min(values[header.ordinal()], to(header)) : 0;
    }

    private int to(Header header) {
        return ends[header.ordinal()];
    }

    private long number(int from, int to) {
        long number = 0;
        for (int at = from; at < to && bytes[at] >= '0' && bytes[at] <= '9' && number < Integer.MAX_VALUE; at++) {
            number = number * 10 + bytes[at] - '0';
        }
        return number;
    }

    /** A hash of a header's parameter, or 0 if it has none. */
    private long parameter(Header header, int from, String name) {
        for (int at = from; at < to(header); at++) {
            if (bytes[at] == ';') {
                int value = skipSpaces(at + 1, to(header));
                int equals = skipSpaces(value + name.length(), to(header));
                if (has(bytes, value, to(header), name) && equals < to(header) && bytes[equals] == '=') {
                    return token(skipSpaces(equals + 1, to(header)), to(header));
                }
            }
        }
        return 0;
    }

    private int skipSpaces(int from, int to) {
        int at = from;
        while (at < to && bytes[at] <= ' ') {
            at++;
        }
        return at;
    }

    private long token(int from, int to) {
        int at = from;
        while (at < to && bytes[at] > ' ' && bytes[at] != ';' && bytes[at] != ',') {
            at++;
        }
        return Hashing.high(bytes, from, at);
    }

    /** A tag stands behind the address, which may have parameters of its own. */
    private long tag(Header header) {
        int at = to(header);
        while (at > from(header) && bytes[at - 1] != '>') {
            at--;
        }
        return parameter(header, at, "tag");
    }

    /** The same for an INVITE, its responses and its CANCEL. */
    public int transaction() {
        return (int) Hashing.high(
                parameter(Header.VIA, from(Header.VIA), "branch"), number(from(Header.CSEQ), to(Header.CSEQ)));
    }

    /** The same from either end of a dialog. */
    public int dialog() {
        return (int) (tag(Header.FROM) + tag(Header.TO));
    }

    long callId() {
        return token(skipSpaces(from(Header.CALL_ID), to(Header.CALL_ID)), to(Header.CALL_ID));
    }

    /** Its length with its body, as its headers give it. */
    public long length() {
        return body - start + number(from(Header.CONTENT_LENGTH), to(Header.CONTENT_LENGTH));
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

    /** Writes it without credentials, SDP or any header that billing does not need. Of a body, only ISUP stays. It grows by 4 bytes at most. */
    public void condense(ByteBuffer out, Kind kind) {
        out.put(bytes, start, firstLineEnd - start).put((byte) '\n');
        Header stop = kind == Kind.INVITE ? Header.CONTENT_TYPE : Header.CONTACT;
        for (int i = 0; i < stop.ordinal(); i++) {
            if (ends[i] > 0) {
                out.put(bytes, lines[i], ends[i] - lines[i]).put((byte) '\n');
            }
        }
        out.put((byte) '\n');
        if (kind == Kind.INVITE) {
            putIsup(out);
        }
    }

    /** RFC 3204: the body, or one part of it, is ISUP from the message type on. */
    private void putIsup(ByteBuffer out) {
        // A message that was condensed before has lost its Content-Type.
        if (!has(Header.CONTENT_TYPE)
                ? body < end && bytes[body] == 1
                : has(bytes, from(Header.CONTENT_TYPE), end, "application/isup")) {
            out.put(bytes, body, end - body);
        } else if (has(bytes, from(Header.CONTENT_TYPE), to(Header.CONTENT_TYPE), "multipart/")) {
            int type = find("application/isup", body, end);
            String parts = type < 0 ? "" : new String(bytes, type, end - type, ISO_8859_1);
            int from = parts.indexOf("\r\n\r\n") + 4;
            int to = parts.indexOf("\r\n--", from);
            if (from >= 4 && to > from) {
                out.put(bytes, type + from, to - from);
            }
        }
    }
}
