package io.offhook.model.call;

import java.util.List;
import java.util.Locale;

/** The postal codes of the states and territories. */
public final class States {
    private static final List<String> CODES =
            List.of(("AK AL AR AS AZ CA CO CT DC DE FL GA GU HI IA ID IL IN KS KY LA MA MD ME MI MN MO MP MS MT "
                            + "NC ND NE NH NJ NM NV NY OH OK OR PA PR RI SC SD TN TX UT VA VI VT WA WI WV WY")
                    .split(" "));

    private States() {}

    public static String parse(String typed) {
        String code = typed.toUpperCase(Locale.ROOT);
        if (!CODES.contains(code)) {
            throw new IllegalArgumentException("write a state's two-letter code, such as AZ");
        }
        return code;
    }

    /** A small positive number for a state, to keep in arrays. */
    public static int number(String code) {
        return CODES.indexOf(parse(code)) + 1;
    }
}
