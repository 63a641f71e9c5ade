package io.offhook.model.call;

import static java.util.Comparator.comparingInt;

import java.net.URI;
import java.util.HashMap;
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
 */
public record AttachedNumber(long number, Map<String, String> parameters) {
    private static final Pattern URI = Pattern.compile("(?i)(?:sips?|tel):(.*)", Pattern.DOTALL);
    private static final Pattern SERVICE_CODES = Pattern.compile("^(?:[*#]\\d\\d[,#]?|11[5-9]\\d(?=1?\\d{10}$))+");
    private static final Pattern SEPARATORS = Pattern.compile("(?i)[*#,]|(?<=\\d) ?(?:x|ext\\.?|[pw]+) ?(?=\\d)");
    private static final Pattern WITH_THOUSANDS = Pattern.compile("\\d{1,3}(,\\d{3})+(\\.0+)?");
    private static final Pattern DIGITS_AFTER = Pattern.compile("(\\+?1[2-9]\\d\\d[2-9]\\d{6})\\d+");
    private static final Pattern WITHHELD = Pattern.compile(
            "(?i)\\+?1?(266696687|7378742833|86282452253|2562533|8656696|7748283|9999999999|1111111111)|anonymous|restricted|unavailable|unknown|private|blocked|withheld|outofarea|null|\\\\N");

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
        return new AttachedNumber(number(user(parts[0]).strip()), parameters);
    }

    /** One whose URI has been taken apart already. */
    public static AttachedNumber of(String user, Map<String, String> parameters) {
        return new AttachedNumber(number(user), parameters);
    }

    private static String user(String part) {
        return part.contains("@") ? part.substring(0, part.indexOf('@')) : part;
    }

    private static long number(String user) {
        if (isUsual(user)) {

            // The usual number of a SIP URI.
            return PhoneNumber.parse(user.substring(2));
        }
        if (WITHHELD.matcher(user.replaceAll("[ ().-]", "")).matches()) {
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

    /** {@code cic} may have a country code before it. */
    public int carrier() {
        return small(national(parameters.getOrDefault("cic", "")).replace("-", ""), 4);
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
