package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Sound documents that are full of awkward names, values and spacing. */
final class RandomDocuments {
    /** Stands for a byte of Windows-1252 that is not UTF-8. */
    private static final String STRAY_BYTE = "\uE000";

    private static final String[] LETTERS = {
        "a",
        "6025550101",
        "Mon Mar  2 09:01:00 2026",
        " ",
        "=",
        "/",
        "\u007F",
        "é",
        "€",
        "\uD83D\uDCDE",
        "\u00A0",
        "\u2003",
        "\u2028",
        "\u0085"
    };

    private final Random random;

    RandomDocuments(long seed) {
        random = new Random(seed);
    }

    byte[] blocks() {
        return encode(several(60, "\n", this::blockLine));
    }

    private String blockLine() {
        return switch (random.nextInt(12)) {
            case 0, 1 -> spaces() + pick("", "", "\u2003", "\u001C");
            case 2 -> blockText();
            case 3 -> "long = " + pick("x", "é").repeat(990 + random.nextInt(5));
            default ->
                spaces()
                        + pick(
                                "a",
                                "Cisco-AVPair",
                                "t.s:1_",
                                "heading",
                                "Aa",
                                "BB",
                                "1st",
                                "é",
                                "",
                                "n" + random.nextInt())
                        + spaces() + "=" + spaces() + pick("", "\"") + blockText() + pick("", "\"") + spaces();
        };
    }

    private String spaces() {
        return several(2, "", () -> pick(" ", " ", "\t", "\r", "\f", "\u000B"));
    }

    private String blockText() {
        return text("\"", "\\", "\t", "\r", "\u0001", "\u001F", "\uFFFD", STRAY_BYTE);
    }

    byte[] xml() {
        return encode(pick("", "<?xml version='1.0'?>", "<?xml version='1.0'\r\n encoding='ISO-8859-1'?>\n")
                + pick(
                        "",
                        "<!DOCTYPE all [\r\n<!-- it's" + " long".repeat(random.nextInt(2000))
                                + " --><!ATTLIST cdr unread CDATA 'x'>\n]>\n")
                + "<all xmlns='urn:a' xmlns:p='urn:p'>"
                + several(20, "", () -> xmlText() + element(pick("cdr", "CDR", "p:cdr", "other"), 3))
                + "</all>" + pick("", "\n", "<!-- end -->"));
    }

    private String element(String name, int levels) {
        String attributes = Stream.of("a", "b", "p:c", "a.b")
                .filter(each -> random.nextInt(5) == 0)
                .map(each -> pick(" ", "\n", "\r\n ") + each + "='" + escapedText() + "'")
                .collect(joining());
        if (random.nextInt(8) == 0) {
            return "<" + name + attributes + "/>";
        }
        String inside =
                several(levels, "", () -> xmlText() + element(pick("a", "b", "a.b", "p:a", "cdr", "été"), levels - 1));
        return "<" + name + attributes + pick(">", ">", "\n>") + inside + xmlText() + "</" + name + ">";
    }

    private String xmlText() {
        return switch (random.nextInt(10)) {
            case 0, 1, 2 -> pick("\n", "\r\n") + pick(" ", "\t").repeat(random.nextInt(40));
            case 3 -> "<![CDATA[" + text("<", "&", "]", "\r\n", "\"") + "]]>" + xmlText();
            case 4 -> pick("<!-- a\r\nnote -->", "<?note a\nb?>") + xmlText();
            case 5 -> "";
            default -> escapedText();
        };
    }

    private String escapedText() {
        return text("&lt;", "&amp;", "&#13;", "&#10;", "&#x1F4DE;", "\"", "\\", "\t", "\n", "\r\n", "]", STRAY_BYTE);
    }

    byte[] json() {
        return encode(
                random.nextBoolean()
                        ? "[" + several(20, pick(",", ",\r\n"), () -> object(3)) + "]"
                        : several(20, pick("", "\n\n"), () -> object(3)));
    }

    private String object(int levels) {
        Supplier<String> name = () -> random.nextBoolean() ? pick("\"a\"", "\"b\"", "\"\\u0061\"", "\"\"") : string();
        return "{" + several(4, pick(",", " ,\n\t"), () -> name.get() + pick(":", " : ") + value(levels - 1)) + "}";
    }

    private String value(int levels) {
        return switch (random.nextInt(levels > 0 ? 7 : 5)) {
            case 0, 1 -> string();
            case 2 -> pick("true", "false", "null", "\"half a pair: \\ud83d\"");
            case 3, 4 ->
                pick("", "", "-")
                        + pick("0", "7", "600", "1772470800000", "123456789012345678901234567890")
                        + pick("", "", ".0", ".5", ".250", ".0000001")
                        + pick("", "", "", "e3", "E-9", "e+01");
            case 5 -> object(levels);
            default -> "[" + several(3, ", ", () -> value(levels - 1)) + "]";
        };
    }

    private String string() {
        return "\"" + text("\\\"", "\\\\", "\\/", "\\n", "\\b", "\\u001f", "\\u00e9", "\\ud83d\\udcde") + "\"";
    }

    private String text(String... special) {
        int most = random.nextInt(300) == 0 ? 2000 : 4;
        return several(most, "", () -> pick(random.nextInt(4) == 0 ? special : LETTERS));
    }

    private String several(int most, String between, Supplier<String> part) {
        return Stream.generate(part).limit(random.nextInt(most + 1)).collect(joining(between));
    }

    /** Earlier choices are likelier. */
    private String pick(String... choices) {
        return choices[random.nextInt(1 + random.nextInt(choices.length))];
    }

    private static byte[] encode(String document) {
        return byteLetters(document).replace(byteLetters(STRAY_BYTE), "é").getBytes(ISO_8859_1);
    }

    private static String byteLetters(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }
}
