package io.offhook.input.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.model.call.AttachedNumber;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads SIP and tel URIs, and the headers that list them, by their grammar (RFC 3261 section 25, RFC 3966). A number's
 * parameters may stand before the {@code @}, after the host or after the {@code >}, and the first of a name counts.
 */
final class SipAddress {
    private SipAddress() {}

    /** Each address of a header. */
    static List<AttachedNumber> list(String header) {
        List<AttachedNumber> addresses = new ArrayList<>(1);
        for (int from = 0; from < header.length(); ) {
            int to = next(header, ',', from, header.length());
            addresses.add(address(header, from, to));
            from = to + 1;
        }
        return addresses;
    }

    /** With no angle brackets there is no display name, and whose a parameter is makes no difference here. */
    private static AttachedNumber address(String header, int from, int to) {
        int open = next(header, '<', from, to);
        int close = open == to ? -1 : header.indexOf('>', open);
        if (open == to) {
            int parameters = next(header, ';', afterUser(header, from, to), to);
            return read(header.substring(from, parameters).strip(), header.substring(parameters, to));
        }
        return close < 0 || close >= to
                ? read(header.substring(open + 1, to).strip(), "")
                : read(header.substring(open + 1, close).strip(), header.substring(close + 1, to));
    }

    private static int afterUser(String header, int from, int to) {
        int at = next(header, '@', from, to);
        return at == to ? from : at;
    }

    static AttachedNumber uri(String uri) {
        return read(uri, "");
    }

    private static AttachedNumber read(String uri, String headerParameters) {
        boolean sip = uri.regionMatches(true, 0, "sip:", 0, 4) || uri.regionMatches(true, 0, "sips:", 0, 5);
        int from = sip || uri.regionMatches(true, 0, "tel:", 0, 4) ? uri.indexOf(':') + 1 : 0;
        int at = uri.indexOf('@');
        int userTo = at >= 0 ? at : sip ? from : next(uri, '?', from, uri.length());
        // A password follows a colon, and the URI's own headers a question mark.
        int subscriberTo = sip ? next(uri, ':', from, userTo) : userTo;
        int numberTo = next(uri, ';', from, subscriberTo);
        Map<String, String> parameters = new HashMap<>();
        readParameters(uri, numberTo, subscriberTo, parameters);
        readParameters(uri, userTo, next(uri, '?', userTo, uri.length()), parameters);
        readParameters(headerParameters, 0, headerParameters.length(), parameters);
        parameters.computeIfPresent("rn", (name, number) -> inContext(number, parameters.get("rn-context")));
        parameters.computeIfPresent("cic", (name, code) -> carrierCode(code, parameters.get("cic-context")));
        return AttachedNumber.of(
                inContext(unescaped(uri.substring(from, numberTo)), parameters.get("phone-context")), parameters);
    }

    private static void readParameters(String text, int from, int to, Map<String, String> into) {
        for (int at = next(text, ';', from, to); at < to; ) {
            int end = next(text, ';', at + 1, to);
            int equals = next(text, '=', at + 1, end);
            String value = equals == end ? "" : text.substring(equals + 1, end).strip();
            into.putIfAbsent(
                    unescaped(text.substring(at + 1, equals).strip()).toLowerCase(Locale.ROOT),
                    value.length() > 1 && value.startsWith("\"") && value.endsWith("\"")
                            ? value.substring(1, value.length() - 1).replaceAll("\\\\(.)", "$1")
                            : unescaped(value));
            at = end;
        }
    }

    /**
     * A local number with the digits of its context before it, where that makes a whole North American number or shows that it
     * is abroad. Any other, such as 911 or an extension, stays as it is.
     */
    private static String inContext(String number, @Nullable String context) {
        if (context == null || !context.startsWith("+") || number.startsWith("+")) {
            return number;
        }
        String prefix = withoutSeparators(context);
        String whole = prefix + withoutSeparators(number);
        return whole.matches("\\+1[2-9]\\d{9}|\\+[2-9]\\d{7,}") && prefix.length() > 1 ? whole : number;
    }

    /** RFC 4694: a code under another country's number names no carrier of ours. */
    private static String carrierCode(String code, @Nullable String context) {
        boolean foreign = context != null
                && context.startsWith("+")
                && !withoutSeparators(context).startsWith("+1");
        return foreign ? "" : withoutSeparators(code);
    }

    private static String withoutSeparators(String digits) {
        StringBuilder bare = new StringBuilder(digits.length());
        for (int i = 0; i < digits.length(); i++) {
            if ("-.()".indexOf(digits.charAt(i)) < 0) {
                bare.append(digits.charAt(i));
            }
        }
        return bare.toString();
    }

    private static String unescaped(String text) {
        if (text.indexOf('%') < 0) {
            return text;
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (int i = 0; i < text.length(); ) {
            boolean escape = text.charAt(i) == '%'
                    && i + 2 < text.length()
                    && HexFormat.isHexDigit(text.charAt(i + 1))
                    && HexFormat.isHexDigit(text.charAt(i + 2));
            bytes.write(escape ? HexFormat.fromHexDigits(text, i + 1, i + 3) : text.charAt(i));
            i += escape ? 3 : 1;
        }
        return bytes.toString(UTF_8);
    }

    /** The first place of a character that is neither quoted nor in angle brackets, or {@code to}. */
    private static int next(String text, char wanted, int from, int to) {
        int at = from;
        while (at < to) {
            char found = text.charAt(at);
            if (found == wanted) {
                return at;
            }
            at = (found == '"' || found == '<' ? closing(text, at, to) : at) + 1;
        }
        return to;
    }

    /** A quote or bracket that is never closed counts as a plain character. */
    private static int closing(String text, int opening, int to) {
        boolean quoted = text.charAt(opening) == '"';
        for (int at = opening + 1; at < to; at += quoted && text.charAt(at) == '\\' ? 2 : 1) {
            if (text.charAt(at) == (quoted ? '"' : '>')) {
                return at;
            }
        }
        return opening;
    }
}
