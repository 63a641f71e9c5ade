package io.offhook.model.call;

import static java.util.Comparator.comparingInt;

import java.net.URI;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A telephone number as switches write it, with the things that they attach: a SIP or tel URI around it, parameters, a
 * technical prefix, a vertical service code, or digits dialed after it.
 *
 * @param parameters by their names in lower case
 * @param accessCode the carrier of a 101XXXX that was dialed before it, or {@link Carrier#NONE}
 */
public record AttachedNumber(long number, Map<String, String> parameters, int accessCode) {
    private static final Pattern URI = Pattern.compile("(?i)(?:sips?|tel):(.*)", Pattern.DOTALL);
    private static final Pattern SERVICE_CODES = Pattern.compile("^(?:[*#]\\d\\d[,#]?|11[5-9]\\d(?=1?\\d{10}$))+");
    private static final Pattern ACCESS_CODE = Pattern.compile("101(\\d{4})");
    private static final Pattern PUNCTUATION = Pattern.compile("[ ().-]");
    private static final Pattern SEPARATORS = Pattern.compile("(?i)[*#,]|(?<=\\d) ?(?:x|ext\\.?|[pw]+) ?(?=\\d)");
    private static final Pattern WITH_THOUSANDS = Pattern.compile("\\d{1,3}(,\\d{3})+(\\.0+)?");
    private static final Pattern DIGITS_AFTER = Pattern.compile("(\\+?1[2-9]\\d\\d[2-9]\\d{6})\\d+");
    private static final List<String> STAND_INS = List.of(
            "266696687", "7378742833", "86282452253", "2562533", "8656696", "7748283", "9999999999", "1111111111");
    private static final Pattern WITHHELD = Pattern.compile("(?i)\\+?1?(" + String.join("|", STAND_INS)
            + ")|anonymous|restricted|unavailable|unknown|private|blocked|withheld|outofarea|null|\\\\N");
    private static final int SEVEN_DIGITS = 10_000_000;
    private static final int[] ENDS_OF_STAND_INS = STAND_INS.stream()
            .mapToInt(digits -> (int) (Long.parseLong(digits) % SEVEN_DIGITS))
            .sorted()
            .toArray();

    /**
     * The number, if it is evident without {@link #parse} that nothing is attached but punctuation, or a URI with no
     * parameters. Otherwise {@link PhoneNumber#BLANK}.
     */
    public static long evidentIn(byte[] bytes, int from, int to) {
        int start = userStart(bytes, from, to);
        long digits = 0;
        int count = 0;
        int end = start;
        for (; end < to && bytes[end] != '@' && bytes[end] != '>'; end++) {
            byte letter = bytes[end];
            if (letter >= '0' && letter <= '9') {
                digits = digits * 10 + (letter - '0');
                if (PhoneNumber.isAccessCode(digits, ++count)) {
                    return PhoneNumber.BLANK;
                }
            } else if (letter != '+'
                    && letter != '-'
                    && letter != ' '
                    && letter != '('
                    && letter != ')'
                    && letter != '.') {
                return PhoneNumber.BLANK;
            }
        }
        // A service code, as dialed from a rotary phone, starts with 11.
        boolean evident = end - start > 1
                && (bytes[start] != '1' || bytes[start + 1] != '1')
                && bytes[start] != ' '
                && bytes[end - 1] != ' '
                && Arrays.binarySearch(ENDS_OF_STAND_INS, (int) (digits % SEVEN_DIGITS)) < 0
                && (end == to || (start > from && isOnlyHost(bytes, end, to, bytes[from] == '<')));
        long number = evident ? PhoneNumber.parse(bytes, start, end) : PhoneNumber.BLANK;
        return PhoneNumber.isUnreadable(number) ? PhoneNumber.BLANK : number;
    }

    private static int userStart(byte[] bytes, int from, int to) {
        int scheme = from < to && bytes[from] == '<' ? from + 1 : from;
        boolean isUri = has("sip:", bytes, scheme, to) || has("tel:", bytes, scheme, to);
        return isUri ? scheme + "sip:".length() : from;
    }

    private static boolean isOnlyHost(byte[] bytes, int from, int to, boolean bracketed) {
        int end = bracketed && bytes[to - 1] == '>' ? to - 1 : to;
        end -= has(";user=phone", bytes, end - ";user=phone".length(), end) ? ";user=phone".length() : 0;
        for (int at = from; at < end; at++) {
            if (bytes[at] == ';' || bytes[at] == '<' || bytes[at] == '>') {
                return false;
            }
        }
        return true;
    }

    private static boolean has(String text, byte[] bytes, int from, int to) {
        boolean same = from >= 0 && to - from >= text.length();
        for (int i = 0; same && i < text.length(); i++) {
            same = bytes[from + i] == text.charAt(i);
        }
        return same;
    }

    public static AttachedNumber parse(String typed) {
        int open = typed.lastIndexOf('<');
        String bare = open < 0 ? typed : typed.substring(open + 1).replace('>', ';');
        Matcher uri = URI.matcher(bare.strip());
        String[] parts = (uri.matches() ? uri.group(1) : bare)
                .replace("%23", "#")
                .replace("%2B", "+")
                .replace("%2b", "+")
                .split(";", -1);
        Map<String, String> parameters = new HashMap<>();
        for (int i = 1; i < parts.length; i++) {
            String[] pair = user(parts[i]).split("=", 2);
            parameters.putIfAbsent(
                    pair[0].strip().toLowerCase(Locale.ROOT),
                    pair.length == 2 ? pair[1].strip().replace("\"", "") : "");
        }
        return of(user(parts[0]).strip(), parameters);
    }

    /** One whose URI has been taken apart already. */
    public static AttachedNumber of(String user, Map<String, String> parameters) {
        return new AttachedNumber(number(user), parameters, accessCode(user));
    }

    private static int accessCode(String user) {
        if (user.isEmpty() || user.charAt(0) == '+' || (user.charAt(0) >= '2' && user.charAt(0) <= '9')) {
            return Carrier.NONE;
        }
        Matcher code = ACCESS_CODE.matcher(
                SERVICE_CODES.matcher(PUNCTUATION.matcher(user).replaceAll("")).replaceFirst(""));
        return code.lookingAt() ? Integer.parseInt(code.group(1)) : Carrier.NONE;
    }

    private static String user(String part) {
        return part.contains("@") ? part.substring(0, part.indexOf('@')) : part;
    }

    private static long number(String user) {
        if (isUsual(user)) {

            // The usual number of a SIP URI.
            return PhoneNumber.parse(user.substring(2));
        }
        if (WITHHELD.matcher(PUNCTUATION.matcher(user).replaceAll("")).matches()) {
            return PhoneNumber.WITHHELD;
        }
        if (WITH_THOUSANDS.matcher(user).matches()) {
            return PhoneNumber.parse(user);
        }
        String dialed = SERVICE_CODES.matcher(user).replaceFirst("");
        // Of a prefix, a number and what was dialed after it, the number is the first that is whole, or else the
        // longest.
        return Stream.of(SEPARATORS.split(dialed.isEmpty() ? user : dialed, -1))
                .sorted(comparingInt(
                        part -> -Math.min(10, part.replaceAll("\\D", "").length())))
                .findFirst()
                .map(part -> {
                    Matcher longer = DIGITS_AFTER.matcher(part);
                    return PhoneNumber.isUnreadable(PhoneNumber.parse(part)) && longer.matches()
                            ? longer.group(1)
                            : part;
                })
                .map(PhoneNumber::parse)
                .orElse(PhoneNumber.BLANK);
    }

    /** Whether it is +1 and ten digits, other than the two that stand for a withheld number. */
    private static boolean isUsual(String user) {
        boolean usual = user.length() == 12 && user.startsWith("+1") && user.charAt(2) >= '2';
        for (int i = 2; usual && i < user.length(); i++) {
            usual = user.charAt(i) >= '0' && user.charAt(i) <= '9';
        }
        return usual && !user.endsWith("7378742833") && !user.endsWith("9999999999");
    }

    /** The number in a parameter, such as {@code rn}. */
    public long numberIn(String name) {
        return parameters.containsKey(name) ? PhoneNumber.parse(national(parameters.get(name))) : PhoneNumber.BLANK;
    }

    /** That of {@code cic}, which may have a country code before it, or else that of the access code. */
    public int carrier() {
        int named = small(national(parameters.getOrDefault("cic", "")).replace("-", ""), 4);
        return named > 0 || accessCode == Carrier.NONE ? named : accessCode;
    }

    /** Negative if there is none. */
    public int lineInformation() {
        return small(parameters.getOrDefault("isup-oli", parameters.getOrDefault("oli", "")), 2);
    }

    private static String national(String value) {
        return value.startsWith("+1") ? value.substring(2) : value;
    }

    private static int small(String digits, int most) {
        return !digits.isEmpty()
                        && digits.length() <= most
                        && digits.chars().allMatch(digit -> digit >= '0' && digit <= '9')
                ? Integer.parseInt(digits)
                : Carrier.NONE;
    }
}
