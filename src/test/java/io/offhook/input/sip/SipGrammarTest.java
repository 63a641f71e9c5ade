package io.offhook.input.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.parser.StringMsgParser;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import java.net.URLDecoder;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import javax.sip.address.SipURI;
import javax.sip.address.URI;
import javax.sip.header.HeaderAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the fast reader equal to the JAIN SIP reference parser, on seeded messages that vary in every legal way it knows. */
class SipGrammarTest {
    private final Random random = new Random(25);

    @Test
    void shouldReadWhatASipLibraryReads() throws ParseException {
        SipMessage fast = new SipMessage();
        for (int i = 0; i < 5000; i++) {
            String text = invite();
            byte[] bytes = text.getBytes(ISO_8859_1);
            SIPRequest slow = (SIPRequest) new StringMsgParser().parseSIPMessage(bytes, true, true, null);

            assertThat(fast.read(bytes, 0, bytes.length)).as(text).isTrue();
            assertThat(fast.length()).as(text).isEqualTo(bytes.length);
            assertThat(fast.callId())
                    .as(text)
                    .isEqualTo(Hashing.high(slow.getCallId().getCallId()));
            assertThat(fast.fromTag()).as(text).isEqualTo((int) Hashing.high(slow.getFromTag()));
            assertThat(fast.toTag())
                    .as(text)
                    .isEqualTo(slow.getToTag() == null ? 0 : (int) Hashing.high(slow.getToTag()));
            assertThat(fast.kind())
                    .as(text)
                    .isEqualTo(slow.getToTag() == null ? SipMessage.Kind.INVITE : SipMessage.Kind.IN_CALL);
            assertThat(fast.transaction()).as(text).isEqualTo((int) Hashing.high(
                    Hashing.high(slow.getTopmostVia().getBranch()),
                    slow.getCSeq().getSeqNumber()));
            assertSame(text, List.of(SipAddress.uri(fast.requestUri())), List.of(slow.getRequestURI()));
            assertSame(
                    text,
                    addresses(fast, SipMessage.Header.FROM),
                    List.of(slow.getFrom().getAddress().getURI()));
            assertSame(text, addresses(fast, SipMessage.Header.CONTACT), uris(slow, "Contact"));
            assertSame(text, addresses(fast, SipMessage.Header.ASSERTED), uris(slow, "P-Asserted-Identity"));
        }
    }

    private static List<AttachedNumber> addresses(SipMessage message, SipMessage.Header header) {
        return message.values(header).stream()
                .flatMap(line -> SipAddress.list(line).stream())
                .toList();
    }

    private static List<URI> uris(SIPRequest request, String header) {
        List<URI> uris = new ArrayList<>();
        request.getHeaders(header)
                .forEachRemaining(
                        each -> uris.add(((HeaderAddress) each).getAddress().getURI()));
        return uris;
    }

    private static void assertSame(String text, List<AttachedNumber> fast, List<URI> slow) {
        assertThat(fast.stream()
                        .map(each -> PhoneNumber.format(each.number()) + " "
                                + each.parameters().getOrDefault("tgrp", "")))
                .as(text)
                .containsExactlyElementsOf(
                        slow.stream().map(SipGrammarTest::numberAndGroup).toList());
    }

    /** The library leaves a SIP URI's user part whole, with the number's parameters in it. */
    private static String numberAndGroup(URI uri) {
        List<String> parts = List.of(
                (uri instanceof SipURI sip ? sip.getUser() : uri.toString().substring(4)).split(";"));
        Function<String, String> parameter = name -> parts.stream()
                .filter(part -> part.toLowerCase(Locale.ROOT).startsWith(name + "="))
                .map(part -> decoded(part.substring(name.length() + 1)))
                .findFirst()
                .orElse("");
        String digits = (parameter.apply("phone-context") + decoded(parts.get(0))).replaceAll("\\D", "");
        return digits.substring(digits.length() - 10) + " " + parameter.apply("tgrp");
    }

    private static String decoded(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }

    private String invite() {
        String body = any("", "v=0\r\n", "From: <sip:body@example.com>;tag=body\r\n\r\n");
        List<String> headers = new ArrayList<>(List.of(
                header(any("From", "f"), address() + parameters("tag=" + token())),
                header(any("To", "t"), address() + parameters(any("x=1", "tag=" + token()))),
                header(any("Call-ID", "i"), token() + any("", "@example.com", "<a>:{b}/\"c\"")),
                header("CSeq", random.nextInt(100_000) + any(" ", "  ", "\r\n ") + "INVITE"),
                header(any("Contact", "m"), address() + parameters("expires=5")),
                header(any("Content-Length", "l"), Integer.toString(body.length())),
                header("Content-Type", "application/sdp"),
                header("Subject", "a line that goes on\r\n To: <sip:folded@example.com>;tag=folded"),
                header("X-From", "<sip:other@example.com>;tag=other")));
        for (int lines = random.nextInt(3); lines > 0; lines--) {
            headers.add(header(
                    "P-Asserted-Identity",
                    address() + (random.nextBoolean() ? "" : space() + "," + space() + address())));
        }
        for (int lines = 1 + random.nextInt(2); lines > 0; lines--) {
            headers.add(header(any("Via", "v"), via() + (random.nextBoolean() ? "" : space() + "," + space() + via())));
        }
        Collections.shuffle(headers, random);
        return "INVITE " + uri() + " SIP/2.0\r\n" + String.join("\r\n", headers) + "\r\n\r\n" + body;
    }

    private String via() {
        return "SIP/2.0/UDP example.com:5060" + parameters("branch=z9hG4bK" + token());
    }

    private String header(String name, String value) {
        return any(name, name.toUpperCase(Locale.ROOT), name.toLowerCase(Locale.ROOT)) + any("", " ") + ":" + space()
                + value;
    }

    private String parameters(String wanted) {
        return any("", ";xtag=no", ";note=\"a;tag=no, >b;branch=no\"") + space() + ";" + space()
                + wanted.replace("=", space() + "=" + space()) + any("", ";lr", ";q=\">\"");
    }

    private String address() {
        return any("", "Desk ", "\"6025550199\" ", "\"Smith, J. <sip:9@example.org>;tag=no\"", "\"a \\\" quote\" ")
                + "<" + uri() + ">";
    }

    private String uri() {
        String exchange = any("602", "212", "303") + any("", "-", ".") + "555";
        String line = any("", "-") + "01" + (10 + random.nextInt(90));
        String number = any(
                "+1" + exchange + line,
                "+1-" + exchange + line,
                exchange + line + ";phone-context=+1",
                "555" + line + ";phone-context=+1-" + exchange.substring(0, 3));
        String group = any("", ";tgrp=TG-1;trunk-context=example.com", ";trunk-context=+1-602;tgrp=a%20b%2Fc");
        return random.nextInt(3) == 0
                ? "tel:" + number + group
                : any("sip:", "sips:")
                        + any(number, number.replace("+", "%2B").replace("5", "%35"))
                        + group
                        + any("", ":secret")
                        + any("@example.com", "@192.0.2.1:5060", "@[2001:db8::1]")
                        + any("", ";user=phone");
    }

    private String token() {
        return Integer.toString(random.nextInt(1 << 30), 36) + any("", "-1", ".a~!");
    }

    private String space() {
        return any("", "", " ", "\t", "\r\n ");
    }

    private String any(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        tel:911;phone-context=+1-602 | 911
        tel:5550101;phone-context=example.com | 5550101
        tel:2075550101;phone-context=+44 | +442075550101
        sip:+16025550101;ext=12@example.com?subject=a | 6025550101
        sip:192.0.2.100 | ''
        """)
    void shouldTakeANumbersContextOnlyWhereThatMakesItWhole(String uri, String number) {
        assertThat(SipAddress.uri(uri).number()).isEqualTo(PhoneNumber.parse(number));
    }
}
